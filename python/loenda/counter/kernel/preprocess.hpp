// Count-preserving simplification. Each pass takes a normalized formula, stops when its budget of
// steps is used up, and leaves a normalized formula.
#pragma once

#include "formula.hpp"

namespace loenda {

enum class Goal {
  count,
  circuit,  // the counted variables and their models stay as they are
};

// Runs the passes that the switches allow until they stop paying.
void preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control);

// Replaces literals that imply each other through binary clauses by one of them.
void merge_equivalences(Formula& formula, Goal goal, Control& control);

// Finds units and equivalences by propagating each literal.
void probe(Formula& formula, uint64_t budget, Control& control);

// Finds the literals that hold in every model.
void find_backbone(Formula& formula, uint64_t budget, Control& control);

// Shortens clauses, and removes those that the others imply, by propagation.
void vivify(Formula& formula, uint64_t budget, Control& control);

// Removes subsumed clauses, and resolves away variables that do not affect the count.
void eliminate(Formula& formula, Goal goal, uint64_t budget, Control& control);

// Gives the role `defined` to variables that are functions of the counted ones.
void find_defined(Formula& formula, uint64_t budget, Control& control);

}  // namespace loenda
