// A set of rows of a truth table, in one register where the processor has a long one.
#pragma once

#include "base/bits.hpp"

namespace loenda {

template <size_t Words>
struct VectorOf {
  typedef uint64_t Type [[gnu::vector_size(8 * Words)]];
};

template <size_t Words>
struct alignas(8 * Words) Line {
  using Vector = typename VectorOf<Words>::Type;
  Vector words{};

  Line() = default;
  explicit Line(const Vector& vector) : words(vector) {}
  // Processors differ in how they would pass a Vector. With this, a Line is passed in memory.
  Line(const Line& other) : words(other.words) {}
  void operator=(const Line& other) { words = other.words; }
  static Line each(auto word) {
    Line line;
    for (size_t at = 0; at < Words; ++at) line.words[at] = word(at);
    return line;
  }

  Line operator|(const Line& other) const { return Line(words | other.words); }
  Line operator&(const Line& other) const { return Line(words & other.words); }
  Line operator^(const Line& other) const { return Line(words ^ other.words); }
  Line operator-(const Line& other) const { return Line(words & ~other.words); }
  // The set, or the empty one.
  Line only_if(bool condition) const { return Line(words & -uint64_t(condition)); }

  explicit operator bool() const {
    uint64_t any = 0;
    for (size_t at = 0; at < Words; ++at) any |= words[at];
    return any;
  }
  size_t size() const {
    size_t total = 0;
    for (size_t at = 0; at < Words; ++at) total += size_t(std::popcount(uint64_t(words[at])));
    return total;
  }
};

}  // namespace loenda
