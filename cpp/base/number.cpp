// The slow paths of Number. Each ends in settle(), so equal values have equal forms.
#include "base/number.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>

namespace loenda {
namespace {

// GMP aborts the process when an allocation fails. Its allocator is shared with whatever else in
// the process uses GMP, such as SWI-Prolog, so it is not replaced; the memory is tried out first.
void try_allocating(size_t limbs) {
  void* volatile trial = std::malloc(8 * limbs);
  if (!trial) throw std::bad_alloc();
  std::free(trial);
}

}  // namespace

void try_scratch_space(size_t limbs) {
  if (limbs > 256) try_allocating(12 * limbs);
}

void Number::grow(size_t limbs) {
  limbs += limbs / 8 + 1;
  if (limbs > INT32_MAX) throw std::bad_alloc();
  try_allocating(limbs + (limbs > 8192 ? 1 << 15 : 0));  // freeing may move malloc's thresholds
  mpz_realloc2(big_, 64 * limbs);
  reserved_ = uint32_t(limbs);
}

// Puts the value into big_, with room for so many limbs.
void Number::widen(size_t limbs) {
  reserve(limbs);
  if (!is_big_) mpz_set_si(big_, small_);
}

Number& Number::settle() {
  is_big_ = !mpz_fits_slong_p(big_);
  if (!is_big_) small_ = mpz_get_si(big_);
  return *this;
}

Number& Number::add_big(const Number& other) {
  widen(std::max(limbs(), other.limbs()) + 1);
  if (other.is_big_) mpz_add(big_, big_, other.big_);
  else if (other.small_ >= 0) mpz_add_ui(big_, big_, uint64_t(other.small_));
  else mpz_sub_ui(big_, big_, -uint64_t(other.small_));
  return settle();
}

Number& Number::multiply_big(const Number& other) {
  widen(limbs() + other.limbs());
  if (!other.is_big_) {
    mpz_mul_si(big_, big_, other.small_);
  } else if (!is_big_) {
    mpz_mul_si(big_, other.big_, small_);
  } else {
    try_scratch_space(limbs() + other.limbs());
    mpz_mul(big_, big_, other.big_);
  }
  return settle();
}

void Number::shift_left(uint64_t bits) {
  widen(limbs() + bits / 64 + 1);
  mpz_mul_2exp(big_, big_, bits);
  settle();
}

// The value as GMP's operand. A small one is put into the arguments.
mpz_srcptr Number::view(mpz_ptr header, mp_limb_t& limb) const {
  if (is_big_) return big_;
  limb = small_ < 0 ? -mp_limb_t(small_) : mp_limb_t(small_);
  return mpz_roinit_n(header, &limb, small_ < 0 ? -1 : 1);
}

Number& Number::add_big_product(const Number& first, const Number& second) {
  widen(std::max(limbs(), first.limbs() + second.limbs()) + 1);
  try_scratch_space(first.limbs() + second.limbs());
  mpz_t headers[2];
  mp_limb_t words[2];
  mpz_addmul(big_, first.view(headers[0], words[0]), second.view(headers[1], words[1]));
  return settle();
}

Number& Number::apply(Operation operation, const Number& other) {
  widen(std::max(limbs(), other.limbs()) + 1);
  try_scratch_space(limbs() + other.limbs());
  mpz_t header;
  mp_limb_t limb;
  operation(big_, big_, other.view(header, limb));
  return settle();
}

Number& Number::divide_big(const Number& divisor) {
  if (divisor.is_zero()) throw std::invalid_argument("division by zero");
  return apply(mpz_divexact, divisor);
}

Number Number::gcd(Number first, const Number& second) { return first.apply(mpz_gcd, second); }

bool Number::operator==(const Number& other) const {
  if (is_big_ != other.is_big_) return false;
  return is_big_ ? mpz_cmp(big_, other.big_) == 0 : small_ == other.small_;
}

void Number::store(uint64_t* words) const {
  if (is_big_) std::copy_n(mpz_limbs_read(big_), mpz_size(big_), words);
  else words[0] = uint64_t(small_);
}

void Number::load(int32_t signed_size, const uint64_t* words) {
  if (signed_size == 0) {
    *this = int64_t(words[0]);
    return;
  }
  reserve(words_for(signed_size));
  std::copy_n(words, std::abs(signed_size), mpz_limbs_write(big_, std::abs(signed_size)));
  mpz_limbs_finish(big_, signed_size);
  is_big_ = true;
}

Number Number::from_limbs(const uint64_t* limbs, int64_t signed_size) {
  Number number;
  if (signed_size == 0) return number;
  number.load(int32_t(signed_size), limbs);
  return number.settle();
}

Number Number::from_hex(const std::string& text) {
  Number number;
  number.reserve(text.size() / 16 + 2);
  try_scratch_space(text.size() / 16);
  if (mpz_set_str(number.big_, text.c_str(), 16)) throw std::invalid_argument("not hexadecimal");
  number.settle();
  return number;
}

std::string Number::hex() const {
  Number copy = *this;
  copy.widen(limbs());
  std::string text(mpz_sizeinbase(copy.big_, 16) + 2, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), 16, copy.big_)));
  return text;
}

// Parts of about equal length are multiplied, as in a binary counter.
void Product::set_aside() {
  while (!parts_.empty() && parts_.back().limbs() <= 2 * rest_.limbs()) {
    rest_ *= parts_.back();
    parts_.pop_back();
  }
  parts_.push_back(rest_);
  rest_ = 1;
}

size_t Product::bytes() const {
  size_t total = rest_.bytes();
  for (const Number& part : parts_) total += part.bytes();
  return total;
}

}  // namespace loenda
