// A counting problem. Every transformation keeps its count, which is `factor` times the summed
// weight of those assignments to the counted variables that extend to a model.
#pragma once

#include <span>

#include "base/control.hpp"
#include "base/literal.hpp"
#include "base/number.hpp"

namespace loenda {

enum class Role : uint8_t {
  counted,
  defined,  // not counted, but a function of the counted ones, so it is safe to branch on
  hidden,   // not counted: it only has to have some value
};

// What a pass did to the formula, for a proof. Each comes with some lists of literals.
enum class Change : uint32_t {
  add,        // an implied clause
  imply,      // a literal, and the literals that propagating it sets
  remove,     // a clause that propagation shows the others to imply; perhaps one that subsumes it
  shorten,    // a clause, and one that would subsume it but for one opposite literal
  merge,      // pairs of a positive literal and the equivalent one that replaces it
  eliminate,  // a literal of the variable, then the clauses of its gate if it has one
  normalize,  // none
  model,      // no change, but a model that speeds up the search for hints
  define,     // a new variable, and the literals whose disjunction it is
  sum,        // a new variable, and the two whose sum modulo 2 it is
  uncount,    // variables that the other counted ones define, the easiest to show first
  parities,   // the variables that go, the old parities, an empty list, and the new parities
  fill,       // k pigeons, the first of k literals; their k holes; and the clauses that follow
};

// A variable, and the numbers of the clauses that tie it to its inputs.
struct Gate {
  Var output;
  std::vector<uint32_t> clauses;
};

struct Formula {
  std::vector<Clause> clauses;  // each sorted, no variable twice
  std::vector<Role> roles;
  ByLit<Number> weights;  // empty if all are 1; always 1 for a variable that is not counted
  Number factor = 1;
  std::vector<uint8_t> model;  // empty until one is found; no transformation spoils it

  // The way back to the input, for a decision-DNNF. All four use the input's numbers.
  std::vector<Var> origin;
  std::vector<Lit> fixed;
  std::vector<Var> free;
  std::vector<std::pair<Var, Lit>> merged;  // a counted variable, and a literal that equals it
  // By the input's variable: whether a circuit may do without it, if others define it. Empty if
  // the circuit must hold every counted variable.
  std::vector<uint8_t> expendable;

  // Under a proof, the changes so far in the input's numbers: each with its number of lists, and
  // each list with its length. A copy of the formula that is thrown away takes its changes along.
  // New variables are numbered on from the input's.
  bool journaled = false;
  Var next_origin = 0;
  std::vector<uint32_t> journal;
  void note(Change change, const auto&... lists) {
    if (journaled) note_all(change, std::vector<Clause>{lists...});
  }
  void note_all(Change change, std::span<const Clause> lists);
  Lit in_input(Lit lit) const { return Lit::of(origin[lit.var()], lit.positive()); }

  // From DIMACS literals, each clause ended by 0. All variables are counted.
  static Formula from_dimacs(std::span<const int32_t> literals, Var num_vars, Control& control);

  Var num_vars() const { return Var(roles.size()); }
  size_t size() const;   // in literals
  size_t bytes() const;  // a generous estimate for it and the structures that are built from it
  bool has(Role role) const;
  size_t number_of(Role role) const;
  bool refuted() const { return clauses.size() == 1 && clauses[0].empty(); }
  void refute() {
    note(Change::add, Clause());
    clauses.assign(1, {});
  }

  // Whether both literals weigh the same, so that the count does not ask which of them holds.
  bool balanced(Var var) const {
    return weights.empty() || weights[Lit::of(var, true)] == weights[Lit::of(var, false)];
  }
  bool weighs(Var var) const {
    return !balanced(var) || (!weights.empty() && weights[Lit::of(var, true)] != 1);
  }
  // Stops counting a balanced variable that the other counted variables define.
  void uncount(Var var);

  // Adds a variable that is a function of the `inputs`, with this value in the model. It is hidden
  // if one of them is. The caller adds the clauses that define it.
  Var add_function(std::span<const Lit> inputs, Role role, bool value);

  // The invariants: see normalize(), and `model`.
  bool is_normalized() const;
  bool model_holds() const;

  // Keeps only the variables in `order`, which must cover the clauses, and numbers them so.
  void renumber(const std::vector<Var>& order);
};

// Sorts a clause and drops repeats. False for a tautology.
bool tidy(Clause& clause);

// Propagates units, then moves fixed and unused variables into the factor. Afterwards the
// formula is refuted(), or each clause has two literals or more and each variable occurs.
void normalize(Formula& formula, Control& control);

}  // namespace loenda
