// The tables that joins pass from bag to bag.
#pragma once

#include <array>
#include <bit>
#include <optional>

#include "bdd/bdd.hpp"
#include "join/numbers.hpp"

namespace loenda {

struct Relation {
  struct Row {
    uint64_t bits;         // a hidden variable's is 0
    Bdds::Node condition;  // on the hidden variables
    uint32_t value;        // rows may share one
  };
  // After a join, a row's value is the number of a pair of factors. They are multiplied only when
  // they are added up, so that the products need no room.
  struct Products {
    Large<std::array<uint32_t, 2>> pairs;
    Numbers seconds;
  };
  uint64_t scope;
  Large<Row> rows;
  Numbers values;
  std::optional<Products> products = {};

  Numbers::Length length() const {
    return products ? values.longest().times(products->seconds.longest()) : values.longest();
  }
  size_t bytes() const {
    return sizeof(Row) * rows.capacity() + values.bytes() +
           (products ? 8 * products->pairs.capacity() + products->seconds.bytes() : 0);
  }
};

// A relation in slices, one for each thread. A row's bits on `key` say which slice has it.
struct Sliced {
  uint64_t key;
  std::vector<Relation> slices;

  static size_t place(uint64_t bits, size_t count) {
    return (bits * 0x9e3779b97f4a7c15 >> 32) * count >> 32;
  }
  uint64_t scope() const { return slices[0].scope; }
  size_t rows() const {
    size_t sum = 0;
    for (const Relation& slice : slices) sum += slice.rows.size();
    return sum;
  }
  size_t bytes() const {
    size_t sum = 0;
    for (const Relation& slice : slices) sum += slice.bytes();
    return sum;
  }
};

// Numbers pairs of bits and a condition in the order in which they first come. Where the bits are
// few and there are no conditions, they index an array. Otherwise they are hashed.
class Numbering {
 public:
  static constexpr uint32_t none = UINT32_MAX;

  Numbering(size_t most, uint64_t scope, bool conditions) {
    if (!conditions && scope < 16 * most) direct_.assign(scope + 1, none);
    else slots_.resize(most + most / 2 + 2);
  }
  static size_t bytes_for(size_t most) { return 64 * most; }

  uint32_t size() const { return size_; }
  uint64_t eighths_per_row() const { return slots_.empty() ? 2 : 20; }  // of a step
  void prefetch(uint64_t bits, Bdds::Node condition = Bdds::always) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[home(bits, condition)]);
  }
  uint32_t find(uint64_t bits) { return number(bits, Bdds::always); }
  uint32_t add(uint64_t bits, Bdds::Node condition = Bdds::always) {
    uint32_t& found = number(bits, condition);
    const bool is_new = found == none;
    found = is_new ? size_ : found;
    size_ += is_new;
    return found;
  }

 private:
  struct Slot {
    uint64_t bits = 0;
    Bdds::Node condition = Bdds::never;
    uint32_t number = none;
  };
  size_t home(uint64_t bits, Bdds::Node condition) const {
    const uint64_t hash = bits * 0x9e3779b97f4a7c15 + condition * 0xc2b2ae3d27d4eb4f;
    return (hash >> 32) * slots_.size() >> 32;
  }
  uint32_t& number(uint64_t bits, Bdds::Node condition) {
    if (slots_.empty()) return direct_[bits];
    size_t at = home(bits, condition);
    while (slots_[at].number != none &&
           (slots_[at].bits != bits || slots_[at].condition != condition))
      at = at + 1 < slots_.size() ? at + 1 : 0;
    slots_[at].bits = bits;
    slots_[at].condition = condition;
    return slots_[at].number;
  }
  Large<uint32_t> direct_;
  Large<Slot> slots_;
  uint32_t size_ = 0;
};

}  // namespace loenda
