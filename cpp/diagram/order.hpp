// The order of a diagram's variables, and that of the operations which build it.
#pragma once

#include "diagram/netlist.hpp"

namespace loenda {

struct Order {
  // Every gate starts as true, and takes in its operands one by one.
  struct Step {
    Var gate;
    Lit operand;  // an input, or a gate that is complete
  };
  std::vector<Var> inputs;  // by level
  std::vector<Step> steps;  // the last is the root's
  Var num_nodes;            // the netlist's, and gates that hold a part of the root's operands
  std::vector<uint32_t> needed_until;  // by input: the last of the root's steps that depends on it
};

// `netlist` is that of a module.
Order order_of(const Netlist& netlist, Control& control);
// About the steps that this takes, and also the bytes.
inline uint64_t cost_to_order(const Netlist& netlist) {
  return uint64_t(netlist.size()) * netlist.num_inputs / 7;
}

}  // namespace loenda
