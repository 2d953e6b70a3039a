// Count-preserving simplification.
#pragma once

#include "base/formula.hpp"
#include "base/goal.hpp"

namespace loenda {

// Whether a counted variable may stop being counted, if the others define it.
inline bool may_uncount(const Formula& formula, Goal goal, Var var) {
  if (goal != Goal::circuit) return formula.balanced(var);
  return !formula.expendable.empty() && formula.expendable[formula.origin[var]];
}

// Runs the passes that the parameters allow until they stop paying. The formula must be normalized,
// and is so afterwards. `budget` is for each pass. False if one of them ran out of it.
bool preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control);

// The last step, for a formula that is about to be searched: removes implied clauses and splits
// long ones, if that narrows its decomposition.
void thin_out(Formula& formula, Goal goal, uint64_t budget, Control& control);

// A pass takes a normalized formula, and stops when the step count reaches `limit`.
using Pass = void(Formula& formula, Goal goal, uint64_t limit, Control& control);

Pass split_long_clauses;         // adds variables, which a circuit does not hold
Pass split_along_decomposition;  // the same for shorter clauses, in a way that suits the graph
Pass tighten_pigeonholes;        // adds what follows where there are just as many holes as pigeons
Pass merge_equivalences;         // replaces literals that imply each other by one of them
Pass merge_equal_gates;          // the same for the outputs of gates that have the same inputs
Pass probe;                      // finds units and equivalences by propagating each literal
Pass find_backbone;              // finds a model, and the literals that hold in every model
Pass vivify;                     // shortens clauses
Pass eliminate;              // removes subsumed clauses, and variables that do not affect the count
Pass eliminate_freely;       // the same, even where that joins variables that shared no clause
Pass eliminate_with_growth;  // the same, even where that adds a few clauses
Pass sparsify;               // removes clauses that the others imply
Pass find_defined;           // gives the role `defined` to functions of the counted variables
Pass define_by_gates;        // the same, quickly, for hidden variables that a circuit computes

// Gaussian elimination. It changes the models, so it serves no circuit. It has no limit, as half
// an elimination gains nothing, and the size of its matrix is bounded instead.
void reduce_xors(Formula& formula, Control& control);

// Ends a pass at its limit, or once a quarter of its budget has gone by without a find.
class Patience {
 public:
  Patience(uint64_t limit, const Control& control)
      : control_(control), limit_(limit), span_((limit - std::min(limit, control.steps())) / 4) {
    reward();
  }
  void reward() { stop_ = std::min(limit_, control_.after(span_)); }
  bool exhausted() const { return control_.steps() >= stop_; }

 private:
  const Control& control_;
  uint64_t limit_, span_, stop_;
};

}  // namespace loenda
