// What a search is given to work on.
#pragma once

#include "base/formula.hpp"

namespace loenda {

// A normalized formula, with a bonus for branching on each variable.
struct Plan {
  Formula formula;
  std::vector<float> priority;
};

// From one to `most` plans that share no variable, the largest first. The product of their counts
// is the whole plan's, without its factor.
std::vector<Plan> factors(const Plan& plan, size_t most, Control& control);

}  // namespace loenda
