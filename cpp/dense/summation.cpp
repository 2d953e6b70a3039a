#include "dense/summation.hpp"

#include <cmath>

namespace loenda::dense {
namespace {

Tree improved(const Factors& factors, const std::vector<Var>& order, double passes,
              uint64_t most_steps, Control& control) {
  constexpr double most_each = 100'000;  // steps for a node, beyond which little is found
  Tree tree(factors, order, control);
  const double budget = passes * steps_per_work * tree.work() / control.parameters.rotation_part;
  const auto steps =
      uint64_t(std::min({budget, most_each * double(tree.nodes.size()), double(most_steps)}));
  tree.improve(factors.sizes, std::max(steps, control.parameters.rotation_steps), control);
  return tree;
}

// Enough for the greatest entries in every joint state.
double bits_at_most(const Factors& factors) {
  std::vector<double> lengths;
  for (const Number& value : factors.values) lengths.push_back(bits_of(value));
  double bits = 0;
  for (uint32_t size : factors.sizes) bits += std::log2(size);
  for (const Factor& factor : factors.list) {
    double longest = 0;
    for (uint32_t place : factor.entries) longest = std::max(longest, lengths[place]);
    bits += longest;
  }
  return bits;
}

bool has_negative(const Factors& factors) {
  return std::ranges::any_of(factors.values, [](const Number& value) {
    ball::Word room[ball::words(ball::usual)];
    return ball::is_negative(value.as_ball(ball::usual, room));
  });
}

}  // namespace

Summation::Summation(Factors factors, const std::vector<Var>& order, const std::vector<Var>& wanted,
                     bool rounded, double passes, uint64_t most_steps, Control& control)
    : factors_(std::move(factors)),
      control_(control),
      rounded_(rounded),
      program_(factors_,
               improved(factors_, order, wanted.empty() ? passes : 3 * passes, most_steps, control),
               wanted, control),
      passes_(passes) {
  for (uint32_t table : program_.results) num_results_ += program_.tables[table].size;
}

double Summation::steps_each() const {
  return program_.steps + (rounded_ ? 0 : double(factors_.values.size()));
}

double Summation::steps_left() const {
  const double done = pairs_ ? pairs_->steps_done() : modulus_ ? residues_[0].steps_done() : 0;
  return std::max(0.0, passes_ * steps_each() - done);
}

size_t Summation::own_bytes() const {
  return factor_bytes_ + program_.bytes() + 100 * num_results_ + result_bytes_;
}

size_t Summation::bytes() const {
  return own_bytes() + (pairs_ ? Pass::bytes(factors_, program_, Arithmetic::pairs) : 0) +
         residues_.size() * Pass::bytes(factors_, program_, Arithmetic::residues);
}

size_t Summation::bytes_needed() const {
  return own_bytes() +
         Pass::bytes(factors_, program_, rounded_ ? Arithmetic::pairs : Arithmetic::residues);
}

bool Summation::run_pairs(bool signs, uint64_t pause, size_t threads, size_t memory) {
  if (!pairs_) {
    if (own_bytes() + Pass::bytes(factors_, program_, Arithmetic::pairs) > memory)
      throw OutOfMemory();
    pairs_.emplace(factors_, program_, signs);
    control_.spend(uint64_t(steps_per_byte * 16 * double(program_.places)));
  }
  return pairs_->run(pause, threads, control_);
}

// Short passes go to a thread each. A long one is shared among the threads, as it must pause.
bool Summation::run_residues(uint64_t pause, size_t threads, size_t memory) {
  constexpr double longest_whole = 10'000'000;
  const size_t room = (memory - std::min(memory, own_bytes())) /
                      Pass::bytes(factors_, program_, Arithmetic::residues);
  if (residues_.empty() && room == 0) throw OutOfMemory();
  const bool are_whole =
      program_.steps < longest_whole && program_.steps >= double(control_.parameters.sliced_rows);
  while (passes_ > 0) {
    if (control_.steps() >= pause) return false;
    const size_t count = are_whole && !modulus_ ? std::min({threads, room, size_t(passes_)}) : 1;
    while (residues_.size() < std::max<size_t>(count, 1))
      residues_.emplace_back(factors_, program_);
    std::vector<int64_t> moduli;
    if (count > 1) {
      while (moduli.size() < count) moduli.push_back(remainders_.next_modulus());
      side_by_side(count, [&](size_t at) {
        Control own({}, 0);
        residues_[at].start(moduli[at]);
        residues_[at].run(unlimited, 1, own);
      });
      control_.spend(uint64_t(double(count) * steps_each()));
    } else {
      if (!modulus_) {
        residues_[0].start(modulus_ = remainders_.next_modulus());
        control_.spend(factors_.values.size());
      }
      if (!residues_[0].run(pause, threads, control_)) return false;
      moduli.push_back(std::exchange(modulus_, 0));
    }
    for (size_t at = 0; at < moduli.size(); ++at, --passes_)
      remainders_.add(moduli[at], residues_[at].results(), control_);
  }
  residues_.clear();
  results_ = remainders_.take();
  return true;
}

bool Summation::run(uint64_t pause, size_t threads, size_t memory) {
  const Control::Phase phase(control_, "dense");
  if (rounded_) {
    if (absolute_.empty()) {
      if (!run_pairs(false, pause, threads, memory)) return false;
      absolute_ = pairs_->results();
      if (has_negative(factors_)) pairs_.reset();
    }
    if (!run_pairs(true, pause, threads, memory)) return false;
    for (const PairPass::Entry& entry : pairs_->results())
      results_.push_back(enclose(entry, absolute_[results_.size()]));
    pairs_.reset();
    return true;
  }
  if (!is_bounded_) {
    double bits;
    try {
      if (!run_pairs(false, pause, threads, memory)) return false;
      const PairPass::Entry total = pairs_->results()[0];  // no part is greater
      bits = total.high == 0 ? 0 : double(total.exponent) + std::log2(total.high);
    } catch (const PairPass::OutOfRange&) {
      bits = bits_at_most(factors_);
    } catch (const OutOfMemory&) {  // residues need half as much
      bits = bits_at_most(factors_);
    }
    pairs_.reset();
    passes_ = std::ceil((bits + 2) / Remainders::bits_each);  // with the sign, and the error
    result_bytes_ = 12 * size_t(passes_) * num_results_;
    is_bounded_ = true;
  }
  return run_residues(pause, threads, memory);
}

}  // namespace loenda::dense
