// A formula read as a network of constraints between pairs of finite-domain variables.
//
// Colourings, timetables and puzzles reach a counter as clauses, with a group of Boolean variables
// for each choice: one for each value, or the bits of its number. Here such a group is a block, and
// its values are the assignments that the clauses within it allow. No clause touches three blocks.
#pragma once

#include <array>
#include <optional>

#include "base/bits.hpp"
#include "base/formula.hpp"

namespace loenda {

using Domain = uint64_t;  // some of a block's values

struct Blocks {
  static constexpr size_t most = 128;
  uint64_t low = 0, high = 0;

  static Blocks of(size_t block, bool member = true) {
    const uint64_t bit = uint64_t(member) << (block & 63), is_high = -uint64_t(block >> 6);
    return {bit & ~is_high, bit & is_high};
  }
  explicit operator bool() const { return low | high; }
  bool has(size_t block) const { return (block < 64 ? low : high) >> (block & 63) & 1; }
  Blocks operator|(Blocks other) const { return {low | other.low, high | other.high}; }
  Blocks operator&(Blocks other) const { return {low & other.low, high & other.high}; }
  Blocks operator-(Blocks other) const { return {low & ~other.low, high & ~other.high}; }
  void operator|=(Blocks other) { low |= other.low, high |= other.high; }
  void operator-=(Blocks other) { *this = *this - other; }
  size_t first() const { return size_t(low ? std::countr_zero(low) : 64 + std::countr_zero(high)); }
  size_t size() const { return size_t(std::popcount(low) + std::popcount(high)); }
  void for_each(auto visit) const {
    for_bits(low, visit);
    for_bits(high, [&](size_t block) { visit(64 + block); });
  }
};

// All domains together are `width` planes: the nth plane holds the blocks that have their nth
// value.
struct Network {
  struct Value {
    Domain alike;  // the block's values that agree with it on the counted variables
    Number weight;
  };
  size_t size = 0, width = 0;
  Number factor;
  bool weighted = false, projected = false;  // the latter if some values are alike
  std::array<Blocks, Blocks::most> neighbours;
  std::array<uint32_t, Blocks::most + 1> first_value{};  // of each block, in `values`
  std::vector<Value> values;
  std::vector<Blocks> allowed;  // for each value, the planes of what goes with it

  size_t number_of_values(size_t block) const {
    return first_value[block + 1] - first_value[block];
  }
  // These two take the first value of a domain.
  const Value& value(size_t block, Domain domain) const { return values[number(block, domain)]; }
  const Blocks* beside(size_t block, Domain domain) const {
    return &allowed[number(block, domain) * width];
  }
  size_t number(size_t block, Domain domain) const {
    return first_value[block] + size_t(std::countr_zero(domain));
  }
  Domain domain(const Blocks* planes, size_t block) const {
    const auto half = block < 64 ? &Blocks::low : &Blocks::high;
    Domain found = 0;
    for (size_t at = width; at-- > 0;) found = 2 * found + (planes[at].*half >> (block & 63) & 1);
    return found;
  }
  // The open blocks that are connected to the first.
  Blocks component(Blocks open) const {
    Blocks rest = open - Blocks::of(open.first());
    for (Blocks front = open - rest; front && rest; rest -= front) {
      Blocks reached;
      front.for_each([&](size_t block) { reached |= neighbours[block]; });
      front = reached & rest;
    }
    return open - rest;
  }
  size_t bytes() const;
};

// A network with the count of a normalized formula, or none if its blocks are too many or too
// large.
std::optional<Network> as_network(const Formula& formula, Control& control);

}  // namespace loenda
