#include "search/table.hpp"

#include "base/bits.hpp"

namespace loenda {
namespace {

Table::Rows first_rows(size_t columns) {
  return columns >= Table::word_columns ? ~Table::Rows(0) : bit_at(bit_at(columns)) - 1;
}

// The rows, each doubled for every loose variable that is free in it. Their number in each row is
// added up in binary, with a word for each digit.
LOENDA_COUNTS_BITS int64_t tally(Table::Rows rows, const Table::Rows* forced,
                                 size_t loose) noexcept {
  Table::Rows ones = 0, twos = 0, fours = 0, eights = 0;
  for (size_t at = 0; at < loose; ++at) {
    const Table::Rows free = ~(forced[2 * at] | forced[2 * at + 1]), carry = ones & free;
    eights |= fours & twos & carry;
    fours ^= twos & carry;
    twos ^= carry;
    ones ^= free;
  }
  int64_t total = 0;
  for (size_t base = 0; base <= loose; base += 4) {
    const Table::Rows some = rows & (base & 4 ? fours : ~fours) & (base & 8 ? eights : ~eights);
    const int64_t few = std::popcount(some & ~twos) + std::popcount(some & ~twos & ones);
    const int64_t many = std::popcount(some & twos) + std::popcount(some & twos & ones);
    total += (few + 4 * many) << base;
  }
  return total;
}

}  // namespace

Table::Table(const Formula& formula, const std::vector<uint8_t>& weighted,
             const Components& components, const ByLit<int8_t>& values, Control& control)
    : formula_(formula),
      weighted_(weighted),
      components_(components),
      values_(values),
      control_(control),
      places_(formula.num_vars()),
      memos_(formula.weights.empty() ? 0 : (word_columns + 1) << memo_bits),
      sums_(formula.weights.empty() ? 0 : most_vars) {}

bool Table::count(const Component& component, uint64_t most_steps, Number& result) {
  read(component);
  write_rules();
  ++tables_;
  steps_ = 8 + shape_.size + shape_.size * shape_.size / 16 + 2 * clauses_.size();
  most_steps_ = most_steps;
  const Rows rows = apply(0, first_rows(layout_.along.size));
  if (shape_.weighted) result = weigh_from(0, rows);
  else result = count_from(0, rows);
  control_.spend(steps_);
  return steps_ <= most_steps_;
}

// The rows that are left once a group of rules has applied.
inline Table::Rows Table::apply(size_t group, Rows rows) {
  const std::span<Rule> rules(rules_.data() + group_begin_[group],
                              rules_.data() + group_begin_[group + 1]);
  steps_ += 1 + rules.size() / 4;
  for (Rule& rule : rules) {
    const Rows met = rule.rows & -Rows((trues_ & rule.mask) == rule.pattern);
    rule.before = forced_[rule.literal];
    forced_[rule.literal] |= met;
    rows &= ~(met & forced_[rule.literal ^ 1]);
  }
  return rows;
}

inline void Table::undo(size_t group) {
  for (size_t at = group_begin_[group + 1]; at-- > group_begin_[group];)
    forced_[rules_[at].literal] = rules_[at].before;
}

// Gives each value to the variable at this depth. Where rows are left, `visit` gets the value and
// those, and returns the rows that it wants no more.
inline void Table::branch(size_t depth, Rows rows, auto visit) {
  const Set bit = bit_at(layout_.selecting.vars[depth]);
  for (bool value : {false, true}) {
    if (!rows || steps_ > most_steps_) return;
    trues_ = value ? trues_ | bit : trues_ & ~bit;
    const size_t group = 2 * depth + 2 + value;
    if (const Rows left = apply(group, rows)) rows &= ~visit(value, left);
    undo(group);
  }
}

// The rows that some values of the hidden variables from this depth on leave.
Table::Rows Table::extensible(size_t depth, Rows rows) {
  if (depth == layout_.selecting.size) return rows;
  Rows found = 0;
  branch(depth, rows, [&](bool, Rows left) { return found |= extensible(depth + 1, left); });
  return found;
}

// Once the counted variables have selected a word: its rows with the hidden variables folded away.
inline Table::Rows Table::shown_rows(Rows rows) {
  if (layout_.selecting.counted < layout_.selecting.size)
    rows = extensible(layout_.selecting.counted, rows);
  for (size_t columns = layout_.along.size; columns-- > layout_.along.counted;)
    rows = (rows | rows >> bit_at(columns)) & first_rows(columns);
  return rows;
}

int64_t Table::count_from(size_t depth, Rows rows) {
  if (depth == layout_.selecting.counted) {
    steps_ += 1 + layout_.loose.counted / 4;
    return tally(shown_rows(rows), &forced_[2], layout_.loose.counted);
  }
  int64_t total = 0;
  branch(depth, rows, [&](bool, Rows left) {
    total += count_from(depth + 1, left);
    return Rows(0);
  });
  return total;
}

void Table::add_product(Number& sum, const Number& count, size_t var, bool value) {
  if (steps_ > most_steps_) return;
  const Number& weight = formula_.weights[Lit::of(vars_[var], value)];
  steps_ += 3 + count.limbs() * weight.limbs() / 4;
  sum.add_product(count, weight);
}

// The result is valid until the next call at this depth.
const Number& Table::weigh_from(size_t depth, Rows rows) {
  if (depth == layout_.selecting.counted) return weigh(layout_.along.counted, shown_rows(rows));
  Number& sum = sums_[depth] = 0;
  branch(depth, rows, [&](bool value, Rows left) {
    add_product(sum, weigh_from(depth + 1, left), layout_.selecting.vars[depth], value);
    return Rows(0);
  });
  return sum;
}

// The summed weight of some rows over the lowest columns. The same rows come again and again.
const Number& Table::weigh(size_t columns, Rows rows) {
  Memo& memo = memos_[columns << memo_bits | (rows * 0x9e3779b97f4a7c15) >> (64 - memo_bits)];
  if (memo.rows == rows && memo.table == tables_) return memo.weight;
  memo.rows = rows;
  memo.table = tables_;
  memo.weight = columns == 0 ? int64_t(rows) : 0;
  if (columns-- == 0) return memo.weight;
  for (bool value : {false, true})
    if (const Rows half = (value ? rows >> bit_at(columns) : rows) & first_rows(columns))
      add_product(memo.weight, weigh(columns, half), layout_.along.vars[columns], value);
  return memo.weight;
}

}  // namespace loenda
