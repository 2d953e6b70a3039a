// A formula as one function of its inputs, made of conjunctions and negations.
#pragma once

#include "base/formula.hpp"
#include "base/goal.hpp"

namespace loenda {

// Its nodes are numbered as variables are, the inputs first. A literal is a node or its negation.
struct Netlist {
  Var num_inputs = 0;
  std::vector<std::vector<Lit>> operands;  // by node; an input has none, and a gate has some
  Lit root = no_lit;                       // none if the function is always true

  explicit Netlist(Var inputs = 0) : num_inputs(inputs), operands(inputs) {}
  Var size() const { return Var(operands.size()); }
  bool is_input(Var node) const { return node < num_inputs; }
  Lit all_of(std::vector<Lit> literals) {
    if (literals.size() == 1) return literals[0];
    operands.push_back(std::move(literals));
    return Lit::of(size() - 1, true);
  }

  // Depth first from a node. `arrive` is called for each edge that leads to a node, and says
  // whether to go into it. `leave` is then called after its operands.
  void walk(Var start, auto arrive, auto leave) const {
    std::vector<std::pair<Var, uint32_t>> path;
    if (arrive(start)) path.emplace_back(start, 0);
    while (!path.empty()) {
      const auto [node, at] = path.back();
      if (at == operands[node].size()) {
        path.pop_back();
        leave(node);
      } else if (++path.back().second; arrive(operands[node][at].var())) {
        path.emplace_back(operands[node][at].var(), 0);
      }
    }
  }
  size_t edges() const {
    size_t sum = 0;
    for (const std::vector<Lit>& literals : operands) sum += literals.size();
    return sum;
  }
  // The nodes that the root depends on, each after its operands.
  std::vector<Var> cone(Control& control) const;
};

// The inputs are the formula's variables, with their numbers. Those whose gates were recovered are
// `replaced` by these. Their values follow from those of the others, and the goal does without
// them.
struct Recovered {
  Netlist netlist;
  std::vector<uint8_t> replaced;
  std::vector<Gate> gates = {};  // of those, under a proof
  size_t constraints = 0;        // the clauses that belong to no gate
};
Recovered recover(const Formula& formula, Goal goal, Control& control);

}  // namespace loenda
