// A module is a gate below which nothing is used elsewhere. To the rest it is one more variable, so
// it gets a diagram of its own.
#pragma once

#include "diagram/netlist.hpp"

namespace loenda {

struct Module {
  struct Input {
    enum Kind : uint8_t { counted, hidden, inner } kind;
    uint32_t number;  // of the variable, or of an earlier module
  };
  Netlist netlist;  // a gate comes after its operands, and the root's node is the last
  std::vector<Input> inputs;
  bool is_factor = false;  // of the whole formula, or else the input of a later module
};

// Only factors have hidden inputs. Unless modules may be `nested`, all are factors.
std::vector<Module> modules_of(Netlist netlist, std::span<const Role> roles, bool nested,
                               Control& control);

}  // namespace loenda
