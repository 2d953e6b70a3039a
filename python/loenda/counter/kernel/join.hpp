// Counting from the leaves of a decomposition to its root, by dynamic programming.
//
// Each bag hands its parent a relation: the assignments to their shared variables that extend
// below, each with the summed weight of its extensions. A row costs a few steps, where a node of
// the search rereads a whole component, so this wins whenever the relations stay small.
#pragma once

#include <optional>

#include "decomposition.hpp"

namespace loenda {

// The count without the formula's factor, or none if it takes too many steps or too much memory.
// The formula must have no hidden variable.
std::optional<Number> count_by_joins(const Formula& formula, const Decomposition& decomposition,
                                     uint64_t limit, size_t memory, Control& control);

}  // namespace loenda
