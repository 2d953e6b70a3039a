// Counting by one decision diagram, which is the conjunction of all clauses.
//
// An output's clauses say when it may be true, and when it may be false. Where just one of those
// holds, that is its value. Where both do, it has a hidden variable of its own to choose by. That
// one of them holds is a constraint, as is each clause that belongs to no output.
#include <set>

#include "checker/endings.hpp"
#include "checker/table.hpp"

namespace checker {
namespace {

class Diagram {
 public:
  Diagram(const Problem& problem, std::span<const uint32_t> inputs, Limits& limits)
      : problem_(problem),
        inputs_(inputs),
        limits_(limits),
        values_(problem.roles.size(), limits),
        bottoms_(problem.roles.size(), limits) {
    for (uint32_t rank = 0; rank < inputs.size(); ++rank)
      values_[inputs[rank]] = conditions_.equals(bottoms_[inputs[rank]] = rank, true);
  }

  mpz_class run(std::span<const Output> outputs) {
    std::set<const Literal*, std::less<>, Booked<const Literal*>> used(limits_);
    for (uint32_t rank = inputs_.size(); const Output& output : outputs) {
      work_out(output, rank++);
      for (Literals clause : output.clauses) used.insert(clause.data());
    }
    for (Literals clause : problem_.clauses)
      if (!used.contains(clause.data()))
        constraints_.push_back({rest_of(clause, 0), bottom_of(clause), clause});
    return weigh(conjoin(last_uses(outputs)));
  }

 private:
  struct Constraint {
    Condition condition;
    uint32_t bottom;    // the highest rank of an input that it may depend on
    Literals literals;  // through which it does
  };

  // From the bottom upwards, so that each step goes through only the top of what there is.
  Condition all_of(Vector<Condition> parts) {
    std::ranges::sort(parts, std::greater(),
                      [&](Condition x) { return std::pair(conditions_.top(x), x); });
    Condition whole = always;
    for (Condition part : parts) whole = conditions_.both(whole, part);
    return whole;
  }
  // That a literal holds which is not of this variable.
  Condition rest_of(Literals clause, uint32_t variable) {
    Vector<Condition> falses(limits_);
    for (Literal x : clause)
      if (variable_of(x) != variable) falses.push_back(opposite(values_[variable_of(x)] ^ x % 2));
    limits_.spend(8 + clause.size());
    return opposite(all_of(std::move(falses)));
  }
  uint32_t bottom_of(Literals clause) const {
    uint32_t bottom = 0;
    for (Literal x : clause) bottom = std::max(bottom, bottoms_[variable_of(x)]);
    return bottom;
  }

  void work_out(const Output& output, uint32_t own_rank) {
    const uint32_t variable = output.variable;
    std::array<Vector<Condition>, 2> needs{Vector<Condition>(limits_), Vector<Condition>(limits_)};
    for (Literals clause : output.clauses) {
      needs[!std::ranges::count(clause, positive(variable))].push_back(rest_of(clause, variable));
      bottoms_[variable] = std::max(bottoms_[variable], bottom_of(clause));
    }
    const Condition may_be_false = all_of(needs[false]), may_be_true = all_of(needs[true]);
    const Condition both = conditions_.both(may_be_false, may_be_true);
    can_choose_ |= both != never;
    const Condition declined = conditions_.both(both, conditions_.equals(own_rank, false));
    values_[variable] = conditions_.both(may_be_true, opposite(declined));
    if (const Condition some = conditions_.either(may_be_false, may_be_true); some != always) {
      // Through the output it depends on all that its clauses hold.
      const Literal& own = *std::ranges::find(output.clauses[0], variable, variable_of);
      constraints_.push_back({some, bottoms_[variable], {&own, 1}});
    }
  }

  // Sorts the constraints into rounds, which count from 1. By rank, it gives the last round that
  // depends on each hidden variable, and 0 for a shown one.
  Vector<uint32_t> last_uses(std::span<const Output> outputs) {
    std::ranges::stable_sort(constraints_, {}, &Constraint::bottom);
    Vector<uint32_t> last(problem_.roles.size(), limits_), by_rank(limits_);
    for (const Constraint& constraint : constraints_)
      for (Literal x : constraint.literals) last[variable_of(x)] = constraint.bottom + 1;
    for (auto output = outputs.rbegin(); output != outputs.rend(); ++output)
      for (Literals clause : output->clauses)
        for (Literal x : clause)
          last[variable_of(x)] = std::max(last[variable_of(x)], last[output->variable]);
    for (uint32_t variable : inputs_) by_rank.push_back(is_shown(variable) ? 0 : last[variable]);
    for (const Output& output : outputs) by_rank.push_back(can_choose_ ? last[output.variable] : 0);
    return by_rank;
  }

  Condition conjoin(const Vector<uint32_t>& last_uses) {
    Vector<uint32_t> ends(inputs_.size() + 2, limits_);  // by round, of the ranks that it hides
    for (uint32_t rank = 0; rank < last_uses.size(); ++rank) ends[last_uses[rank]] = rank + 1;
    Condition whole = always;
    for (auto next = constraints_.begin(); next != constraints_.end();) {
      const uint32_t round = next->bottom + 1;
      Vector<Condition> parts(limits_);
      for (; next != constraints_.end() && next->bottom + 1 == round; ++next)
        parts.push_back(next->condition);
      whole = conditions_.for_some({last_uses.data(), ends[round]}, round, whole,
                                   all_of(std::move(parts)));
    }
    return whole;
  }

  // Downwards: the weight of the assignments so far that leave each condition.
  mpz_class weigh(Condition whole) {
    const mpz_class one = 1;
    Sums sums[2]{Sums(limits_), Sums(limits_)};
    Sums *above = &sums[0], *below = &sums[1];
    above->add_product(whole, one.get_mpz_t(), one.get_mpz_t());
    for (uint32_t rank = 0; rank < inputs_.size(); ++rank) {
      if (!is_shown(inputs_[rank])) continue;
      below->clear();
      for (const auto& [condition, number] : above->terms())
        for (bool value : {false, true})
          if (const Condition rest = conditions_.given(condition, rank, value); rest != never)
            below->add_product(rest, number.get_mpz_t(),
                               problem_.weights.of(positive(inputs_[rank]) + !value).get_mpz_t());
      std::swap(above, below);
    }
    return whole == never ? 0 : above->terms()[0].number;
  }
  bool is_shown(uint32_t variable) const { return problem_.roles[variable] == Role::shown; }

  const Problem& problem_;
  const std::span<const uint32_t> inputs_;
  Limits& limits_;
  Conditions conditions_{limits_};
  Vector<Condition> values_;  // by variable, as are the bottoms
  Vector<uint32_t> bottoms_;
  Vector<Constraint> constraints_{limits_};
  bool can_choose_ = false;  // whether the value of an output depends on its own variable
};

}  // namespace

mpz_class count_by_diagrams(const Problem& problem, std::span<const uint32_t> inputs,
                            std::span<const Output> outputs, Limits& limits) {
  return Diagram(problem, inputs, limits).run(outputs);
}

}  // namespace checker
