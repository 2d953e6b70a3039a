// The numbers of a relation. They are many and about equally long, so they lie side by side in one
// block, where a Number each would cost an allocation each.
#pragma once

#include <algorithm>

#include "base/large.hpp"
#include "base/number.hpp"

namespace loenda {

class Numbers {
 public:
  // A number that is stored elsewhere. Its size is that in limbs, with the number's sign.
  struct View {
    const mp_limb_t* limbs;
    int64_t size;

    size_t length() const { return size_t(std::abs(size)); }
    int32_t node() const { return size ? int32_t(limbs[0]) : 0; }  // in a recording of a circuit
  };

  // For sums of terms that have at most so many limbs. It has room for `count` of them at first.
  Numbers(size_t limbs, size_t count) : stride_(stride_for(limbs)) { reserve(count + 1); }
  explicit Numbers(std::initializer_list<Number> numbers);
  static size_t bytes_for(size_t limbs, size_t count) { return 8 * stride_for(limbs) * count; }

  size_t size() const { return size_; }
  size_t longest() const { return longest_; }  // in limbs
  size_t bytes() const { return 8 * words_.size(); }
  View operator[](size_t at) const { return {slot(at) + 1, int64_t(*slot(at))}; }
  Number number(size_t at) const { return Number::from_limbs(slot(at) + 1, (*this)[at].size); }

  void push(View term) {
    mp_limb_t* const limbs = push_slot() + 1;
    for (size_t at = 0; at < term.length(); ++at) limbs[at] = term.limbs[at];
    set_size(limbs - 1, term.length(), term.size < 0);
  }
  void push_node(int32_t node) {
    const mp_limb_t limb = mp_limb_t(node);
    push({&limb, node != 0});
  }
  void push_product(View first, View second) { multiply(push_slot(), first, second); }
  void add(size_t at, View term);
  void add_product(size_t at, View first, View second) {
    multiply(slot(size_), first, second);
    add(at, (*this)[size_]);
  }

 private:
  // A slot has the size, the limbs, and one more for carries. The slot after the last is for
  // scratch.
  static size_t stride_for(size_t limbs) { return limbs + 2; }
  const mp_limb_t* slot(size_t at) const { return &words_[at * stride_]; }
  mp_limb_t* slot(size_t at) { return &words_[at * stride_]; }
  mp_limb_t* push_slot() {
    if ((size_ + 1) * stride_ == words_.size()) reserve(2 * (size_ + 1));
    return slot(size_++);
  }
  void set_size(mp_limb_t* target, size_t length, bool negative) {
    *target = negative ? -length : length;
    longest_ = std::max(longest_, length);
  }
  void reserve(size_t capacity);
  void multiply(mp_limb_t* target, View first, View second);

  size_t stride_, size_ = 0, longest_ = 0;
  Large<mp_limb_t> words_;
};

}  // namespace loenda
