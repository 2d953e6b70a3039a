// Summing out one variable after another. The variables are known by their ranks in that order.
//
// A table stands for the clauses that have gone into it. Take an assignment to its scope's
// variables that are not hidden, and a condition on the others. The row's number is the weight of
// the assignments to the variables that were summed out, under which those clauses can be satisfied
// just if the condition holds.
#include <bit>

#include "checker/endings.hpp"
#include "checker/table.hpp"

namespace checker {
namespace {

using Tables = Vector<Table>;

class Joining {
 public:
  Joining(const Problem& problem, std::span<const uint32_t> order, Limits& limits)
      : problem_(problem),
        order_(order),
        limits_(limits),
        ranks_(problem.roles.size(), limits),
        clauses_(order.size(), Vector<Literals>(limits), limits),
        waiting_(order.size(), Tables(limits), limits),
        bits_(order.size(), outside, limits),
        levels_(most_table_variables + 1, Level(limits), limits) {
    for (uint32_t at = 0; at < order.size(); ++at) ranks_[order[at]] = at;
    for (Literals clause : problem.clauses) {
      limits.spend(clause.size());
      const Literal first = std::ranges::min(clause, {}, [&](Literal x) { return rank_of(x); });
      clauses_[rank_of(first)].push_back(clause);
    }
  }

  mpz_class run() {
    Product total(limits_);
    for (uint32_t rank = 0; rank < order_.size(); ++rank) {
      Tables inputs = std::exchange(waiting_[rank], Tables(limits_));
      join_small_ones(inputs);
      Table table = combine(inputs, rank);
      if (!table.scope.empty()) waiting_[table.scope.back()].push_back(std::move(table));
      else if (table.root == Table::empty) total *= 0;
      else table.for_rows(table.root, [&](Condition, mpz_srcptr x) { total *= mpz_class(x); });
    }
    return total.take();
  }

 private:
  static constexpr uint32_t no_rank = UINT32_MAX;
  static constexpr uint64_t outside = UINT64_MAX;

  // A clause. Unless its other literals hold, it asks for its hidden ones.
  struct Demand {
    Part others;
    Condition hidden = never;
  };
  struct Follower {
    size_t input;
    Table::Place place = Table::empty;
    Table::Fork fork = {};
  };
  // What happens once so many variables have values.
  struct Level {
    explicit Level(Limits& limits) : demands(limits), followers(limits) {}
    Vector<Demand> demands;
    Vector<Follower> followers;  // the inputs that have the next variable
  };

  uint32_t rank_of(Literal literal) const { return ranks_[variable_of(literal)]; }
  bool is_hidden(uint32_t rank) const { return problem_.roles[order_[rank]] == Role::hidden; }

  // That saves multiplications in each row of the largest table.
  void join_small_ones(Tables& inputs) {
    std::ranges::stable_sort(inputs, {}, &Table::size);
    size_t first = 0;
    for (; first + 2 < inputs.size(); ++first) {
      const std::span<Table> pair = std::span(inputs).subspan(first, 2);
      const size_t size = scope_of(pair, no_rank).size();
      if (size > 30 || size_t(1) << size > inputs.back().size() / 2 + 4) break;
      pair[1] = combine(pair, no_rank);
    }
    inputs.erase(inputs.begin(), inputs.begin() + first);
  }

  Vector<uint32_t> scope_of(std::span<const Table> inputs, uint32_t rank) {
    Vector<uint32_t> scope(limits_);
    for (const Table& input : inputs)
      scope.insert(scope.end(), input.scope.begin(), input.scope.end());
    if (rank != no_rank) {
      scope.push_back(rank);
      for (Literals clause : clauses_[rank])
        for (Literal literal : clause) scope.push_back(rank_of(literal));
    }
    limits_.spend(8 * scope.size());
    std::ranges::sort(scope, std::greater());
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    return scope;
  }

  // Joins the inputs and the clauses of the variable of this rank, and sums that out, if any.
  Table combine(std::span<const Table> inputs, uint32_t rank) {
    Table table(limits_);
    table.scope = scope_of(inputs, rank);
    if (table.scope.size() > most_table_variables)
      refuse("a table has more than # variables", {most_table_variables});
    arrange(table.scope, inputs);
    if (rank != no_rank) table.scope.pop_back();
    rank_ = rank;
    kept_ = depth_ - (rank != no_rank && !is_hidden(rank));
    inputs_ = inputs;
    output_ = &table;
    places_.clear();
    for (const Table& input : inputs) places_.push_back(input.root);
    const Condition condition = meet(levels_[0], 0, always);
    if (condition != never && !std::ranges::count(places_, Table::empty))
      table.root = descend(0, 0, condition);
    return table;
  }

  // Any clause within the scope may be used: to use one twice changes nothing, and saves rows.
  void arrange(const Vector<uint32_t>& scope, std::span<const Table> inputs) {
    for (Level& level : std::span(levels_).first(scope.size() + 1))
      level.demands.clear(), level.followers.clear();
    depth_ = 0;
    for (uint32_t rank : scope) bits_[rank] = is_hidden(rank) ? 0 : depth_++;
    for (size_t input = 0; input < inputs.size(); ++input)
      for (uint32_t rank : inputs[input].scope)
        if (!is_hidden(rank)) levels_[bits_[rank]].followers.push_back({input});
    for (uint32_t rank : scope) {
      for (Literals clause : clauses_[rank]) {
        limits_.spend(2);
        if (std::ranges::any_of(clause, [&](Literal x) { return bits_[rank_of(x)] == outside; }))
          continue;
        const Demand demand = demand_of(clause);
        levels_[std::bit_width(demand.others.positives | demand.others.negatives)]
            .demands.push_back(demand);
      }
    }
    for (uint32_t rank : scope) bits_[rank] = outside;
  }

  Demand demand_of(Literals clause) {
    Demand demand;
    for (Literal literal : clause) {
      const uint32_t rank = rank_of(literal);
      if (!is_hidden(rank)) demand.others.add(literal, bits_[rank]);
      else
        demand.hidden =
            conditions_.either(demand.hidden, conditions_.equals(rank, literal % 2 == 0));
    }
    return demand;
  }

  Condition meet(const Level& level, uint64_t trues, Condition condition) {
    for (const Demand& demand : level.demands)
      if (!demand.others.holds(trues) && !(condition = conditions_.both(condition, demand.hidden)))
        break;
    return condition;
  }

  // Visits the values of the variable at `depth` that the clauses and all inputs allow.
  void for_values(size_t depth, uint64_t trues, Condition condition, auto visit) {
    Vector<Follower>& followers = levels_[depth].followers;
    limits_.spend(2 + levels_[depth + 1].demands.size());
    std::array<bool, 2> allowed{true, true};
    for (Follower& follower : followers) {
      follower.fork = inputs_[follower.input].fork(places_[follower.input]);
      for (bool value : {false, true}) allowed[value] &= follower.fork[value] != Table::empty;
      follower.place = places_[follower.input];
    }
    for (bool value : {false, true}) {
      if (!allowed[value]) continue;
      const uint64_t longer = trues | uint64_t(value) << depth;
      const Condition narrower = meet(levels_[depth + 1], longer, condition);
      if (narrower == never) continue;
      for (const Follower& follower : followers) places_[follower.input] = follower.fork[value];
      visit(value, longer, narrower);
    }
    for (const Follower& follower : followers) places_[follower.input] = follower.place;
  }

  // Makes the part of the output below an assignment to the first `depth` variables.
  Table::Place descend(size_t depth, uint64_t trues, Condition condition) {
    if (depth < kept_) {
      Table::Fork fork{};
      for_values(depth, trues, condition, [&](bool value, uint64_t longer, Condition narrower) {
        fork[value] = descend(depth + 1, longer, narrower);
      });
      return output_->add_fork(fork);
    }
    total_.clear();
    if (depth == depth_) add_products(condition, one_);
    else
      for_values(depth, trues, condition, [&](bool value, uint64_t, Condition narrower) {
        add_products(narrower, problem_.weights.of(positive(order_[rank_]) + !value));
      });
    return output_->add_rows(total_);
  }

  // Adds to the total each product of the weight and one row from every input.
  void add_products(Condition condition, const mpz_class& weight) {
    const bool hides = rank_ != no_rank && kept_ == depth_;
    const auto add = [&](Sums& sums, Condition both, mpz_srcptr first, mpz_srcptr second) {
      if (both == never) return;
      if (hides && &sums == &total_)
        both = conditions_.either(conditions_.given(both, rank_, false),
                                  conditions_.given(both, rank_, true));
      sums.add_product(both, first, second);
    };
    if (inputs_.empty()) return add(total_, condition, weight.get_mpz_t(), one_.get_mpz_t());
    for (size_t at = 0; at < inputs_.size(); ++at) {
      Sums &earlier = partial_[at % 2], &later = partial_[1 - at % 2];
      Sums& target = at + 1 == inputs_.size() ? total_ : later;
      later.clear();
      inputs_[at].for_rows(places_[at], [&](Condition own, mpz_srcptr number) {
        if (at == 0)
          return add(target, conditions_.both(condition, own), number, weight.get_mpz_t());
        for (const Sums::Term& term : earlier.terms())
          add(target, conditions_.both(term.condition, own), number, term.number.get_mpz_t());
      });
    }
  }

  const Problem& problem_;
  const std::span<const uint32_t> order_;
  Limits& limits_;
  Vector<uint32_t> ranks_;            // by variable
  Vector<Vector<Literals>> clauses_;  // by their lowest rank, as are the tables
  Vector<Tables> waiting_;
  Conditions conditions_{limits_};
  const mpz_class one_ = 1;

  // The table that is being made. Its variables that are not hidden number `depth_`, and `kept_`
  // without the one that is summed out.
  Vector<uint64_t> bits_;  // by rank
  Vector<Level> levels_;
  uint32_t rank_ = 0;
  size_t depth_ = 0, kept_ = 0;
  std::span<const Table> inputs_;
  Vector<Table::Place> places_{limits_};  // in the inputs
  Table* output_ = nullptr;
  Sums total_{limits_}, partial_[2]{Sums(limits_), Sums(limits_)};
};

}  // namespace

mpz_class count_by_tables(const Problem& problem, std::span<const uint32_t> order, Limits& limits) {
  return Joining(problem, order, limits).run();
}

}  // namespace checker
