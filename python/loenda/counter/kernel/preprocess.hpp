// Count-preserving simplification.
#pragma once

#include "formula.hpp"

namespace loenda {

enum class Goal {
  count,
  circuit,  // the counted variables and their models stay as they are
};

// Runs the passes that the switches allow until they stop paying. The formula must be normalized,
// and is so afterwards. `budget` is for each pass. False if one of them ran out of it.
bool preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control);

// A pass takes a normalized formula, and stops when the step count reaches `limit`.
using Pass = void(Formula& formula, Goal goal, uint64_t limit, Control& control);

Pass merge_equivalences;  // replaces literals that imply each other by one of them
Pass probe;               // finds units and equivalences by propagating each literal
Pass find_backbone;       // finds a model, and the literals that hold in every model
Pass vivify;              // shortens clauses, and removes those that the others imply
Pass eliminate;           // removes subsumed clauses, and variables that do not affect the count
Pass find_defined;        // gives the role `defined` to functions of the counted variables

}  // namespace loenda
