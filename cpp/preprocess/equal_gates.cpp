// Structural hashing: conjunctions of the same inputs have equivalent outputs. An encoder that
// gives each subformula a variable of its own makes many of them. Merging some makes the gates
// above them equal in turn, so the gates of a merged variable are looked at again.
#include <algorithm>
#include <map>
#include <utility>

#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

class EqualGates {
 public:
  EqualGates(const Formula& formula, Control& control)
      : control_(control), leaders_(formula.num_vars()), users_(formula.num_vars()) {
    for (Var var = 0; var < formula.num_vars(); ++var) leaders_[var] = Lit::of(var, true);
  }

  // A conjunction is the clause (output -a -b ...), with (-output a), (-output b) and so on.
  void find_conjunctions(const Formula& formula, uint64_t limit) {
    ByLit<std::vector<Lit>> implied(formula.num_vars());
    for (const Clause& clause : formula.clauses) {
      control_.spend(1);
      if (clause.size() != 2) continue;
      implied[~clause[0]].push_back(clause[1]);
      implied[~clause[1]].push_back(clause[0]);
    }
    for (auto& others : implied) std::ranges::sort(others);
    size_t room = formula.size();  // each literal of an exactly-one constraint is an output
    for (const Clause& clause : formula.clauses) {
      if (clause.size() < 3 || control_.steps() >= limit) continue;
      for (Lit output : clause) {
        const auto is_input = [&](Lit lit) {
          control_.spend(1);
          return lit == output || std::ranges::binary_search(implied[output], ~lit);
        };
        if (room < clause.size() || !std::ranges::all_of(clause, is_input)) continue;
        room -= clause.size();
        for (Lit lit : clause)
          if (lit != output) users_[lit.var()].push_back(uint32_t(gates_.size()));
        gates_.push_back({&clause, output});
      }
    }
  }

  // Pairs of binary clauses, each of which says that two outputs are equivalent.
  std::vector<Clause> match(uint64_t limit) {
    std::vector<Clause> found;
    std::map<Cube, Lit> outputs;  // by the leaders of the inputs
    for (uint32_t index = 0; index < gates_.size(); ++index) queue_.push_back(index);
    for (size_t next = 0; next < queue_.size() && control_.steps() < limit; ++next) {
      Conjunction& gate = gates_[queue_[next]];
      gate.is_queued = false;
      control_.spend(20 + 2 * gate.clause->size());
      Cube inputs;
      for (Lit lit : *gate.clause)
        if (lit != gate.output) inputs.push_back(leader(~lit));
      if (!tidy(inputs)) continue;
      const Lit same = inputs.size() == 1
                           ? inputs[0]
                           : outputs.try_emplace(std::move(inputs), gate.output).first->second;
      const Lit first = leader(same), second = leader(gate.output);
      if (first.var() == second.var()) continue;
      tidy(found.emplace_back(Clause{first, ~second}));
      tidy(found.emplace_back(Clause{~first, second}));
      unite(first, second);
      // Gates with old leaders stay in the map, which must not outgrow the formula.
      if (outputs.size() > 2 * gates_.size()) break;
    }
    return found;
  }

 private:
  struct Conjunction {
    const Clause* clause;
    Lit output;
    bool is_queued = true;
  };

  Lit leader(Lit lit) const {
    while (leaders_[lit.var()].var() != lit.var())
      lit = lit.positive() ? leaders_[lit.var()] : ~leaders_[lit.var()];
    return lit;
  }

  // The one with more users leads, so that no gate comes up often.
  void unite(Lit kept, Lit gone) {
    if (users_[kept.var()].size() < users_[gone.var()].size()) std::swap(kept, gone);
    leaders_[gone.var()] = gone.positive() ? kept : ~kept;
    for (uint32_t index : std::exchange(users_[gone.var()], {})) {
      users_[kept.var()].push_back(index);
      if (!std::exchange(gates_[index].is_queued, true)) queue_.push_back(index);
    }
  }

  Control& control_;
  std::vector<Lit> leaders_;                  // by variable: an equivalent literal, or its own
  std::vector<std::vector<uint32_t>> users_;  // by leading variable: the gates that it feeds
  std::vector<Conjunction> gates_;
  std::vector<uint32_t> queue_;
};

}  // namespace

void merge_equal_gates(Formula& formula, Goal goal, uint64_t limit, Control& control) {
  if (!control.fits(2 * formula.bytes())) return;
  EqualGates gates(formula, control);
  gates.find_conjunctions(formula, limit);
  const std::vector<Clause> found = gates.match(limit);
  if (found.empty()) return;
  control.stats["equal_gates"] += double(found.size() / 2);
  formula.clauses.insert(formula.clauses.end(), found.begin(), found.end());
  for (const Clause& clause : found) formula.note(Change::add, clause);
  merge_equivalences(formula, goal, limit, control);
  // Subsumption would take quadratic time over the copies of a clause.
  control.spend(4 * formula.size());
  std::ranges::sort(formula.clauses);
  for (size_t at = 1; at < formula.clauses.size(); ++at)
    if (formula.clauses[at] == formula.clauses[at - 1])
      formula.note(Change::remove, formula.clauses[at]);
  formula.clauses.erase(std::ranges::unique(formula.clauses).begin(), formula.clauses.end());
}

}  // namespace loenda
