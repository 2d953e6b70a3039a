#include "join/numbers.hpp"

namespace loenda {

Numbers::Numbers(std::initializer_list<Number> numbers)
    : Numbers(std::ranges::max(numbers, {}, &Number::limbs).limbs(), numbers.size()) {
  for (const Number& number : numbers) {
    mp_limb_t* const target = push_slot();
    if (number.is_small()) target[1] = number < 0 ? -mp_limb_t(number.small()) : number.small();
    else number.store(target + 1);
    set_size(target, number.is_zero() ? 0 : number.limbs(), number < 0);
  }
}

void Numbers::reserve(size_t capacity) {
  Large<mp_limb_t> words(stride_ * capacity);
  std::copy_n(words_.data(), stride_ * size_, words.data());
  words_ = std::move(words);
}

void Numbers::multiply(mp_limb_t* target, View first, View second) {
  if (first.length() < second.length()) std::swap(first, second);
  if (second.size == 0) return set_size(target, 0, false);
  const size_t length = first.length() + second.length();
  if (second.length() == 1) {
    target[length] = mpn_mul_1(target + 1, first.limbs, mp_size_t(length - 1), second.limbs[0]);
  } else {
    try_scratch_space(length);
    mpn_mul(target + 1, first.limbs, std::abs(first.size), second.limbs, std::abs(second.size));
  }
  set_size(target, length - !target[length], (first.size < 0) != (second.size < 0));
}

void Numbers::add(size_t at, View term) {
  mp_limb_t *const target = slot(at), *const limbs = target + 1;
  View large = (*this)[at], small = term;
  const bool cancels = (large.size < 0) != (small.size < 0);
  if (large.length() != small.length()
          ? large.length() < small.length()
          : cancels && mpn_cmp(large.limbs, small.limbs, std::abs(small.size)) < 0)
    std::swap(large, small);
  size_t length = large.length();
  if (cancels) {
    mpn_sub(limbs, large.limbs, mp_size_t(length), small.limbs, std::abs(small.size));
    while (length > 0 && limbs[length - 1] == 0) --length;
  } else if (length == 1 && small.size) {
    const mp_limb_t first = *large.limbs, sum = first + *small.limbs;
    limbs[0] = sum;
    if (sum < first) limbs[length++] = 1;
  } else if (mpn_add(limbs, large.limbs, mp_size_t(length), small.limbs, std::abs(small.size))) {
    limbs[length++] = 1;
  }
  set_size(target, length, large.size < 0);
}

}  // namespace loenda
