// Counting a small component by its truth table, 64 rows to a word.
// Most nodes of a search tree are near its leaves, and this replaces them.
//
// Six variables run along a word. Some others, no two of which share a clause, need no column: in
// each row they are free, forced or contradicted, and a word for each of their literals says where
// it is forced. The rest select the word. They are set one after another, and a word in which no
// row is left is given up together with all those below it.
#pragma once

#include <array>

#include "search/components.hpp"

namespace loenda {

class Table {
 public:
  static constexpr size_t most_vars = 62;  // so that an unweighted count fits a word

  // `weighted` is by variable, or empty if none is.
  Table(const Formula& formula, const std::vector<uint8_t>& weighted, const Components& components,
        const ByLit<int8_t>& values, Control& control);

  // False if it would take more than `most_steps`.
  bool count(const Component& component, uint64_t most_steps, Number& result);

  // Here a set of the component's variables is a word, too.
  using Set = uint64_t;
  using Rows = uint64_t;
  static constexpr size_t word_columns = 6, most_loose = 15;
  struct Shape {
    size_t size;
    Set counted;
    bool weighted;
    std::array<Set, most_vars> neighbours;
    std::array<uint32_t, most_vars> load;  // how much the clauses constrain a variable
  };
  // Each list has the counted variables first.
  struct Layout {
    struct List {
      std::array<uint8_t, most_vars> vars;
      size_t size = 0, counted = 0;
    };
    List along, loose, selecting;
  };

 private:
  struct Literals {
    Set positive, negative;
  };
  // A clause. In the words that show `pattern` on `mask`, it forces a loose literal in some rows.
  struct Rule {
    Set mask, pattern;
    Rows rows;
    uint32_t literal, group;
    Rows before;  // what was forced before it applied
  };
  struct Memo {
    Rows rows = 0;
    uint64_t table = 0;
    Number weight;
  };

  // layout.cpp
  void read(const Component& component);
  void write_rules();

  // table.cpp
  Rows apply(size_t group, Rows rows);
  void undo(size_t group);
  void branch(size_t depth, Rows rows, auto visit);
  Rows extensible(size_t depth, Rows rows);
  Rows shown_rows(Rows rows);
  int64_t count_from(size_t depth, Rows rows);
  const Number& weigh_from(size_t depth, Rows rows);
  const Number& weigh(size_t columns, Rows rows);
  void add_product(Number& sum, const Number& count, size_t var, bool value);

  const Formula& formula_;
  const std::vector<uint8_t>& weighted_;
  const Components& components_;
  const ByLit<int8_t>& values_;
  Control& control_;

  std::span<const Var> vars_;
  std::vector<uint8_t> places_;  // of the formula's variables in the component
  std::vector<Literals> clauses_;
  Shape shape_;
  Layout layout_;
  // Group 0 applies at once, and the groups 2d + 2 and 2d + 3 when the variable at depth d is set.
  std::vector<Rule> rules_, unsorted_;
  std::array<uint32_t, 2 * most_vars + 4> group_begin_;
  // By loose literal. A clause without one forces the literal 0, whose opposite is always forced.
  std::array<Rows, 2 * most_vars + 2> forced_;
  Set trues_ = 0;
  uint64_t steps_ = 0, most_steps_ = 0, tables_ = 0;

  static constexpr size_t memo_bits = 6;
  std::vector<Memo> memos_;   // recent weights of rows, for each number of columns
  std::vector<Number> sums_;  // by depth
};

}  // namespace loenda
