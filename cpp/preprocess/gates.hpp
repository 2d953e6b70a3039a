// Recognising a variable that its own clauses define: a gate of any kind.
#pragma once

#include "preprocess/clause_set.hpp"

namespace loenda {

// Each gate's inputs are `known`, or outputs of earlier gates. Whenever no gate turns up, the next
// of the `guesses` is taken as one more input. A gate has all the clauses that its inputs leave
// open.
std::vector<Gate> gates_in_order(const Formula& formula, std::vector<uint8_t> known,
                                 std::span<const Var> guesses, uint64_t limit, Control& control);

// Whether the resolvent on `var`, if there is one, is a tautology.
bool compatible(const Clause& first, const Clause& second, Var var);

// Gates whose output is not counted, and whose clauses some value of it satisfies whatever the
// inputs are. No clause is in two, and a gate comes after those of its inputs.
std::vector<Gate> total_gates(const Formula& formula, Control& control);

class Gates {
 public:
  Gates(const std::vector<Clause>& clauses, Var num_vars, Control& control)
      : clauses_(clauses), control_(control), columns_(num_vars), marks_(num_vars) {}

  // Looks among `candidates`, all of which hold `var`, for clauses that cannot all be true once
  // `var` is struck from them. Those fix its value. Returns them, sorted, or none.
  std::vector<ClauseSet::Id> find(Var var, std::span<const ClauseSet::Id> candidates);

 private:
  std::vector<ClauseSet::Id> find_conjunction(Lit output,
                                              std::span<const ClauseSet::Id> candidates);
  std::vector<ClauseSet::Id> find_by_search(Var var, std::span<const ClauseSet::Id> candidates);

  const std::vector<Clause>& clauses_;
  Control& control_;
  std::vector<uint64_t> columns_;  // a neighbour's bit, or 0
  ByLit<ClauseSet::Id> marks_;     // 1 + a binary clause that holds this literal, or 0
};

}  // namespace loenda
