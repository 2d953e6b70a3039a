// Going through a truth table whose lines have so many words. The selecting variables are set one
// after another, and a line in which no row is left is given up together with all those below it.
#pragma once

#include <numeric>

#include "base/number.hpp"
#include "search/layout.hpp"
#include "search/line.hpp"

namespace loenda {

template <size_t Words>
class Sheet {
 public:
  Sheet(const Shape& shape, const ByLit<Number>& weights) : shape_(shape), weights_(weights) {}

  // The steps that it took. The result means nothing if they are more than `most_steps`.
  uint64_t count(uint64_t most_steps, Number& result);

 private:
  using Rows = Line<Words>;
  static constexpr size_t word_columns = 6, columns = word_columns + std::countr_zero(Words);
  static constexpr size_t memo_bits = 6;

  // A clause. In the lines that show `pattern` on `mask`, it forces a loose literal in some rows.
  struct Rule {
    Rows rows;
    Rows before;  // what was forced before it applied
    Shape::Set mask, pattern;
    uint32_t literal, group;
  };
  struct Memo {
    uint64_t rows = 0, table = 0;
    Number weight;
  };

  void write_rules();
  bool apply(size_t group, Rows& rows);
  void undo(size_t group);
  void branch(size_t depth, const Rows& rows, auto visit);
  LOENDA_COUNTS_BITS void drop_extensible(size_t depth, const Rows& rows) noexcept;
  Rows shown_rows(Rows rows);
  int64_t tally(const Rows& rows) const;
  LOENDA_COUNTS_BITS int64_t count_from(size_t depth, const Rows& rows) noexcept;
  const Number& weigh_from(size_t depth, const Rows& rows);
  const Number& weigh_words(size_t some_columns, const Rows& rows, size_t first);
  const Number& weigh(size_t some_columns, uint64_t rows);
  void add_product(Number& sum, const Number& count, size_t var, bool value);

  const Shape& shape_;
  const ByLit<Number>& weights_;
  Layout layout_;
  // Group 0 applies at once, and the groups 2d + 2 and 2d + 3 when the variable at depth d is set.
  std::vector<Rule> rules_, unsorted_;
  std::array<uint32_t, 2 * Shape::most_vars + 4> group_begin_;
  // By loose literal. A clause without one forces the literal 0, whose opposite is always forced.
  std::array<Rows, 2 * Shape::most_vars + 2> forced_;
  Rows wanted_;  // the rows for which values of the hidden variables are still sought
  Shape::Set trues_ = 0;
  uint64_t steps_ = 0, most_steps_ = 0, tables_ = 0;

  std::vector<Memo> memos_;   // recent weights of rows, for each number of columns
  std::vector<Number> sums_;  // by variable
};

}  // namespace loenda
