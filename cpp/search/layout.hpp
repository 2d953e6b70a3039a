// Which part each variable plays in a truth table.
//
// A few variables run along a line of rows. Some others, no two of which share a clause, need no
// column: in each row they are free, forced or contradicted, and a line for each of their literals
// says where it is forced. The rest select the line.
#pragma once

#include <array>
#include <span>

#include "base/literal.hpp"

namespace loenda {

// A small component, in which a set of variables is a word.
struct Shape {
  static constexpr size_t most_vars = 62;  // so that an unweighted count fits a word
  using Set = uint64_t;
  struct Literals {
    Set positive, negative;
  };
  std::span<const Var> vars;
  Set counted;
  bool weighted;
  std::vector<Literals> clauses;
  std::array<Set, most_vars> neighbours;
  std::array<uint32_t, most_vars> load;  // how much the clauses constrain a variable
};

struct Layout {
  static constexpr size_t most_loose = 15;  // of the counted variables
  // It has the counted variables first.
  struct List {
    std::array<uint8_t, Shape::most_vars> vars;
    size_t size = 0, counted = 0;
  };
  List along, loose, selecting;
};

// With so many variables along a line.
void lay_out(const Shape& shape, size_t columns, Layout& layout) noexcept;

}  // namespace loenda
