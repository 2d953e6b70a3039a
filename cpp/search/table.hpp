// Counting a small component by its truth table, many rows at a time.
// Most nodes of a search tree are near its leaves, and this replaces them.
#pragma once

#include "search/components.hpp"
#include "search/sheet.hpp"

namespace loenda {

class Table {
 public:
  static constexpr size_t most_vars = Shape::most_vars;

  // `weighted` is by variable, or empty if none is.
  Table(const Formula& formula, const std::vector<uint8_t>& weighted, const Components& components,
        const ByLit<int8_t>& values, Control& control);

  // False if it would take more than `most_steps`.
  bool count(const Component& component, uint64_t most_steps, Number& result);

 private:
  void read(const Component& component);

  const Formula& formula_;
  const std::vector<uint8_t>& weighted_;
  const Components& components_;
  const ByLit<int8_t>& values_;
  Control& control_;
  const size_t wide_from_;       // variables
  std::vector<uint8_t> places_;  // of the formula's variables in the component
  Shape shape_;
  Sheet<1> narrow_;
  Sheet<4> wide_;
};

}  // namespace loenda
