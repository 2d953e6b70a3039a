#include "search/layout.hpp"

#include <algorithm>

#include "base/bits.hpp"

namespace loenda {
namespace {

// The member of a set that has the lowest rank.
size_t lowest(Shape::Set set, auto rank) {
  uint64_t best = UINT64_MAX;
  for_bits(set, [&](size_t var) { best = std::min(best, uint64_t(rank(var)) << 6 | var); });
  return best & 63;
}

LOENDA_COUNTS_BITS void choose_parts(const Shape& shape, size_t along, Layout& layout) noexcept {
  Shape::Set left = bit_at(shape.vars.size()) - 1;
  const auto assign = [&](Layout::List& list, size_t var) {
    list.vars[list.size++] = uint8_t(var);
    list.counted += shape.counted >> var & 1;
    left &= ~bit_at(var);
  };
  const auto counted_first = [&](Shape::Set set) {
    return set & shape.counted ? set & shape.counted : set;
  };
  for (auto* list : {&layout.along, &layout.loose, &layout.selecting})
    list->size = list->counted = 0;

  // A counted variable is loose only if no hidden one depends on its value, and it has no weight.
  Shape::Set candidates = left & ~shape.counted;
  for_bits(shape.weighted ? 0 : shape.counted, [&](size_t var) {
    if (!(shape.neighbours[var] & ~shape.counted)) candidates |= bit_at(var);
  });
  for (size_t columns = shape.vars.size(); candidates && columns > along; --columns) {
    const size_t var = lowest(counted_first(candidates), [&](size_t v) {
      return 256 * std::popcount(shape.neighbours[v] & candidates) + shape.load[v];
    });
    assign(layout.loose, var);
    candidates &= ~shape.neighbours[var];
    if (layout.loose.counted == Layout::most_loose) candidates &= ~shape.counted;
  }

  // The variables that strike out the most select the word, so that whole words fall away.
  while (left && layout.along.size < along)
    assign(layout.along, lowest(counted_first(left), [&](size_t v) { return shape.load[v]; }));
  Shape::Set earlier = 0;
  while (left) {
    const size_t var = lowest(counted_first(left), [&](size_t v) {
      return ~uint32_t(4 * std::popcount(shape.neighbours[v] & earlier) + shape.load[v]);
    });
    assign(layout.selecting, var);
    earlier |= bit_at(var);
  }
}

}  // namespace

void lay_out(const Shape& shape, size_t columns, Layout& layout) noexcept {
  choose_parts(shape, columns, layout);
}

}  // namespace loenda
