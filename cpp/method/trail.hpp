// How a method has found its count, which is what the proof is written from.
#pragma once

#include "base/formula.hpp"

namespace loenda {

// The proof ends with the blocks if there are any, or else with the order if there is one.
// Otherwise, and in standard SCPOG, a search writes a circuit.
struct Trail {
  // Some variables, and a number for each of their values, in lexicographic order.
  struct Block {
    std::vector<Var> vars;
    std::vector<uint32_t> numbers;
  };

  Formula formula;  // with its journal
  std::vector<float> priority = {};
  bool learning = true, looks_ahead = false;
  std::vector<Var> order = {};  // in which to sum the variables out
  std::vector<Block> blocks = {};
};

}  // namespace loenda
