// What is passed on when a variable is summed out.
#pragma once

#include <gmpxx.h>

#include <span>
#include <utility>

#include "checker/conditions.hpp"

namespace checker {

// A number for each of some conditions.
class Sums {
 public:
  struct Term {
    Condition condition;
    mpz_class number;
  };

  explicit Sums(Limits& limits) : terms_(limits), places_(limits), limits_(limits) {
    limits.take(booked_);
  }
  Sums(const Sums&) = delete;
  ~Sums() { limits_.give_back(booked_); }

  std::span<const Term> terms() const { return {terms_.data(), size_}; }
  void clear() { size_ = 0; }  // the numbers keep their room

  void add_product(Condition condition, mpz_srcptr first, mpz_srcptr second) {
    const size_t limbs = mpz_size(first) + mpz_size(second) + 2;
    limits_.prepare_arithmetic(limbs);
    if (condition >= places_.size()) places_.resize(2 * size_t(condition) + 2);
    uint32_t& place = places_[condition];
    if (place < size_ && terms_[place].condition == condition)
      return mpz_addmul(terms_[place].number.get_mpz_t(), first, second);
    if (size_ == terms_.size()) terms_.emplace_back();
    book(terms_.size() * (8 * limbs + 16));
    terms_[place = size_++].condition = condition;
    mpz_mul(terms_[place].number.get_mpz_t(), first, second);
  }

 private:
  void book(size_t bytes) {
    if (bytes <= booked_) return;
    limits_.take(2 * bytes);
    limits_.give_back(std::exchange(booked_, 2 * bytes));
  }

  Vector<Term> terms_;
  size_t size_ = 0, booked_ = 0;  // the latter are bytes, for the limbs
  Vector<uint32_t> places_;       // in terms_, by condition; stale unless that term agrees
  Limits& limits_;
};

// For each assignment to the variables of its scope that are not hidden, some rows. A row has a
// condition on the hidden ones, and a number. The assignments form a binary tree, which has a level
// for each variable, in the order of the scope.
class Table {
 public:
  using Place = uint32_t;  // of a fork, or below the last level of the first row
  static constexpr Place empty = 0;
  using Fork = std::array<Place, 2>;

  explicit Table(Limits& limits) : scope(limits), forks_(1, limits), words_(1, limits) {}

  size_t size() const { return forks_.size(); }
  Fork fork(Place place) const { return forks_[place]; }
  void for_rows(Place place, auto visit) const {
    for (const mp_limb_t* row = &words_[place]; true;) {
      const int32_t signed_size = int32_t(*row >> 32);
      const mpz_t number = MPZ_ROINIT_N(const_cast<mp_limb_t*>(row + 1), signed_size);
      visit(Condition(*row & (last - 1)), number);
      if (*row & last) return;
      row += 1 + mpz_size(number);
    }
  }

  Place add_fork(Fork fork) {
    if (fork == Fork{empty, empty}) return empty;
    forks_.push_back(fork);
    return checked(forks_.size() - 1);
  }
  Place add_rows(const Sums& sums) {
    if (sums.terms().empty()) return empty;
    const Place place = checked(words_.size());
    for (const Sums::Term& term : sums.terms()) {
      const mpz_srcptr number = term.number.get_mpz_t();
      const uint32_t signed_size = mpz_sgn(number) * int32_t(mpz_size(number));
      const mp_limb_t mark = &term == &sums.terms().back() ? last : 0;
      words_.push_back(mp_limb_t(signed_size) << 32 | mark | term.condition);
      for (size_t at = 0; at < mpz_size(number); ++at) words_.push_back(mpz_getlimbn(number, at));
    }
    return place;
  }

  Vector<uint32_t> scope;  // the variables' ranks, the highest first
  Place root = empty;

 private:
  static_assert(sizeof(mp_limb_t) == 8);
  static constexpr mp_limb_t last = mp_limb_t(1) << 31;

  static Place checked(size_t place) { return place > UINT32_MAX ? throw OverLimit() : place; }

  Vector<Fork> forks_;
  // A row is a word with its number's signed size, whether it is the `last`, and its condition.
  // The number's limbs follow.
  Vector<mp_limb_t> words_;
};

}  // namespace checker
