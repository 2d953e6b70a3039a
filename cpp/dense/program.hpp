// A tree as a list of operations on arrays, each with its place in one block of memory. It knows
// nothing of numbers, so it serves every arithmetic and every pass.
//
// An operation works a row at a time. A row covers the last variables of its target, which must be
// the last of one operand too. The other has them last as well, or has none of them. Where the
// operands do not lie that way, they are copied first.
#pragma once

#include "dense/tree.hpp"

namespace loenda::dense {

struct Program {
  struct Table {
    Scope scope;  // the last varies fastest
    size_t size = 1, start = 0;
  };
  // A loop, with the distance by which each turn moves on in two operands and in the target.
  struct Loop {
    size_t turns, first, second, target;
  };
  struct Operation {
    enum Kind { load, copy, multiply } kind;
    uint32_t target, first, second = 0;  // tables, but `load` has the number of a leaf as `first`
    std::vector<Loop> outer = {};        // over the target's rows; for a copy, over tiles
    std::vector<Loop> inner = {};        // over the terms of a sum; for a copy, within a tile
    size_t length = 1;                   // of a row
    bool by_row = false;                 // whether the second operand has rows too
  };

  std::vector<Table> tables;
  std::vector<Operation> operations;
  // The table with the whole sum. Then, for each wanted variable, that with its values' parts.
  std::vector<uint32_t> results;
  size_t places = 0;      // for all tables that are needed at once
  size_t most_terms = 1;  // of one sum
  double steps = 0;       // of a pass with residues

  // Throws OutOfMemory if a table would have more entries than any memory holds.
  Program(const Factors& factors, const Tree& tree, const std::vector<Var>& wanted,
          Control& control);
  size_t bytes() const { return 400 * operations.size() + 16 * most_terms; }
};

size_t turns_of(const std::vector<Program::Loop>& loops);
// Of a pass with residues.
double steps_of(const Program::Operation& operation);

}  // namespace loenda::dense
