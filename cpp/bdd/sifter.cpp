#include "bdd/sifter.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace loenda {

Sifter::Sifter(const Bdds& bdds, std::span<const Node> roots, uint32_t levels, Control& control)
    : control_(control), size_(bdds.size()), layers_(levels), order_(levels) {
  entries_.reserve(2 * size_);
  for (uint32_t index = 0; index < size_; ++index) {
    control_.spend(2);
    const auto [level, low, high] = bdds.at(2 * index);
    entries_.push_back({level, low, high, 0});
    ++entries_[low / 2].uses, ++entries_[high / 2].uses;
    if (index > 0) layers_[level].push_back(index);
  }
  for (Node root : roots) ++entries_[root / 2].uses;
  std::iota(order_.begin(), order_.end(), 0);
  for (uint32_t variable : order_)
    if (layers_[variable].size() > 1) waiting_.push_back(variable);
  std::ranges::stable_sort(waiting_, {}, [&](uint32_t var) { return layers_[var].size(); });
}

bool Sifter::run(uint64_t limit) {
  for (; !waiting_.empty() && control_.steps() < limit; waiting_.pop_back()) sift(waiting_.back());
  return waiting_.empty();
}

// The nearer end goes first. A way is given up once the nodes have grown by about 3%.
void Sifter::sift(uint32_t variable) {
  uint32_t level = uint32_t(std::ranges::find(order_, variable) - order_.begin()), best = level;
  const uint32_t start = level, last = uint32_t(order_.size() - 1);
  size_t fewest = size_;
  const auto step_to = [&](uint32_t end) { swap(level < end ? level++ : --level); };
  for (uint32_t end : {2 * start > last ? last : 0, 2 * start > last ? 0 : last}) {
    if (end == start) continue;
    while (level != start) step_to(start);
    for (size_t least = size_; level != end && size_ <= least + least / 32 + 2;) {
      step_to(end);
      least = std::min(least, size_);
      if (size_ < fewest) fewest = size_, best = level;
    }
  }
  while (level != best) step_to(best);
}

// Swaps the variables of this level and the next. Every entry keeps its function, so the levels
// above do not notice, and those below keep their entries.
void Sifter::swap(uint32_t level) {
  const uint32_t upper = order_[level], lower = order_[level + 1];
  std::swap(order_[level], order_[level + 1]);
  std::vector<uint32_t>&uppers = layers_[upper], &lowers = layers_[lower];
  control_.spend(1);
  if (lowers.empty()) return;
  const auto is_lower = [&](Node node) { return entries_[node / 2].variable == lower; };
  control_.spend(uppers.size() / 2);
  changing_.clear();
  std::erase_if(uppers, [&](uint32_t index) {
    const bool changes = is_lower(entries_[index].low) || is_lower(entries_[index].high);
    if (changes) changing_.push_back(index);
    return changes;
  });
  if (changing_.empty()) return;

  control_.spend(uppers.size() / 2 + lowers.size() / 2 + 4 * changing_.size());
  slots_.assign(std::bit_ceil(2 * uppers.size() + 4 * changing_.size()), 0);
  for (uint32_t index : uppers) slot(entries_[index].low, entries_[index].high) = index;
  const auto sides = [&](Node node) {
    Entry& entry = entries_[node / 2];
    --entry.uses;
    return entry.variable == lower ? std::pair(entry.low ^ (node & 1), entry.high ^ (node & 1))
                                   : std::pair(node, node);
  };
  for (uint32_t index : changing_) {
    const auto [low_low, low_high] = sides(entries_[index].low);
    const auto [high_low, high_high] = sides(entries_[index].high);
    const Node low = make(upper, low_low, high_low), high = make(upper, low_high, high_high);
    ++entries_[low / 2].uses, ++entries_[high / 2].uses;
    entries_[index] = {lower, low, high, entries_[index].uses};
  }
  size_ -= std::erase_if(lowers, [&](uint32_t index) {
    const Entry& entry = entries_[index];
    if (entry.uses > 0) return false;
    --entries_[entry.low / 2].uses, --entries_[entry.high / 2].uses;
    unused_.push_back(index);
    return true;
  });
  lowers.insert(lowers.end(), changing_.begin(), changing_.end());
}

inline Sifter::Node Sifter::make(uint32_t variable, Node low, Node high) {
  if (low == high) return low;
  const Node sign = low & 1;
  uint32_t& index = slot(low ^= sign, high ^= sign);
  if (index == 0) {
    if (unused_.empty()) unused_.push_back(uint32_t(entries_.size())), entries_.emplace_back();
    index = unused_.back();
    unused_.pop_back();
    entries_[index] = {variable, low, high, 0};
    ++entries_[low / 2].uses, ++entries_[high / 2].uses, ++size_;
    layers_[variable].push_back(index);
  }
  return 2 * index + sign;
}

inline uint32_t& Sifter::slot(Node low, Node high) {
  for (uint64_t place = ((uint64_t(low) << 32 | high) * 0x9e3779b97f4a7c15) >> 32;; ++place) {
    uint32_t& index = slots_[place & (slots_.size() - 1)];
    if (index == 0 || (entries_[index].low == low && entries_[index].high == high)) return index;
  }
}

void Sifter::copy(Bdds& bdds, std::span<Node> roots) const {
  Large<Node> numbers(entries_.size(), Bdds::never);
  for (uint32_t level = uint32_t(order_.size()); level-- > 0;)
    for (uint32_t index : layers_[order_[level]])
      numbers[index] = bdds.make(level, Bdds::moved(numbers, entries_[index].low),
                                 Bdds::moved(numbers, entries_[index].high));
  for (Node& root : roots) root = Bdds::moved(numbers, root);
}

}  // namespace loenda
