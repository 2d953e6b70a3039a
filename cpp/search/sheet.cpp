#include "search/sheet.hpp"

#include <algorithm>

namespace loenda {
namespace {

// The rows of a line in which one of its columns is true.
template <size_t Words>
Line<Words> column_rows(size_t column) {
  constexpr uint64_t within[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
  return Line<Words>::each(
      [&](size_t at) { return column < 6 ? within[column] : -uint64_t(at >> (column - 6) & 1); });
}

// The rows of a word in which only the lowest columns vary.
uint64_t first_rows(size_t columns) {
  return columns >= 6 ? ~uint64_t(0) : bit_at(bit_at(columns)) - 1;
}

}  // namespace

template <size_t Words>
uint64_t Sheet<Words>::count(uint64_t most_steps, Number& result) {
  lay_out(shape_, columns, layout_);
  write_rules();
  const size_t size = shape_.vars.size();
  steps_ = 8 + size + size * size / 16 + 2 * shape_.clauses.size();
  most_steps_ = most_steps;
  Rows rows = Rows::each([&](size_t at) {
    return 64 * at < bit_at(layout_.along.size) ? first_rows(layout_.along.size) : 0;
  });
  apply(0, rows);
  if (!shape_.weighted) return result = count_from(0, rows), steps_;
  memos_.resize((word_columns + 1) << memo_bits);
  sums_.resize(Shape::most_vars);
  ++tables_;
  return result = weigh_from(0, rows), steps_;
}

template <size_t Words>
void Sheet<Words>::write_rules() {
  // What each variable adds to the rule of a clause in which it is positive, and negative.
  struct Part {
    uint8_t column, literal, group;
  };
  std::array<Part, 2> parts[Shape::most_vars];
  const Rows all = Rows::each([](size_t) { return ~uint64_t(0); });
  static const auto column_table = [&] {
    std::array<Rows, 2 * columns + 1> table{all};
    for (size_t at = 0; at < columns; ++at) {
      table[2 * at + 1] = all - column_rows<Words>(at);
      table[2 * at + 2] = column_rows<Words>(at);
    }
    return table;
  }();
  Shape::Set selecting = 0;
  const auto pair = [](size_t at) { return std::array{uint8_t(2 * at + 2), uint8_t(2 * at + 3)}; };
  for (size_t at = 0; at < layout_.along.size; ++at)
    parts[layout_.along.vars[at]] = {{{uint8_t(2 * at + 1), 0, 0}, {pair(at)[0], 0, 0}}};
  for (size_t at = 0; at < layout_.loose.size; ++at)
    parts[layout_.loose.vars[at]] = {{{0, pair(at)[0], 0}, {0, pair(at)[1], 0}}};
  for (size_t at = 0; at < layout_.selecting.size; ++at) {
    parts[layout_.selecting.vars[at]] = {{{0, 0, pair(at)[0]}, {0, 0, pair(at)[1]}}};
    selecting |= bit_at(layout_.selecting.vars[at]);
  }

  const size_t groups = 2 * layout_.selecting.size + 2;
  std::fill_n(group_begin_.begin(), groups + 1, 0);
  unsorted_.clear();
  for (const auto& [positive, negative] : shape_.clauses) {
    Rows rows = all;
    uint32_t literal = 0, group = 0;
    for_bits(positive | negative, [&, signs = negative](size_t var) {
      const Part& part = parts[var][signs >> var & 1];
      rows = rows & column_table[part.column];
      literal |= part.literal;
      group = std::max<uint32_t>(group, part.group);
    });
    ++group_begin_[group];
    unsorted_.push_back(
        {rows, {}, (positive | negative) & selecting, negative & selecting, literal, group});
  }
  std::partial_sum(&group_begin_[0], &group_begin_[groups + 1], &group_begin_[0]);
  rules_.resize(std::max(rules_.size(), unsorted_.size()));
  for (const Rule& rule : unsorted_) rules_[--group_begin_[rule.group]] = rule;
  std::fill_n(forced_.begin(), 2 * layout_.loose.size + 2, Rows());
  forced_[1] = all;
}

// Takes away the rows that a group of rules contradicts. False if none is left.
template <size_t Words>
inline bool Sheet<Words>::apply(size_t group, Rows& rows) {
  const std::span<Rule> rules(rules_.data() + group_begin_[group],
                              rules_.data() + group_begin_[group + 1]);
  steps_ += 1 + rules.size() * (Words + 2) / 12;
  const Shape::Set trues = trues_;
  Rows left = rows;
  for (Rule& rule : rules) {
    const Rows met = rule.rows.only_if((trues & rule.mask) == rule.pattern);
    const Rows before = forced_[rule.literal];
    left = left - (met & forced_[rule.literal ^ 1]);
    forced_[rule.literal] = before | met;
    rule.before = before;
  }
  rows = left;
  return bool(left);
}

template <size_t Words>
inline void Sheet<Words>::undo(size_t group) {
  for (size_t at = group_begin_[group + 1]; at-- > group_begin_[group];)
    forced_[rules_[at].literal] = rules_[at].before;
}

// Gives each value to the variable at this depth. Where rows are left, `visit` gets the value and
// those, and says whether to go on.
template <size_t Words>
inline void Sheet<Words>::branch(size_t depth, const Rows& rows, auto visit) {
  const Shape::Set bit = bit_at(layout_.selecting.vars[depth]);
  bool goes_on = true;
  for (bool value : {false, true}) {
    if (!goes_on || steps_ > most_steps_) return;
    trues_ = value ? trues_ | bit : trues_ & ~bit;
    const size_t group = 2 * depth + 2 + value;
    if (Rows left = rows; apply(group, left)) goes_on = visit(value, left);
    undo(group);
  }
}

// Takes those of some rows from wanted_ that values of the hidden variables from this depth on
// leave.
template <size_t Words>
void Sheet<Words>::drop_extensible(size_t depth, const Rows& rows) noexcept {
  Rows sought = rows;
  branch(depth, sought, [&](bool, const Rows& left) {
    if (depth + 1 == layout_.selecting.size) wanted_ = wanted_ - left;
    else drop_extensible(depth + 1, left);
    sought = sought & wanted_;
    return bool(sought);
  });
}

// Once the counted variables have selected a line: its rows with the hidden variables folded away.
template <size_t Words>
inline Sheet<Words>::Rows Sheet<Words>::shown_rows(Rows rows) {
  if (layout_.selecting.counted < layout_.selecting.size) {
    wanted_ = rows;
    drop_extensible(layout_.selecting.counted, rows);
    rows = rows - wanted_;
  }
  for (size_t column = layout_.along.size; column-- > layout_.along.counted;) {
    if (column < word_columns) {
      rows.words = (rows.words | rows.words >> bit_at(column)) & first_rows(column);
      continue;
    }
    const size_t half = bit_at(column - word_columns);
    rows = Rows::each([&](size_t at) {
      return at < half ? rows.words[at] | rows.words[(half + at) % Words] : 0;
    });
  }
  return rows;
}

// The rows, each doubled for every loose variable that is free in it. Their number in each row is
// added up in binary, with a line for each digit.
template <size_t Words>
inline int64_t Sheet<Words>::tally(const Rows& rows) const {
  const size_t loose = layout_.loose.counted;
  Rows ones, twos, fours, eights;
  for (size_t at = 0; at < loose; ++at) {
    const Rows free = rows - (forced_[2 * at + 2] | forced_[2 * at + 3]), carry = ones & free;
    eights = eights | (fours & twos & carry);
    fours = fours ^ (twos & carry);
    twos = twos ^ carry;
    ones = ones ^ free;
  }
  size_t total = 0;
  for (size_t base = 0; base <= loose; base += 4) {
    const Rows some = (base & 4 ? fours : rows - fours) & (base & 8 ? eights : rows - eights);
    const size_t few = (some - twos).size() + ((some - twos) & ones).size();
    const size_t many = (some & twos).size() + (some & twos & ones).size();
    total += (few + 4 * many) << base;
  }
  return int64_t(total);
}

template <size_t Words>
int64_t Sheet<Words>::count_from(size_t depth, const Rows& rows) noexcept {
  if (depth == layout_.selecting.counted) {
    steps_ += 1 + layout_.loose.counted * (Words + 2) / 12;
    return tally(shown_rows(rows));
  }
  int64_t total = 0;
  branch(depth, rows, [&](bool, const Rows& left) {
    total += count_from(depth + 1, left);
    return true;
  });
  return total;
}

template <size_t Words>
void Sheet<Words>::add_product(Number& sum, const Number& count, size_t var, bool value) {
  if (steps_ > most_steps_) return;
  const Number& weight = weights_[Lit::of(shape_.vars[var], value)];
  steps_ += 3 + count.limbs() * weight.limbs() / 4;
  sum.add_product(count, weight);
}

// The result is valid until the next call at this depth.
template <size_t Words>
const Number& Sheet<Words>::weigh_from(size_t depth, const Rows& rows) {
  if (depth == layout_.selecting.counted)
    return weigh_words(layout_.along.counted, shown_rows(rows), 0);
  const size_t var = layout_.selecting.vars[depth];
  Number& sum = sums_[var] = 0;
  branch(depth, rows, [&](bool value, const Rows& left) {
    add_product(sum, weigh_from(depth + 1, left), var, value);
    return true;
  });
  return sum;
}

// The summed weight of some rows over the lowest columns, which begin at the `first` word.
template <size_t Words>
const Number& Sheet<Words>::weigh_words(size_t some_columns, const Rows& rows, size_t first) {
  if (Words == 1 || some_columns <= word_columns) return weigh(some_columns, rows.words[first]);
  const size_t column = some_columns - 1, var = layout_.along.vars[column];
  Number& sum = sums_[var] = 0;
  for (bool value : {false, true})
    add_product(sum, weigh_words(column, rows, first + value * bit_at(column - word_columns)), var,
                value);
  return sum;
}

// The same within a word. The same rows come again and again.
template <size_t Words>
const Number& Sheet<Words>::weigh(size_t some_columns, uint64_t rows) {
  Memo& memo = memos_[some_columns << memo_bits | (rows * 0x9e3779b97f4a7c15) >> (64 - memo_bits)];
  if (memo.rows == rows && memo.table == tables_) return memo.weight;
  memo.rows = rows;
  memo.table = tables_;
  memo.weight = some_columns == 0 ? int64_t(rows) : 0;
  if (some_columns == 0) return memo.weight;
  const size_t column = some_columns - 1;
  for (bool value : {false, true})
    if (const uint64_t half = (value ? rows >> bit_at(column) : rows) & first_rows(column))
      add_product(memo.weight, weigh(column, half), layout_.along.vars[column], value);
  return memo.weight;
}

template class Sheet<1>;
template class Sheet<4>;

}  // namespace loenda
