// How large a component may be for its truth table to be the quicker way.
//
// That depends on the formula: a table wins far up where the cache seldom helps, and loses early
// where components fall apart. So the two ways are compared as the count goes on, by their steps,
// for the sizes on either side of the border. The loser there keeps a small share of the work.
#pragma once

#include <algorithm>
#include <array>

#include "search/table.hpp"

namespace loenda {

class Reach {
 public:
  // Tables reach up to `vars` at first. The border moves only if it `adapts`, and not below
  // `least`.
  Reach(size_t vars, size_t least, bool adapts)
      : vars_(std::min(vars, Table::most_vars)),
        border_(class_of(vars_)),
        least_(class_of(std::min(least, vars_))),
        adapts_(adapts && vars > 0) {}

  bool tries_table(size_t size) const {
    if (!adapts_ || size > Table::most_vars) return size <= vars_;
    const size_t index = class_of(size);
    if (!is_compared(index)) return index <= border_;
    const auto& [search, table] = classes_[index];
    if (index == border_) return 16 * search.total >= table.total;
    return search.runs >= enough && 16 * table.total < search.total;
  }
  // What a table may take before the search takes over.
  uint64_t patience(size_t size) const {
    return std::clamp(uint64_t(16 * classes_[class_of(size)][0].mean), uint64_t(1) << 12,
                      uint64_t(1) << 22);
  }

  // The steps that a component took in all, and whether its table was tried.
  void note(size_t size, bool tried_table, uint64_t steps) {
    const size_t index = class_of(size);
    if (!adapts_ || size > Table::most_vars || index > border_ + 1) return;
    Record& record = classes_[index][tried_table];
    record.mean += (double(steps) - record.mean) / double(std::min(++record.runs, 16 * enough));
    if (!is_compared(index)) return;
    record.total += steps;
    auto& [search, table] = classes_[index];
    if (std::min(search.runs, table.runs) < enough) return;
    if (index == border_ ? table.mean < 1.2 * search.mean : table.mean > search.mean) return;
    border_ = index == border_ ? index - 1 : index;
    search.total = table.total = 0;
  }

 private:
  static constexpr uint64_t enough = 16;  // runs, for a mean to be trusted
  struct Record {
    double mean = 0;
    uint64_t runs = 0, total = 0;
  };
  static constexpr size_t class_of(size_t size) { return (size + 3) / 4; }
  bool is_compared(size_t index) const {
    return index == border_ + 1 || (index == border_ && index > least_);
  }

  const size_t vars_;
  size_t border_;  // the last class for tables
  const size_t least_;
  const bool adapts_;
  std::array<std::array<Record, 2>, Table::most_vars / 4 + 2>
      classes_;  // the search's, the table's
};

}  // namespace loenda
