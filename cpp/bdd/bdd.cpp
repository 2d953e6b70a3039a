#include "bdd/bdd.hpp"

#include <algorithm>

namespace loenda {
namespace {

uint32_t hash_of(uint64_t a, uint64_t b, uint64_t c) {
  constexpr uint64_t odd = 0x9e3779b97f4a7c15;
  return uint32_t((((a * odd + b) * odd + c) * odd) >> 32);
}

}  // namespace

// An extension starts with some room for results, as it may do much work without making a node.
Bdds::Bdds(Control& control, const Bdds* base)
    : control_(control),
      base_(base),
      first_(base ? Node(base->nodes_.size()) : 0),
      slots_(base ? std::min<size_t>(base->slots_.size(), 1 << 15) : 8, 0),
      results_(slots_.size() / 2, Result{}) {
  if (!base) nodes_ = {{UINT32_MAX, never, never}, {UINT32_MAX, always, always}};
}

inline const Bdds::Result* Bdds::recall(Node dominant, Node a, Node b) const {
  const Result& known = results_[hash_of(dominant, a, b) & (results_.size() - 1)];
  return known.a == a && known.b == b && known.dominant == dominant ? &known : nullptr;
}

// The recursion is as deep as the two diagrams have variables. `a` is the lower number.
Bdds::Node Bdds::combine(Node dominant, Node a, Node b) {
  control_.spend(3);
  const Result* known = recall(dominant, a, b);
  if (known || (b < first_ && (known = base_->recall(dominant, a, b)))) return known->node;
  if (control_.steps() >= limit_) throw TooLarge();

  const uint32_t level = std::min(at(a).level, at(b).level);
  const auto sides = [&](Node node) {
    return at(node).level == level ? at(node) : Branching{level, node, node};
  };
  const Branching left = sides(a), right = sides(b);
  const Node low = apply(dominant, left.low, right.low);
  const Node node = make(level, low, apply(dominant, left.high, right.high));
  results_[hash_of(dominant, a, b) & (results_.size() - 1)] = {dominant, a, b, node};
  return node;
}

Bdds::Node Bdds::make(uint32_t level, Node low, Node high) {
  if (low == high) return low;
  control_.spend(3);
  const uint32_t hash = hash_of(level, low, high);
  if (std::max(low, high) < first_)
    if (const Node old = base_->find({level, low, high}, hash)) return old;
  if (const Node old = find({level, low, high}, hash)) return old;
  if (2 * nodes_.size() >= slots_.size()) grow();
  enter(nodes_.size(), hash);
  nodes_.push_back({level, low, high});
  return first_ + Node(nodes_.size() - 1);
}

inline Bdds::Node Bdds::find(const Branching& branching, uint32_t hash) const {
  const uint32_t mask = uint32_t(slots_.size() - 1), tag = hash & ~mask;
  for (size_t place = hash & mask; slots_[place]; place = (place + 1) & mask) {
    const uint32_t number = slots_[place] ^ tag;
    if (number <= mask && nodes_[number - 1] == branching) return first_ + number - 1;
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
  if (3 * bytes() > memory_ || first_ + slots_.size() > UINT32_MAX) throw TooLarge();
  slots_.assign(2 * slots_.size(), 0);
  results_.assign(slots_.size() / 2, {});
  nodes_.reserve(slots_.size() / 2);
  const auto hash_at = [&](size_t index) {
    const auto& [level, low, high] = nodes_[std::min(index, nodes_.size() - 1)];
    return hash_of(level, low, high);
  };
  for (size_t index = base_ ? 0 : always + 1; index < nodes_.size(); ++index) {
    control_.spend(1);
    __builtin_prefetch(&slots_[hash_at(index + 16) & (slots_.size() - 1)]);
    enter(index, hash_at(index));
  }
}

// A node is younger than its branches, so those have been copied before it.
std::vector<Bdds::Node> Bdds::copy_nodes(const Bdds& extension) {
  std::vector<Node> own;
  own.reserve(extension.nodes_.size());
  const auto copy = [&](Node node) {
    return node < extension.first_ ? node : own[node - extension.first_];
  };
  for (const auto& [level, low, high] : extension.nodes_)
    own.push_back(make(level, copy(low), copy(high)));
  return own;
}

}  // namespace loenda
