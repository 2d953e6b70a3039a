// Turns the diagrams of a formula's modules into its count, or into its circuit.
#pragma once

#include <memory>

#include "circuit/circuit.hpp"
#include "diagram/builder.hpp"

namespace loenda {

class Harvest {
 public:
  // It needs no clauses of the `formula`, which outlasts it.
  static std::unique_ptr<Harvest> of(const Formula& formula, Goal goal, Control& control);
  virtual ~Harvest() = default;

  // Each module in turn, with its finished diagram.
  virtual void add(const Module& module, const Builder& diagram, size_t memory) = 0;
  // A counted variable that is no module's input. Gates give it its value, or else it is free.
  virtual void add_variable(Var var, bool is_replaced) = 0;
  virtual size_t bytes() const = 0;

  // At the end, the one that belongs to the goal.
  virtual Number count() { throw std::logic_error("this harvest is a circuit"); }
  virtual Circuit take_circuit() { throw std::logic_error("this harvest is a count"); }
};

}  // namespace loenda
