#include "dense/pass.hpp"

#include <cmath>
#include <ranges>

namespace loenda::dense {
namespace {

// Visits the turns from `begin` to `end` of nested loops, with the offsets in the three tables.
void for_turns(const std::vector<Program::Loop>& loops, size_t begin, size_t end, auto visit) {
  std::array<size_t, 64> turn;  // a loop has two turns or more
  size_t first = 0, second = 0, target = 0;
  const auto move = [&](const Program::Loop& loop, size_t by) {
    first += by * loop.first, second += by * loop.second, target += by * loop.target;
  };
  for (size_t at = loops.size(), rest = begin; at-- > 0;) {
    turn[at] = rest ? rest % loops[at].turns : 0;
    if (rest) move(loops[at], turn[at]), rest /= loops[at].turns;
  }
  for (; begin < end; ++begin) {
    visit(first, second, target);
    for (size_t at = loops.size(); at-- > 0;) {
      move(loops[at], 1);
      if (++turn[at] < loops[at].turns) break;
      move(loops[at], -std::exchange(turn[at], 0));
    }
  }
}

size_t planes(Arithmetic arithmetic) { return arithmetic == Arithmetic::pairs ? 2 : 1; }

}  // namespace

Pass::Pass(const Factors& factors, const Program& program, Arithmetic arithmetic)
    : factors_(factors),
      program_(program),
      arithmetic_(arithmetic),
      memory_(planes(arithmetic) * program.places + 8),
      places_(memory_.data() + -uintptr_t(memory_.data()) % 64 / 8) {
  rows_.plane = program.places;
}

size_t Pass::bytes(const Factors& factors, const Program& program, Arithmetic arithmetic) {
  return 8 * planes(arithmetic) * program.places + 24 * factors.values.size() +
         32 * program.tables.size() + 16 * program.most_terms;
}

void Pass::copy(const Operation& operation, size_t begin, size_t end) {
  for (size_t plane = 0; plane < planes(arithmetic_); ++plane) {
    const double* const source = entries(operation.first) + plane * rows_.plane;
    double* const target = entries(operation.target) + plane * rows_.plane;
    for_turns(operation.outer, begin, end, [&](size_t tile, size_t, size_t new_tile) {
      for (const auto& [from, to] : offsets_) target[new_tile + to] = source[tile + from];
    });
  }
}

void Pass::multiply(const Operation& operation, size_t begin, size_t end) {
  const size_t terms = offsets_.size(), odd = (terms - 1) % terms_at_once + 1;
  RowFunction* const start = row_function(arithmetic_, odd, operation.by_row, false);
  RowFunction* const go_on = row_function(arithmetic_, terms_at_once, operation.by_row, true);
  const double *const firsts = entries(operation.first), *const seconds = entries(operation.second);
  double* const targets = entries(operation.target);
  Rows rows = rows_;
  rows.length = operation.length;
  for_turns(operation.outer, begin, end, [&](size_t first, size_t second, size_t target) {
    for (size_t done = 0, count = odd; done < terms; done += count, count = terms_at_once) {
      for (size_t term = 0; term < count; ++term) {
        rows.first[term] = firsts + first + offsets_[done + term].first;
        rows.second[term] = seconds + second + offsets_[done + term].second;
      }
      (done ? go_on : start)(rows, targets + target);
    }
  });
}

// Threads share out the rows. Each sum is made by one of them, so no bit depends on their number.
bool Pass::run(uint64_t pause, size_t threads, Control& control) {
  constexpr double between_looks = 500'000;  // steps of each thread
  while (next_ < program_.operations.size()) {
    if (control.steps() >= pause) return false;
    const Operation& operation = program_.operations[next_];
    const bool copies = operation.kind == Operation::copy;
    if (next_row_ == 0) {
      prepare(operation);
      offsets_.clear();
      for_turns(operation.inner, 0, turns_of(operation.inner),
                [&](size_t first, size_t second, size_t target) {
                  offsets_.emplace_back(first, copies ? target : second);
                });
    }
    const size_t all = turns_of(operation.outer), begin = next_row_;
    const double each = slowness(arithmetic_) * steps_of(operation) / double(all);
    const size_t count = std::min(all - begin, threads * size_t(1 + between_looks / each));
    const double steps = each * double(count);
    const size_t parts =
        steps < double(control.parameters.sliced_rows) ? 1 : std::min(threads, count);
    if (operation.kind != Operation::load)
      side_by_side(parts, [&](size_t part) {
        const size_t from = begin + count * part / parts, to = begin + count * (part + 1) / parts;
        copies ? copy(operation, from, to) : multiply(operation, from, to);
      });
    if ((next_row_ += count) == all) next_row_ = 0, ++next_;
    steps_done_ += steps;
    control.spend(uint64_t(steps));
  }
  return true;
}

}  // namespace loenda::dense
