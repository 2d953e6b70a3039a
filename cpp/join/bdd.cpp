#include "join/bdd.hpp"

#include <algorithm>

namespace loenda {
namespace {

size_t place_of(uint64_t a, uint64_t b, uint64_t c, size_t size) {
  constexpr uint64_t odd = 0x9e3779b97f4a7c15;
  return ((((a * odd + b) * odd + c) * odd) >> 32) & (size - 1);
}

}  // namespace

// An extension starts with some room for results, as it may do much work without making a node.
Bdds::Bdds(Control& control, const Bdds* base)
    : control_(control),
      base_(base),
      first_(base ? Node(base->nodes_.size()) : 0),
      slots_(base ? std::min<size_t>(base->slots_.size(), 1 << 15) : 8),
      results_(slots_.size() / 2) {
  if (!base) nodes_ = {{UINT32_MAX, never, never}, {UINT32_MAX, always, always}};
}

inline const Bdds::Result* Bdds::recall(Node dominant, Node a, Node b) const {
  const Result& known = results_[place_of(dominant, a, b, results_.size())];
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
  results_[place_of(dominant, a, b, results_.size())] = {dominant, a, b, node};
  return node;
}

Bdds::Node Bdds::make(uint32_t level, Node low, Node high) {
  if (low == high) return low;
  control_.spend(3);
  if (std::max(low, high) < first_)
    if (const Node old = base_->slots_[base_->slot({level, low, high})]; old != never) return old;
  if (2 * nodes_.size() >= slots_.size()) grow();
  Node& found = slots_[slot({level, low, high})];
  if (found == never) {
    found = first_ + Node(nodes_.size());
    nodes_.push_back({level, low, high});
  }
  return found;
}

size_t Bdds::slot(const Branching& branching) const {
  size_t place = place_of(branching.level, branching.low, branching.high, slots_.size());
  while (slots_[place] != never && nodes_[slots_[place] - first_] != branching)
    place = (place + 1) & (slots_.size() - 1);
  return place;
}

void Bdds::grow() {
  if (3 * bytes() > memory_ || first_ + slots_.size() > UINT32_MAX) throw TooLarge();
  slots_.assign(2 * slots_.size(), never);
  results_.assign(slots_.size() / 2, {});
  nodes_.reserve(slots_.size() / 2);
  for (Node node = std::max(first_, always + 1); node - first_ < nodes_.size(); ++node) {
    control_.spend(2);
    slots_[slot(at(node))] = node;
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
