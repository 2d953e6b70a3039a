// The encoding is one-to-one: every field says where it ends.
#include "search/key.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace loenda {

inline void KeyWriter::begin(size_t words) {
  words_.resize(std::max(words_.size(), words));
  end_ = reinterpret_cast<uint8_t*>(words_.data());
}

inline Key KeyWriter::finish() {
  const size_t bytes = size_t(end_ - reinterpret_cast<uint8_t*>(words_.data()));
  std::memset(end_, 0, -bytes & 7);
  return {words_.data(), (bytes + 7) / 8};
}

// Seven bits to a byte; the eighth says that more follow.
inline void KeyWriter::put(uint32_t number) {
  for (; number >= 128; number >>= 7) *end_++ = uint8_t(number | 128);
  *end_++ = uint8_t(number);
}

// A dense set is a bitmap, and a sparse one a list of gaps.
void KeyWriter::put_set(std::span<const uint32_t> ascending) {
  if (ascending.empty()) return put(0);
  const uint32_t first = ascending.front(), bytes = (ascending.back() - first) / 8 + 1;
  if (bytes < ascending.size()) {
    put(2 * bytes + 1);
    put(first);
    std::memset(end_, 0, bytes);
    uint8_t* const bitmap = end_;
    uint32_t byte = 0, bits = 0;  // kept in registers: reading the last byte back would stall
    for (uint32_t item : ascending) {
      const uint32_t offset = item - first;
      bits = (offset / 8 == byte ? bits : 0) | 1u << (offset & 7);
      byte = offset / 8;
      bitmap[byte] = uint8_t(bits);
    }
    end_ += bytes;
  } else {
    put(2 * uint32_t(ascending.size()));
    uint32_t previous = 0;
    for (uint32_t item : ascending) put(item - std::exchange(previous, item));
  }
}

Key KeyWriter::write(const Component& component) {
  shortened_.resize(std::max(shortened_.size(), component.clauses.size() + 1));
  size_t size = 0;
  for (uint32_t entry : components_.entries(component)) {
    shortened_[size] = entry / 2;
    size += entry & 1;
  }
  begin(4 + component.vars.size() + size);
  put_set(components_.vars(component));
  put_set(std::span(shortened_).first(size));
  control_.spend(10 + (component.vars.size() + component.clauses.size()) / 4);
  return finish();
}

// It begins as if there were no variables, which no component can say.
Key KeyWriter::write(std::span<const uint32_t> numbers, std::span<const uint32_t> items,
                     std::span<const uint32_t> starts) {
  begin(4 + numbers.size() + items.size() + 2 * starts.size());
  put_set({});
  put(uint32_t(numbers.size()));
  for (uint32_t number : numbers) put(number);
  put(uint32_t(starts.size()));
  for (size_t at = 1; at < starts.size(); ++at)
    put_set(items.subspan(starts[at - 1], starts[at] - starts[at - 1]));
  return finish();
}

}  // namespace loenda
