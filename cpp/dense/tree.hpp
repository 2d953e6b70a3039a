// In which order the tables are multiplied, two at a time. A variable is summed out as soon as no
// other table has it.
#pragma once

#include <algorithm>

#include "base/control.hpp"
#include "dense/factors.hpp"

namespace loenda::dense {

// The work of multiplying two tables with so many `rows` together, of which so many are `kept`.
// Storing a sum costs somewhat more than one of its terms.
inline double work_of(double rows, double kept) { return rows + 1.5 * kept; }
// The steps that a unit of that work takes in one pass. A long row is worked on in vectors.
inline constexpr double steps_per_work = 1.0 / 70, steps_per_table = 16;
// For memory that is used for the first time.
inline constexpr double steps_per_byte = 1.0 / 16;

struct Tree {
  static constexpr uint32_t none = UINT32_MAX;

  // A leaf is the factor of its number. The leaves beyond those are the constant 1.
  struct Node {
    Scope scope;  // sorted
    uint32_t left = none, right = none;
    double work = 0;
  };

  std::vector<Node> nodes;
  uint32_t root = none;

  // The tree that sums the variables out in this order.
  Tree(const Factors& factors, const std::vector<Var>& order, Control& control);

  double work() const;
  // The inner nodes, each after its children. Of those the dearer goes first, so that no large
  // table waits for another.
  std::vector<uint32_t> upwards() const;
  // Looks for a cheaper tree, for about so many steps.
  void improve(const Sizes& sizes, uint64_t budget, Control& control);

 private:
  void rotate(uint32_t at, double tolerance, uint64_t choice, const Sizes& sizes);
  Scope spare_;
};

}  // namespace loenda::dense
