// Rounded numbers that carry their own error: ball arithmetic, as in Johansson's Arb (2017).
//
// A ball stands for some number within radius * 2^exponent of +-middle * 2^exponent. The middle has
// `precision` limbs, and the exponent 64 bits, so nothing overflows or underflows.
//
// Why the exact count lies in the ball that a count gives. Let x = a + s and y = b + t, where a and
// b are middles and |s| and |t| are at most the radii r and q. Then
//
//   |(x + y) - (a + b)| <= r + q        and        |x y - a b| <= r |b| + q |a| + r q.
//
// Each operation works out a + b or a b in integers, and cuts that down to the precision. Its
// radius is the right-hand side, rounded up, and one more if the cut dropped a bit that was set. So
// if the operands' balls hold their numbers, the result's holds its own. The weights' balls do, and
// a count is made of sums and products alone. That needs nothing of the method, of the order of its
// operations or of the signs, and no floating-point hardware takes part.
//
// A ball is kept in words: a head with the radius, the sign and the precision; the exponent; and
// the middle. The middle's top bit is set, unless the radius has reached 30 bits or both are 0.
#pragma once

#include <gmp.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

namespace loenda::ball {

using Word = mp_limb_t;  // on macOS, that is not uint64_t

// The precision that has fast paths. It serves up to 24 digits.
inline constexpr size_t usual = 2;
inline constexpr Word sign_bit = Word(1) << 32;

constexpr size_t words(size_t precision) { return precision + 2; }
constexpr Word head(size_t precision, bool negative, Word radius) {
  return Word(precision) << 33 | Word(negative) << 32 | radius;
}
inline size_t precision(const Word* ball) { return ball[0] >> 33; }
inline bool is_negative(const Word* ball) { return ball[0] & sign_bit; }  // of the middle
inline Word radius(const Word* ball) { return uint32_t(ball[0]); }
inline int64_t exponent(const Word* ball) { return int64_t(ball[1]); }
inline const Word* middle(const Word* ball) { return ball + 2; }
// Whether it is exactly 0.
inline bool is_zero(const Word* ball) { return !ball[precision(ball) + 1] && !radius(ball); }
// Whether all of it is above 0.
bool is_positive(const Word* ball);

// An integer of so many limbs, with the sign of `size`, give or take `radius`.
void set(Word* target, size_t precision, const Word* limbs, int64_t size, Word radius = 0);
// The operands have one precision, and the target may be either of them.
void multiply_any(Word* target, const Word* first, const Word* second);
void add_any(Word* target, const Word* first, const Word* second);

// These two are for the usual precision. The first says false if the ball is too wide.
bool invert(Word* target, const Word* ball);
// The double that is nearest to all of the ball, if there is one and it is far from underflowing.
std::optional<double> nearest_double(const Word* ball);

namespace fast {

__extension__ using Wide = unsigned __int128;

// The usual precision, top bits that are set, and radii of at most 28 bits.
inline bool suits(const Word* first, const Word* second) {
  return ((first[0] | second[0]) & ~sign_bit) >> 28 == head(usual, false, 0) >> 28 &&
         (first[3] & second[3]) >> 63;
}
inline Wide middle(const Word* ball) { return Wide(ball[3]) << 64 | ball[2]; }
inline Word shifted_up(Word radius, unsigned bits) {
  return (radius + (Word(1) << bits) - 1) >> bits;
}
inline void put(Word* target, Word head, Word exponent, Wide middle) {
  target[0] = head, target[1] = exponent, target[2] = Word(middle), target[3] = Word(middle >> 64);
}

}  // namespace fast

[[gnu::always_inline]] inline void multiply(Word* target, const Word* first, const Word* second) {
  using fast::Wide;
  if (!fast::suits(first, second)) [[unlikely]]
    return multiply_any(target, first, second);
  const Wide lowest = Wide(first[2]) * second[2];
  const Wide inner = Wide(first[2]) * second[3] + Word(lowest >> 64);
  const Wide outer = Wide(first[3]) * second[2] + Word(inner);
  const Wide top = Wide(first[3]) * second[3] + Word(inner >> 64) + Word(outer >> 64);
  const Word shift = ~Word(top >> 64) >> 63, next = Word(outer);
  // A middle and its radius together are less than (its top 32 bits + 2) * 2^96.
  const Word spread =
      radius(first) * ((second[3] >> 32) + 2) + radius(second) * ((first[3] >> 32) + 2);
  const Word error = fast::shifted_up(spread << shift, 32) + ((next << shift | Word(lowest)) != 0);
  const Word high = Word(top >> 64) << shift | (Word(top) >> 63 & shift);
  const Word low = Word(top) << shift | (next >> 63 & shift);
  fast::put(target, head(usual, false, error) | ((first[0] ^ second[0]) & sign_bit),
            first[1] + second[1] + 128 - shift, Wide(high) << 64 | low);
}

[[gnu::always_inline]] inline void add(Word* target, const Word* first, const Word* second) {
  using fast::Wide;
  if (!fast::suits(first, second) || (first[0] ^ second[0]) & sign_bit) [[unlikely]]
    return add_any(target, first, second);
  const bool in_order = exponent(first) >= exponent(second);
  const Word *const large = in_order ? first : second, *const small = in_order ? second : first;
  const Word gap = large[1] - small[1];
  if (gap >= 128) [[unlikely]]  // all of the small one is less than 2 units
    return fast::put(target, large[0] + 2, large[1], fast::middle(large));
  const Wide term = fast::middle(small) >> gap, sum = fast::middle(large) + term;
  const Word carry = sum < term, low = Word(sum), high = Word(sum >> 64);
  const Word error = radius(large) +
                     fast::shifted_up(radius(small), unsigned(std::min<Word>(gap, 32))) +
                     (term << gap != fast::middle(small)) + (low & carry);
  fast::put(target, head(usual, is_negative(large), (error + carry) >> carry), large[1] + carry,
            Wide(high >> carry | carry << 63) << 64 | low >> carry | (high & carry) << 63);
}

}  // namespace loenda::ball
