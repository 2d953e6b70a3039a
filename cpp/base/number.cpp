// The slow paths of an exact Number. Each ends in settle(), so equal values have equal forms.
#include "base/number.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>

#include "base/scratch.hpp"

namespace loenda {

void Number::grow(size_t limbs) {
  limbs += limbs / 8 + 1;
  void* const room = limbs < ball_mark ? std::realloc(big_._mp_d, 8 * limbs) : nullptr;
  if (!room) throw std::bad_alloc();
  big_._mp_d = static_cast<mp_limb_t*>(room);
  big_._mp_alloc = int(limbs);
}

Number& Number::copy_big(const Number& other) {
  if (this == &other) return *this;
  reserve(other.limbs());
  std::copy_n(other.big_._mp_d, other.limbs(), big_._mp_d);
  big_._mp_size = other.big_._mp_size;
  form_ = other.form_;
  return *this;
}

// Puts the value into big_, with room for so many limbs.
void Number::widen(size_t limbs) {
  reserve(limbs);
  if (!form_) mpz_set_si(&big_, small_);
}

Number& Number::settle() {
  form_ = mpz_fits_slong_p(&big_) ? in_word : in_limbs;
  if (!form_) small_ = mpz_get_si(&big_);
  return *this;
}

Number& Number::add_big(const Number& other) {
  if ((form_ | other.form_) & in_ball) return add_rounded(other);
  widen(std::max(limbs(), other.limbs()) + 1);
  if (other.form_) mpz_add(&big_, &big_, &other.big_);
  else if (other.small_ >= 0) mpz_add_ui(&big_, &big_, uint64_t(other.small_));
  else mpz_sub_ui(&big_, &big_, -uint64_t(other.small_));
  return settle();
}

Number& Number::multiply_big(const Number& other) {
  if ((form_ | other.form_) & in_ball) return multiply_rounded(other);
  widen(limbs() + other.limbs());
  if (!other.form_) {
    mpz_mul_si(&big_, &big_, other.small_);
  } else if (!form_) {
    mpz_mul_si(&big_, &other.big_, small_);
  } else {
    const Scratch scratch(limbs() + other.limbs());
    mpz_mul(&big_, &big_, &other.big_);
  }
  return settle();
}

void Number::shift_left(uint64_t bits) {
  if (form_ == in_ball) return void(big_._mp_d[1] += bits);
  widen(limbs() + bits / 64 + 1);
  mpz_mul_2exp(&big_, &big_, bits);
  settle();
}

// The value as GMP's operand. A small one is put into the arguments.
mpz_srcptr Number::view(mpz_ptr header, mp_limb_t& limb) const {
  if (form_) return &big_;
  limb = small_ < 0 ? -mp_limb_t(small_) : mp_limb_t(small_);
  return mpz_roinit_n(header, &limb, small_ < 0 ? -1 : 1);
}

Number& Number::add_big_product(const Number& first, const Number& second) {
  if ((form_ | first.form_ | second.form_) & in_ball) return add_rounded_product(first, second);
  widen(std::max(limbs(), first.limbs() + second.limbs()) + 1);
  const Scratch scratch(first.limbs() + second.limbs());
  mpz_t headers[2];
  mp_limb_t words[2];
  mpz_addmul(&big_, first.view(headers[0], words[0]), second.view(headers[1], words[1]));
  return settle();
}

Number& Number::apply(Operation operation, const Number& other) {
  if ((form_ | other.form_) & in_ball) throw std::invalid_argument("a number is rounded");
  widen(std::max(limbs(), other.limbs()) + 1);
  const Scratch scratch(limbs() + other.limbs());
  mpz_t header;
  mp_limb_t limb;
  operation(&big_, &big_, other.view(header, limb));
  return settle();
}

Number& Number::divide_big(const Number& divisor) {
  if (divisor.is_zero()) throw std::invalid_argument("division by zero");
  return apply(mpz_divexact, divisor);
}

Number Number::gcd(Number first, const Number& second) { return first.apply(mpz_gcd, second); }

bool Number::operator==(const Number& other) const {
  if ((form_ | other.form_) & in_ball) return equals_rounded(other);
  if (form_ != other.form_) return false;
  return form_ ? mpz_cmp(&big_, &other.big_) == 0 : small_ == other.small_;
}

bool Number::is_less_big(const Number& other) const {
  if ((form_ | other.form_) & in_ball) {
    Number gap = *this;
    (gap *= -1) += other;
    return gap.form_ == in_ball ? ball::is_positive(gap.big_._mp_d) : Number() < gap;
  }
  if (!form_) return mpz_sgn(&other.big_) > 0;
  return other.form_ ? mpz_cmp(&big_, &other.big_) < 0 : mpz_sgn(&big_) < 0;
}

void Number::store(void* words) const {
  if (form_) std::memcpy(words, big_._mp_d, 8 * limbs());
  else std::memcpy(words, &small_, 8);
}

void Number::load(int32_t signed_size, const void* words) {
  if (signed_size == 0) {
    std::memcpy(&small_, words, 8);
    form_ = in_word;
    return;
  }
  reserve(words_for(signed_size));
  std::memcpy(big_._mp_d, words, 8 * words_for(signed_size));
  form_ = signed_size > ball_mark ? in_ball : in_limbs;
  big_._mp_size = signed_size - (form_ == in_ball ? ball_mark : 0);
}

Number Number::from_limbs(const mp_limb_t* limbs, int64_t signed_size) {
  Number number;
  while (signed_size && !limbs[std::abs(signed_size) - 1]) signed_size -= signed_size < 0 ? -1 : 1;
  if (signed_size == 0) return number;
  number.load(int32_t(signed_size), limbs);
  return number.settle();
}

Number Number::from_hex(const std::string& text) {
  if (text.find('~') != text.npos) return from_ball_text(text);
  Number number;
  number.reserve(text.size() / 16 + 2);
  const Scratch scratch(text.size() / 16);
  if (mpz_set_str(&number.big_, text.c_str(), 16)) throw std::invalid_argument("not hexadecimal");
  number.settle();
  return number;
}

std::string Number::hex() const {
  if (form_ == in_ball) return ball_text();
  Number copy = *this;
  copy.widen(limbs());
  std::string text(mpz_sizeinbase(&copy.big_, 16) + 2, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), 16, &copy.big_)));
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
