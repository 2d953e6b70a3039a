#include "bdd/bdd.hpp"

#include <algorithm>

namespace loenda {
namespace {

uint32_t hash_of(uint64_t a, uint64_t b, uint64_t c) {
  constexpr uint64_t odd = 0x9e3779b97f4a7c15;
  return uint32_t((((a * odd + b) * odd + c) * odd) >> 32);
}

// The higher level of the two nodes, and their branches at that level.
struct Sides {
  Sides(const Bdds& bdds, Bdds::Node a, Bdds::Node b)
      : left(bdds.at(a)), right(bdds.at(b)), level(std::min(left.level, right.level)) {
    if (left.level != level) left.low = left.high = a;
    if (right.level != level) right.low = right.high = b;
  }
  Bdds::Branching left, right;
  uint32_t level;
};

}  // namespace

// An extension starts with some room for results, as it may do much work without making a node.
Bdds::Bdds(Control& control, const Bdds* base)
    : control_(control),
      base_(base),
      first_(base ? 2 * Node(base->nodes_.size()) : 0),
      slots_(base ? std::min<size_t>(base->slots_.size(), 1 << 15) : 8, 0),
      results_(slots_.size() / 2, Result{}) {
  if (!base) nodes_ = {{UINT32_MAX, never, never}};
}

inline const Bdds::Result* Bdds::recall(uint32_t name, Node a, Node b) const {
  const Result& known = results_[hash_of(name, a, b) & (results_.size() - 1)];
  return known.a == a && known.b == b && known.name == name ? &known : nullptr;
}

inline Bdds::Node Bdds::remember(const Result& result) {
  results_[hash_of(result.name, result.a, result.b) & (results_.size() - 1)] = result;
  return result.node;
}

// The recursion is as deep as the two diagrams have variables. `a` is the lower number.
Bdds::Node Bdds::combine(Node a, Node b) {
  control_.spend(3);
  const Sides sides(*this, a, b);
  const Result* known = recall(0, a, b);
  if (known || (b < first_ && (known = base_->recall(0, a, b)))) return known->node;
  if (control_.steps() >= limit_) throw TooLarge();

  const Node low = both(sides.left.low, sides.right.low);
  return remember({0, a, b, make(sides.level, low, both(sides.left.high, sides.right.high))});
}

Bdds::Node Bdds::exists(const Levels& levels, Node a, Node b) {
  if (a > b) std::swap(a, b);
  if (a == never || a == negated(b)) return never;
  const Sides sides(*this, a, b);
  if (sides.level >= levels.holds.size()) return both(a, b);
  control_.spend(3);
  if (const Result* known = recall(levels.name, a, b)) return known->node;
  if (control_.steps() >= limit_) throw TooLarge();

  const bool goes = levels.holds[sides.level];
  const Node low = exists(levels, sides.left.low, sides.right.low);
  const Node high = goes && low == always ? low : exists(levels, sides.left.high, sides.right.high);
  return remember({levels.name, a, b, goes ? either(low, high) : make(sides.level, low, high)});
}

Bdds::Node Bdds::make(uint32_t level, Node low, Node high) {
  if (low == high) return low;
  control_.spend(3);
  const Node sign = low & 1;
  const Branching branching{level, low ^ sign, high ^ sign};
  const uint32_t hash = hash_of(level, branching.low, branching.high);
  if (std::max(low, high) < first_)
    if (const Node old = base_->find(branching, hash)) return old ^ sign;
  if (const Node old = find(branching, hash)) return old ^ sign;
  if (2 * nodes_.size() >= slots_.size()) grow();
  enter(nodes_.size(), hash);
  nodes_.push_back(branching);
  return first_ + 2 * Node(nodes_.size() - 1) + sign;
}

inline Bdds::Node Bdds::find(const Branching& branching, uint32_t hash) const {
  const uint32_t mask = uint32_t(slots_.size() - 1), tag = hash & ~mask;
  for (size_t place = hash & mask; slots_[place]; place = (place + 1) & mask) {
    const uint32_t number = slots_[place] ^ tag;
    if (number <= mask && nodes_[number - 1] == branching) return first_ + 2 * (number - 1);
  }
  return never;
}

inline void Bdds::enter(size_t index, uint32_t hash) {
  const uint32_t mask = uint32_t(slots_.size() - 1);
  size_t place = hash & mask;
  while (slots_[place]) place = (place + 1) & mask;
  slots_[place] = (hash & ~mask) | uint32_t(index + 1);
}

void Bdds::grow() {
  if (3 * bytes() > memory_ || first_ + 2 * slots_.size() > UINT32_MAX) throw TooLarge();
  rehash(2 * slots_.size());
}

void Bdds::rehash(size_t slots) {
  slots_.assign(slots, 0);
  results_.assign(slots / 2, {});
  nodes_.reserve(slots / 2);
  const auto hash_at = [&](size_t index) {
    const auto& [level, low, high] = nodes_[std::min(index, nodes_.size() - 1)];
    return hash_of(level, low, high);
  };
  for (size_t index = base_ ? 0 : 1; index < nodes_.size(); ++index) {
    control_.spend(1);
    __builtin_prefetch(&slots_[hash_at(index + 16) & (slots_.size() - 1)]);
    enter(index, hash_at(index));
  }
}

void Bdds::keep(std::span<Node> roots) {
  control_.spend(nodes_.size());
  Large<Node> numbers(nodes_.size(), never);  // at first, whether the node is needed
  for (Node root : roots) numbers[root / 2] = always;
  for (size_t index = nodes_.size() - 1; index > 0; --index)
    if (numbers[index]) numbers[nodes_[index].low / 2] = numbers[nodes_[index].high / 2] = always;
  numbers[0] = never;
  size_t kept = 1;
  for (size_t index = 1; index < nodes_.size(); ++index) {
    if (!numbers[index]) continue;
    const auto [level, low, high] = nodes_[index];
    numbers[index] = 2 * Node(kept);
    nodes_[kept++] = {level, moved(numbers, low), moved(numbers, high)};
  }
  nodes_.resize(kept);
  for (Node& root : roots) root = moved(numbers, root);
  rehash(slots_.size());
}

// A node is younger than its branches, so those have been copied before it.
std::vector<Bdds::Node> Bdds::copy_nodes(const Bdds& extension) {
  std::vector<Node> own;
  own.reserve(extension.nodes_.size());
  const auto copy = [&](Node node) {
    return node < extension.first_ ? node : moved(own, node - extension.first_);
  };
  for (const auto& [level, low, high] : extension.nodes_)
    own.push_back(make(level, copy(low), copy(high)));
  return own;
}

}  // namespace loenda
