// Exact signed integers. Most counts fit a machine word; only the others touch GMP.
#pragma once

#include <gmp.h>

#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace loenda {

static_assert(sizeof(mp_limb_t) == 8 && sizeof(long) == 8, "the kernel needs a 64-bit Unix");

// Comes before an operation of GMP's on long numbers, which needs a few times their size while it
// works. It throws std::bad_alloc where GMP would abort.
void try_scratch_space(size_t limbs);

class Number {
 public:
  Number(int64_t value = 0) : small_(value) { mpz_init(big_); }
  Number(const Number& other) : Number() { *this = other; }
  Number(Number&& other) noexcept
      : small_(other.small_),
        is_big_(std::exchange(other.is_big_, false)),
        reserved_(std::exchange(other.reserved_, 0)) {
    mpz_init(big_);
    mpz_swap(big_, other.big_);
  }
  ~Number() { mpz_clear(big_); }

  // Assignment keeps the limbs that are already allocated, so the search seldom calls malloc.
  Number& operator=(int64_t value) {
    small_ = value;
    is_big_ = false;
    return *this;
  }
  Number& operator=(const Number& other) {
    if (!other.is_big_) return *this = other.small_;
    reserve(other.limbs());
    mpz_set(big_, other.big_);
    is_big_ = true;
    return *this;
  }

  Number& operator=(Number&& other) noexcept {
    std::swap(small_, other.small_);
    std::swap(is_big_, other.is_big_);
    std::swap(reserved_, other.reserved_);
    mpz_swap(big_, other.big_);
    return *this;
  }

  Number& operator+=(const Number& other) {
    int64_t sum;
    if (is_big_ || other.is_big_ || __builtin_add_overflow(small_, other.small_, &sum))
      return add_big(other);
    return *this = sum;
  }
  Number& operator*=(const Number& other) {
    int64_t product;
    if (is_big_ || other.is_big_ || __builtin_mul_overflow(small_, other.small_, &product))
      return multiply_big(other);
    return *this = product;
  }
  // Adds the product of two other numbers.
  Number& add_product(const Number& first, const Number& second) {
    int64_t product, sum;
    if (is_big_ || first.is_big_ || second.is_big_ ||
        __builtin_mul_overflow(first.small_, second.small_, &product) ||
        __builtin_add_overflow(small_, product, &sum))
      return add_big_product(first, second);
    return *this = sum;
  }
  void shift_left(uint64_t bits);
  Number& divide_exactly(const Number& divisor) {
    if (is_big_ || divisor.is_big_ || divisor.small_ <= 0) return divide_big(divisor);
    return *this = small_ / divisor.small_;
  }
  static Number gcd(Number first, const Number& second);

  bool operator==(const Number& other) const;
  bool operator<(const Number& other) const {
    if (is_big_) return other.is_big_ ? mpz_cmp(big_, other.big_) < 0 : mpz_sgn(big_) < 0;
    return other.is_big_ ? mpz_sgn(other.big_) > 0 : small_ < other.small_;
  }
  bool is_zero() const { return !is_big_ && small_ == 0; }
  bool is_small() const { return !is_big_; }
  int64_t small() const { return small_; }
  size_t limbs() const { return is_big_ ? mpz_size(big_) : 1; }
  size_t bytes() const { return 8 * size_t(reserved_); }  // on the heap

  // The form in the cache: a signed number of limbs, 0 for a small number, and the words.
  int32_t signed_size() const { return is_big_ ? mpz_sgn(big_) * int32_t(mpz_size(big_)) : 0; }
  static size_t words_for(int32_t signed_size) { return signed_size ? std::abs(signed_size) : 1; }
  void store(uint64_t* words) const;
  void load(int32_t signed_size, const uint64_t* words);

  static Number from_limbs(const uint64_t* limbs, int64_t signed_size);
  static Number from_hex(const std::string& text);
  std::string hex() const;

 private:
  using Operation = void(mpz_ptr, mpz_srcptr, mpz_srcptr);

  // Every operation makes room first, and throws std::bad_alloc where GMP would abort.
  void reserve(size_t limbs) {
    if (limbs > reserved_) grow(limbs);
  }
  void grow(size_t limbs);
  void widen(size_t limbs);
  Number& apply(Operation operation, const Number& other);
  Number& add_big(const Number& other);
  Number& multiply_big(const Number& other);
  Number& add_big_product(const Number& first, const Number& second);
  mpz_srcptr view(mpz_ptr header, mp_limb_t& limb) const;
  Number& divide_big(const Number& divisor);
  Number& settle();

  int64_t small_;
  bool is_big_ = false;    // exactly when the value does not fit small_
  uint32_t reserved_ = 0;  // limbs
  mpz_t big_;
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
