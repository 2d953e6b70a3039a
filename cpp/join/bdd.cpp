#include "join/bdd.hpp"

#include <algorithm>

namespace loenda {
namespace {

size_t place_of(uint64_t a, uint64_t b, uint64_t c, size_t size) {
  constexpr uint64_t odd = 0x9e3779b97f4a7c15;
  return ((((a * odd + b) * odd + c) * odd) >> 32) & (size - 1);
}

}  // namespace

Bdds::Bdds(Control& control)
    : control_(control),
      nodes_{{UINT32_MAX, never, never}, {UINT32_MAX, always, always}},
      slots_(8),
      results_(4) {}

// The recursion is as deep as the two diagrams have variables.
Bdds::Node Bdds::combine(Node dominant, Node a, Node b) {
  control_.spend(3);
  const Result known = results_[place_of(dominant, a, b, results_.size())];
  if (known.a == a && known.b == b && known.dominant == dominant) return known.node;
  if (control_.steps() >= limit_) throw TooLarge();

  const uint32_t level = std::min(nodes_[a].level, nodes_[b].level);
  const auto sides = [&](Node node) {
    return nodes_[node].level == level ? nodes_[node] : Branching{level, node, node};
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
  if (2 * nodes_.size() >= slots_.size()) grow();
  Node& found = slot({level, low, high});
  if (found == never) {
    found = Node(nodes_.size());
    nodes_.push_back({level, low, high});
  }
  return found;
}

Bdds::Node& Bdds::slot(const Branching& branching) {
  size_t at = place_of(branching.level, branching.low, branching.high, slots_.size());
  while (slots_[at] != never && nodes_[slots_[at]] != branching)
    at = (at + 1) & (slots_.size() - 1);
  return slots_[at];
}

void Bdds::grow() {
  if (3 * bytes() > memory_ || slots_.size() > UINT32_MAX) throw TooLarge();
  slots_.assign(2 * slots_.size(), never);
  results_.assign(slots_.size() / 2, {});
  nodes_.reserve(slots_.size() / 2);
  for (Node node = always + 1; node < nodes_.size(); ++node) {
    control_.spend(2);
    slot(nodes_[node]) = node;
  }
}

}  // namespace loenda
