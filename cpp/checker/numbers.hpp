// Weights, and the arithmetic of every count.
#pragma once

#include <gmpxx.h>

#include <array>
#include <map>
#include <utility>

#include "checker/steps.hpp"

namespace checker {

// A defined variable is not counted, but the shown ones determine its value.
enum class Role : uint8_t { shown, defined, hidden, eliminated };
using Roles = Vector<Role>;  // by variable, from 1

// The weights of a variable when it is true and when it is false. The default is 1 and 1. Those of
// a variable that is no longer shown are equal, and a factor of the count.
using Weights = std::map<uint32_t, std::array<mpq_class, 2>>;
inline const Weights::mapped_type plain_weights{1, 1};

// A product of many factors. Only numbers of like size meet, which keeps a long one from taking
// quadratic time.
class Product {
 public:
  explicit Product(Limits& limits) : limits_(limits) {}

  void operator*=(const mpz_class& factor) {
    limits_.prepare_arithmetic(mpz_size(factor.get_mpz_t()));
    if (depth_ > 0 && limbs(depth_ - 1) < 16) {
      parts_[depth_ - 1] *= factor;
    } else {
      if (depth_ == parts_.size()) parts_.emplace_back();
      parts_[depth_++] = factor;
    }
    while (depth_ > 1 && limbs(depth_ - 1) >= limbs(depth_ - 2)) merge();
  }
  void shift(uint64_t bits) { twos_ += bits; }

  // The product, after which a new one starts.
  mpz_class take() {
    if (depth_ == 0) *this *= 1;
    while (depth_ > 1) merge();
    depth_ = 0;
    limits_.prepare_arithmetic(limbs(0) + twos_ / 64);
    return parts_[0] << std::exchange(twos_, 0);
  }

 private:
  size_t limbs(size_t at) const { return mpz_size(parts_[at].get_mpz_t()); }
  void merge() {
    --depth_;
    limits_.prepare_arithmetic(limbs(depth_ - 1) + limbs(depth_));
    parts_[depth_ - 1] *= parts_[depth_];
  }

  Limits& limits_;
  std::vector<mpz_class> parts_;
  size_t depth_ = 0;
  uint64_t twos_ = 0;
};

// A number whose digits are booked against the memory limit.
class Kept {
 public:
  Kept(mpz_class number, Limits& limits) : number_(std::move(number)), limits_(&limits) {
    limits.take(bytes());
  }
  Kept(Kept&& other) noexcept
      : number_(std::move(other.number_)), limits_(std::exchange(other.limits_, nullptr)) {}
  ~Kept() {
    if (limits_) limits_->give_back(bytes());
  }
  const mpz_class& operator*() const { return number_; }

 private:
  size_t bytes() const { return sizeof(mp_limb_t) * (mpz_size(number_.get_mpz_t()) + 2); }

  mpz_class number_;
  Limits* limits_;
};

// Each variable's weights, multiplied by what makes them whole.
class WholeWeights {
 public:
  WholeWeights(const Weights& weights, const Roles& roles, Limits& limits)
      : pairs_(limits), places_(roles.size(), limits), limits_(limits) {
    pairs_.push_back({Kept(1, limits), Kept(1, limits), Kept(2, limits)});
    Product factor(limits), divisor(limits);
    for (const auto& [variable, pair] : weights) {
      const mpz_class common = lcm(pair[0].get_den(), pair[1].get_den());
      const mpz_class yes(pair[0] * common), no(pair[1] * common);
      divisor *= common;
      if (roles[variable] != Role::shown) {
        factor *= yes;
      } else if (yes != 1 || no != 1) {
        places_[variable] = pairs_.size();
        pairs_.push_back({Kept(yes, limits), Kept(no, limits), Kept(yes + no, limits)});
      }
    }
    factor_ = factor.take();
    divisor_ = divisor.take();
  }

  // Whether both weights are 1, as they are for a variable that is not shown.
  bool is_plain(uint32_t variable) const { return places_[variable] == 0; }
  const mpz_class& of(Literal literal) const {
    return *pairs_[places_[variable_of(literal)]][literal % 2];
  }
  const mpz_class& sum_of(uint32_t variable) const { return *pairs_[places_[variable]][2]; }

  // The count under the true weights, from that under these.
  mpq_class true_count(const mpz_class& whole) const {
    limits_.prepare_arithmetic(mpz_size(whole.get_mpz_t()) + mpz_size(factor_.get_mpz_t()) +
                               mpz_size(divisor_.get_mpz_t()));
    mpq_class count(whole * factor_, divisor_);
    count.canonicalize();
    return count;
  }

 private:
  Vector<std::array<Kept, 3>> pairs_;  // when true, when false, and the sum
  Vector<uint32_t> places_;            // in pairs_, by variable
  mpz_class factor_, divisor_;
  Limits& limits_;
};

}  // namespace checker
