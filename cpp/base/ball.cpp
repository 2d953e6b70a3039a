// Balls of any precision and sign. Every result goes through pack(), the one place that rounds.
#include "base/ball.hpp"

#include <bit>
#include <cmath>
#include <span>
#include <vector>

#include "base/scratch.hpp"

namespace loenda::ball {
namespace {

using Limbs = std::span<const Word>;
constexpr int64_t radius_bits = 30;

// Zeroed words, which need the heap only at a high precision.
class Room {
 public:
  explicit Room(size_t size) : many_(size > few_.size() ? size : 0) {
    if (many_.empty()) std::fill_n(few_.data(), size, 0);
  }
  Word* data() { return many_.empty() ? few_.data() : many_.data(); }

 private:
  std::array<Word, 64> few_;
  std::vector<Word> many_;
};

int64_t bit_length(Limbs limbs) {
  while (!limbs.empty() && !limbs.back()) limbs = limbs.first(limbs.size() - 1);
  return limbs.empty() ? 0 : 64 * std::ssize(limbs) - std::countl_zero(limbs.back());
}

// Divides by 2^bits, which may be a fraction, and says whether that left a remainder.
bool shift_down(std::span<Word> target, Limbs limbs, int64_t bits) {
  const auto limb = [&](int64_t at) { return at >= 0 && at < std::ssize(limbs) ? limbs[at] : 0; };
  const int64_t whole = bits >> 6, rest = bits & 63;
  bool lost = limb(whole) & ((Word(1) << rest) - 1);
  for (int64_t at = 0; at < std::min<int64_t>(whole, std::ssize(limbs)); ++at)
    lost |= limbs[at] != 0;
  for (int64_t at = 0; at < std::ssize(target); ++at)
    target[at] = limb(whole + at) >> rest | limb(whole + at + 1) << (63 - rest) << 1;
  return lost;
}

// The same for a radius, rounded up. The result fits a word.
Word shift_radius(Limbs radius, int64_t bits) {
  Word shifted;
  const bool lost = shift_down({&shifted, 1}, radius, bits);
  return shifted + lost;
}

void pack(Word* target, size_t precision, bool negative, Limbs middle, Limbs radius,
          int64_t exponent) {
  int64_t bits = bit_length(middle) - 64 * int64_t(precision);
  if (const int64_t length = bit_length(radius)) bits = std::max(bits, length - radius_bits);
  const bool lost = shift_down({target + 2, precision}, middle, bits);
  target[0] = head(precision, negative, shift_radius(radius, bits) + lost);
  target[1] = Word(exponent + bits);
}

void copy(Word* target, const Word* ball) {
  if (target != ball) std::copy_n(ball, words(precision(ball)), target);
}

}  // namespace

bool is_positive(const Word* ball) {
  const Limbs limbs(middle(ball), precision(ball));
  return !is_negative(ball) && (bit_length(limbs) > 64 || limbs[0] > radius(ball));
}

void set(Word* target, size_t precision, const Word* limbs, int64_t size, Word radius) {
  if (precision == usual && size == 1 && *limbs && !radius) {
    const int zeros = std::countl_zero(*limbs);
    return fast::put(target, head(usual, false, 0), Word(-64 - zeros),
                     fast::Wide(*limbs << zeros) << 64);
  }
  pack(target, precision, size < 0, {limbs, size_t(std::abs(size))}, {&radius, 1}, 0);
}

void multiply_any(Word* target, const Word* first, const Word* second) {
  if (is_zero(first) || is_zero(second)) return copy(target, is_zero(first) ? first : second);
  const size_t size = precision(first);
  Room room(3 * size + 1);
  Word *const product = room.data(), *const error = product + 2 * size;
  const Scratch scratch(2 * size);
  mpn_mul_n(product, middle(first), middle(second), mp_size_t(size));
  error[size] = mpn_mul_1(error, middle(first), mp_size_t(size), radius(second));
  error[size] += mpn_addmul_1(error, middle(second), mp_size_t(size), radius(first));
  mpn_add_1(error, error, mp_size_t(size + 1), radius(first) * radius(second));
  pack(target, size, is_negative(first) != is_negative(second), {product, 2 * size},
       {error, size + 1}, exponent(first) + exponent(second));
}

void add_any(Word* target, const Word* first, const Word* second) {
  if (is_zero(first) || is_zero(second)) return copy(target, is_zero(first) ? second : first);
  if (exponent(first) < exponent(second)) std::swap(first, second);
  const size_t size = precision(first);
  const int64_t gap = exponent(first) - exponent(second);
  Room room(size + 1);
  Word* const sum = room.data();
  const Word other_radius = radius(second);
  const bool lost = shift_down({sum, size}, {middle(second), size}, gap);
  const Word error = radius(first) + shift_radius({&other_radius, 1}, gap) + lost;
  bool negative = is_negative(first);
  if (negative == is_negative(second)) {
    sum[size] = mpn_add_n(sum, sum, middle(first), mp_size_t(size));
  } else if (mpn_sub_n(sum, middle(first), sum, mp_size_t(size))) {
    mpn_neg(sum, sum, mp_size_t(size));
    negative = !negative;
  }
  pack(target, size, negative, {sum, size + 1}, {&error, 1}, exponent(first));
}

// With m >= 2^127 and a far smaller r, |2^255 / (m +- r) - 2^255 / m| is less than 3 r.
bool invert(Word* target, const Word* ball) {
  if (!fast::suits(ball, ball)) return false;
  const Word power[] = {0, 0, 0, Word(1) << 63};
  Word quotient[3], rest[2];
  mpn_tdiv_qr(quotient, rest, 0, power, 4, middle(ball), 2);
  const Word error = 3 * radius(ball) + 1;
  pack(target, usual, is_negative(ball), quotient, {&error, 1}, -255 - exponent(ball));
  return true;
}

// A double keeps the top 53 bits. The ball must not reach the point halfway to the next one.
std::optional<double> nearest_double(const Word* ball) {
  if (!fast::suits(ball, ball) || std::abs(exponent(ball) + 128) > 1000) return {};
  const fast::Wide half = fast::Wide(1) << 74, rest = fast::middle(ball) & (2 * half - 1);
  if ((rest > half ? rest - half : half - rest) <= radius(ball)) return {};
  const double value =
      std::ldexp(double((ball[3] >> 11) + (rest > half)), int(exponent(ball) + 75));
  return is_negative(ball) ? -value : value;
}

}  // namespace loenda::ball
