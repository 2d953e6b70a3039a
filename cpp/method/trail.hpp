// How a method has found its count, which is what the proof is written from.
#pragma once

#include "method/plan.hpp"

namespace loenda {

struct Trail {
  // Standard SCPOG has only the circuit, which a search writes.
  enum class Ending { circuit, order, blocks, diagram };
  // Some variables, and a number for each of their values, in lexicographic order.
  struct Block {
    std::vector<Var> vars;
    std::vector<uint32_t> numbers;
  };

  static constexpr size_t most_inputs = 16'000;  // of a diagram, as a checker recurses that deep

  static Trail along_decomposition(const Plan& plan) {
    return {.formula = plan.formula,
            .ending = Ending::order,
            .priority = plan.priority,
            .order = plan.decomposition->order};
  }

  Formula formula;  // with its journal
  Ending ending = Ending::circuit;
  std::vector<float> priority = {};
  bool learning = true, looks_ahead = false;
  std::vector<Var> order = {};   // in which to sum the variables out, or of a diagram's inputs
  std::vector<Gate> gates = {};  // of a diagram, each after those of its inputs
  std::vector<Block> blocks = {};
};

}  // namespace loenda
