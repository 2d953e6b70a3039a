// Setting up a truth table: which part each variable plays, and the clauses in those terms.
#include <algorithm>
#include <numeric>

#include "base/bits.hpp"
#include "search/table.hpp"

namespace loenda {
namespace {

// The rows of a word in which each of its columns is true.
constexpr Table::Rows column_rows[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                       0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};

// The member of a set that has the lowest rank.
size_t lowest(Table::Set set, auto rank) {
  uint64_t best = UINT64_MAX;
  for_bits(set, [&](size_t var) { best = std::min(best, uint64_t(rank(var)) << 6 | var); });
  return best & 63;
}

LOENDA_COUNTS_BITS void lay_out(const Table::Shape& shape, Table::Layout& layout) noexcept {
  Table::Set left = bit_at(shape.size) - 1;
  const auto assign = [&](Table::Layout::List& list, size_t var) {
    list.vars[list.size++] = uint8_t(var);
    list.counted += shape.counted >> var & 1;
    left &= ~bit_at(var);
  };
  const auto counted_first = [&](Table::Set set) {
    return set & shape.counted ? set & shape.counted : set;
  };
  for (auto* list : {&layout.along, &layout.loose, &layout.selecting})
    list->size = list->counted = 0;

  // A counted variable is loose only if no hidden one depends on its value, and it has no weight.
  Table::Set candidates = left & ~shape.counted;
  for_bits(shape.weighted ? 0 : shape.counted, [&](size_t var) {
    if (!(shape.neighbours[var] & ~shape.counted)) candidates |= bit_at(var);
  });
  for (size_t columns = shape.size; candidates && columns > Table::word_columns; --columns) {
    const size_t var = lowest(counted_first(candidates), [&](size_t v) {
      return 256 * std::popcount(shape.neighbours[v] & candidates) + shape.load[v];
    });
    assign(layout.loose, var);
    candidates &= ~shape.neighbours[var];
    if (layout.loose.counted == Table::most_loose) candidates &= ~shape.counted;
  }

  // The variables that strike out the most select the word, so that whole words fall away.
  while (left && layout.along.size < Table::word_columns)
    assign(layout.along, lowest(counted_first(left), [&](size_t v) { return shape.load[v]; }));
  for (Table::Set earlier = 0; left;) {
    const size_t var = lowest(counted_first(left), [&](size_t v) {
      return ~uint32_t(4 * std::popcount(shape.neighbours[v] & earlier) + shape.load[v]);
    });
    assign(layout.selecting, var);
    earlier |= bit_at(var);
  }
}

}  // namespace

void Table::read(const Component& component) {
  vars_ = components_.vars(component);
  shape_.size = vars_.size();
  shape_.counted = 0;
  shape_.weighted = false;
  for (size_t at = 0; at < vars_.size(); ++at) {
    places_[vars_[at]] = uint8_t(at);
    shape_.counted |= Set(formula_.roles[vars_[at]] == Role::counted) << at;
    shape_.weighted |= !weighted_.empty() && weighted_[vars_[at]];
    shape_.neighbours[at] = shape_.load[at] = 0;
  }
  clauses_.clear();
  const auto add = [&](std::span<const Lit> clause) {
    Set all = 0, negative = 0;
    size_t size = 0;
    for (Lit lit : clause) {
      const Set open = !values_[lit];
      all |= open << places_[lit.var()];
      negative |= (open & lit.code) << places_[lit.var()];
      size += open;
    }
    clauses_.push_back({all & ~negative, negative});
    if (shape_.size <= word_columns) return;
    for_bits(all, [&](size_t var) {
      shape_.neighbours[var] |= all;
      shape_.load[var] += size == 2 ? 3 : 1;
    });
  };
  for (const auto& pair : components_.pairs(component)) add(std::array{pair.first, pair.second});
  for (uint32_t entry : components_.entries(component)) add(components_.literals(entry));
}

void Table::write_rules() {
  lay_out(shape_, layout_);
  // What each variable adds to the rule of a clause in which it is positive, and negative.
  struct Part {
    Rows rows;
    uint32_t literal, group;
  };
  std::array<Part, 2> parts[most_vars];
  Set selecting = 0;
  for (uint32_t at = 0; at < layout_.along.size; ++at)
    parts[layout_.along.vars[at]] = {{{~column_rows[at], 0, 0}, {column_rows[at], 0, 0}}};
  for (uint32_t at = 0; at < layout_.loose.size; ++at)
    parts[layout_.loose.vars[at]] = {{{~Rows(0), 2 * at + 2, 0}, {~Rows(0), 2 * at + 3, 0}}};
  for (uint32_t at = 0; at < layout_.selecting.size; ++at) {
    parts[layout_.selecting.vars[at]] = {{{~Rows(0), 0, 2 * at + 2}, {~Rows(0), 0, 2 * at + 3}}};
    selecting |= bit_at(layout_.selecting.vars[at]);
  }

  const size_t groups = 2 * layout_.selecting.size + 2;
  std::fill_n(group_begin_.begin(), groups + 1, 0);
  unsorted_.clear();
  for (const auto& [positive, negative] : clauses_) {
    Rule rule{(positive | negative) & selecting, negative & selecting, ~Rows(0), 0, 0, 0};
    for_bits(positive | negative, [&, signs = negative](size_t var) {
      const Part& part = parts[var][signs >> var & 1];
      rule.rows &= part.rows;
      rule.literal |= part.literal;
      rule.group = std::max(rule.group, part.group);
    });
    ++group_begin_[rule.group];
    unsorted_.push_back(rule);
  }
  std::partial_sum(&group_begin_[0], &group_begin_[groups + 1], &group_begin_[0]);
  rules_.resize(std::max(rules_.size(), unsorted_.size()));
  for (const Rule& rule : unsorted_) rules_[--group_begin_[rule.group]] = rule;
  std::fill_n(forced_.begin(), 2 * layout_.loose.size + 2, 0);
  forced_[1] = ~Rows(0);
}

}  // namespace loenda
