// Signed integers. Most counts fit a machine word; only the others touch GMP.
//
// A number is exact, unless it is made from one that was round()ed. Then it is a ball of that one's
// precision, so a count is rounded just if its weights are, and a method need not know.
#pragma once

#include <gmp.h>

#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/ball.hpp"

namespace loenda {

static_assert(sizeof(mp_limb_t) == 8 && sizeof(long) == 8, "the kernel needs a 64-bit Unix");

class Number {
 public:
  Number(int64_t value = 0) : small_(value) {}
  Number(const Number& other) : Number() { *this = other; }
  Number(Number&& other) noexcept
      : small_(other.small_),
        form_(std::exchange(other.form_, in_word)),
        big_(std::exchange(other.big_, {})) {}
  ~Number() {
    if (big_._mp_d) std::free(big_._mp_d);
  }

  // Assignment keeps the limbs that are already allocated, so the search seldom calls malloc.
  Number& operator=(int64_t value) {
    small_ = value;
    form_ = in_word;
    return *this;
  }
  Number& operator=(const Number& other) {
    return other.form_ == in_word ? *this = other.small_ : copy_big(other);
  }
  Number& operator=(Number&& other) noexcept {
    std::swap(small_, other.small_);
    std::swap(form_, other.form_);
    std::swap(big_, other.big_);
    return *this;
  }

  Number& operator+=(const Number& other) {
    int64_t sum;
    if (form_ || other.form_ || __builtin_add_overflow(small_, other.small_, &sum))
      return add_big(other);
    return *this = sum;
  }
  Number& operator*=(const Number& other) {
    int64_t product;
    if (form_ || other.form_ || __builtin_mul_overflow(small_, other.small_, &product))
      return multiply_big(other);
    return *this = product;
  }
  // Adds the product of two other numbers.
  Number& add_product(const Number& first, const Number& second) {
    int64_t product, sum;
    if (form_ || first.form_ || second.form_ ||
        __builtin_mul_overflow(first.small_, second.small_, &product) ||
        __builtin_add_overflow(small_, product, &sum))
      return add_big_product(first, second);
    return *this = sum;
  }
  void shift_left(uint64_t bits);
  // These two are for exact numbers.
  Number& divide_exactly(const Number& divisor) {
    if (form_ || divisor.form_ || divisor.small_ <= 0) return divide_big(divisor);
    return *this = small_ / divisor.small_;
  }
  static Number gcd(Number first, const Number& second);

  // These hold only if they do for the exact values, whatever rounding has hidden.
  bool operator==(const Number& other) const;
  bool operator<(const Number& other) const {
    return form_ || other.form_ ? is_less_big(other) : small_ < other.small_;
  }
  bool is_zero() const { return form_ == in_word && small_ == 0; }

  bool is_small() const { return form_ == in_word; }
  int64_t small() const { return small_; }
  size_t limbs() const { return form_ ? size_t(std::abs(big_._mp_size)) : 1; }
  size_t bytes() const { return 8 * size_t(big_._mp_alloc); }  // on the heap

  // Makes it a ball with a middle of so many limbs, unless it is 0.
  Number& round(size_t precision);
  size_t precision() const { return form_ == in_ball ? ball::precision(big_._mp_d) : 0; }
  // Its ball of this precision: its own, or one that is made in `room`.
  const ball::Word* as_ball(size_t precision, ball::Word* room) const;
  static Number from_ball(const ball::Word* words);

  // The form in the cache: a signed number of limbs, 0 for a small number, and the words.
  int32_t signed_size() const {
    return form_ == in_word ? 0 : big_._mp_size + (form_ == in_ball ? ball_mark : 0);
  }
  static size_t words_for(int32_t signed_size) {
    return signed_size ? std::abs(signed_size) & ~ball_mark : 1;
  }
  // The words are uint64_t or mp_limb_t, which on macOS are two types.
  void store(void* words) const;
  void load(int32_t signed_size, const void* words);

  static Number from_limbs(const mp_limb_t* limbs, int64_t signed_size);
  // A ball is written as middle~radius~exponent~precision, the last three in decimal.
  static Number from_hex(const std::string& text);
  std::string hex() const;

 private:
  // An exact number is in the word exactly when it fits there. So is a ball that is exactly 0.
  enum Form : uint8_t { in_word, in_limbs, in_ball };
  static constexpr int32_t ball_mark = 1 << 30;  // more than any number of limbs
  using Operation = void(mpz_ptr, mpz_srcptr, mpz_srcptr);

  // The limbs are ours. Every operation makes room first, so GMP never has to, and a failure is a
  // std::bad_alloc where GMP would abort.
  void reserve(size_t limbs) {
    if (limbs > size_t(big_._mp_alloc)) grow(limbs);
  }
  void grow(size_t limbs);
  void widen(size_t limbs);
  Number& copy_big(const Number& other);
  Number& apply(Operation operation, const Number& other);
  Number& add_big(const Number& other);
  Number& multiply_big(const Number& other);
  Number& add_big_product(const Number& first, const Number& second);
  bool is_less_big(const Number& other) const;
  mpz_srcptr view(mpz_ptr header, mp_limb_t& limb) const;
  Number& divide_big(const Number& divisor);
  Number& settle();

  Number& set_ball(const ball::Word* words);
  Number& add_ball(const ball::Word* term);
  Number& add_rounded(const Number& other);
  Number& multiply_rounded(const Number& other);
  Number& add_rounded_product(const Number& first, const Number& second);
  bool equals_rounded(const Number& other) const;
  static Number from_ball_text(const std::string& text);
  std::string ball_text() const;

  int64_t small_;
  Form form_ = in_word;
  __mpz_struct big_{};  // an integer, or the words of a ball
};

// A running product. Small factors are gathered into a word before they meet the long number, and
// that is set aside when it grows very long, which keeps the time from growing quadratically.
class Product {
 public:
  void reset(int64_t value) {
    word_ = value;
    rest_ = 1;
    parts_.clear();
  }
  void operator*=(const Number& factor) {
    int64_t product;
    if (!factor.is_small()) {
      rest_ *= factor;
    } else if (__builtin_mul_overflow(word_, factor.small(), &product)) {
      rest_ *= word_;
      word_ = factor.small();
    } else {
      word_ = product;
      return;
    }
    if (rest_.limbs() > 128) set_aside();
  }
  void shift_left(uint64_t bits) {
    if (bits < 62) *this *= int64_t(1) << bits;
    else rest_.shift_left(bits);
  }
  bool is_zero() const { return word_ == 0 || rest_.is_zero(); }
  const Number& value() {
    if (word_ != 1) rest_ *= word_;
    word_ = 1;
    for (; !parts_.empty(); parts_.pop_back()) rest_ *= parts_.back();
    return rest_;
  }
  size_t bytes() const;  // on the heap

 private:
  void set_aside();

  int64_t word_ = 1;
  Number rest_ = 1;
  std::vector<Number> parts_;  // the longest first
};

}  // namespace loenda
