// The passes that a sum takes.
//
// The first is in pairs, over the absolute values. That is all for a rounded sum without negative
// values. With some, it bounds the error of a second pass. For an exact sum, it says how many
// passes with residues are enough.
#pragma once

#include <deque>
#include <optional>

#include "dense/pairs.hpp"
#include "dense/residues.hpp"

namespace loenda::dense {

class Summation {
 public:
  // Beside the sum, it finds the parts of each `wanted` variable's values. It expects so many
  // `passes`, and spends a part of their steps, up to `most_steps`, on a better tree than `order`
  // gives. If the sum is not `rounded`, the values must be exact.
  Summation(Factors factors, const std::vector<Var>& order, const std::vector<Var>& wanted,
            bool rounded, double passes, uint64_t most_steps, Control& control);
  Summation(const Summation&) = delete;

  // Goes on until the step count reaches `pause`, and says whether it has finished. A rounded sum
  // may throw PairPass::OutOfRange.
  bool run(uint64_t pause, size_t threads, size_t memory);
  double steps_left() const;
  size_t bytes() const;
  size_t bytes_needed() const;  // at least, to finish
  // The sum, and then the parts.
  const std::vector<Number>& results() const { return results_; }

 private:
  bool run_pairs(bool signs, uint64_t pause, size_t threads, size_t memory);
  bool run_residues(uint64_t pause, size_t threads, size_t memory);
  size_t own_bytes() const;
  double steps_each() const;

  const Factors factors_;
  const size_t factor_bytes_ = factors_.bytes();
  Control& control_;
  const bool rounded_;
  const Program program_;
  size_t num_results_ = 0;
  double passes_;  // as with residues, that are yet to be finished

  std::optional<PairPass> pairs_;
  std::vector<PairPass::Entry> absolute_;
  bool is_bounded_ = false;  // whether `passes_` is no longer a guess
  size_t result_bytes_ = 0;
  std::deque<ResiduePass> residues_;  // one for each thread
  int64_t modulus_ = 0;               // of the first of those, if it is under way
  Remainders remainders_;
  std::vector<Number> results_;
};

// The length of an exact value.
inline double bits_of(const Number& value) {
  ball::Word room[ball::words(ball::usual)];
  return value.is_zero() ? 0 : double(ball::exponent(value.as_ball(ball::usual, room)) + 128);
}

}  // namespace loenda::dense
