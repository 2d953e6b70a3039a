// Reduced ordered binary decision diagrams (Bryant). Equal functions are the same node.
// Nodes are never freed, so a set of diagrams should not outlive its task.
//
// Threads work on extensions of one set, which none of them changes. An extension holds only the
// nodes that the set lacks, and the set absorbs those when all threads are done.
#pragma once

#include <cstdint>
#include <vector>

#include "base/control.hpp"
#include "base/large.hpp"

namespace loenda {

class Bdds {
 public:
  using Node = uint32_t;
  static constexpr Node never = 0, always = 1;
  struct TooLarge {};

  explicit Bdds(Control& control, const Bdds* base = nullptr);
  // Replaces the `condition` of each row, which is a node of the extension, by a node of this set.
  void absorb(const Bdds& extension, auto& rows) {
    const std::vector<Node> own = copy_nodes(extension);
    if (own.empty()) return;
    for (auto& row : rows)
      if (row.condition >= extension.first_) row.condition = own[row.condition - extension.first_];
  }
  // An operation throws TooLarge rather than go past the step count `limit`, or past `memory`.
  void allow(uint64_t limit, size_t memory) { limit_ = limit, memory_ = memory; }

  // The variable of the lowest level is on top.
  Node literal(uint32_t level, bool value) { return make(level, !value, value); }
  Node both(Node a, Node b) { return apply(never, a, b); }
  Node either(Node a, Node b) { return apply(always, a, b); }
  // Whether some value of the variable makes `node` true. No variable of `node` may be above it.
  Node exists(uint32_t level, Node node) {
    const Branching top = at(node);
    return top.level == level ? either(top.low, top.high) : node;
  }

  size_t bytes() const { return slots_.size() * bytes_per_slot; }

 private:
  struct Branching {
    uint32_t level;
    Node low, high;
    bool operator==(const Branching&) const = default;
  };
  struct Result {
    Node dominant, a, b, node;
  };
  static constexpr size_t bytes_per_slot = sizeof(Node) + (sizeof(Branching) + sizeof(Result)) / 2;

  // A conjunction or a disjunction, named by the constant that decides it.
  Node apply(Node dominant, Node a, Node b) {
    if (a == dominant || b == dominant) return dominant;
    if (a <= always || a == b) return b;
    if (b <= always) return a;
    return a < b ? combine(dominant, a, b) : combine(dominant, b, a);
  }
  Node combine(Node dominant, Node a, Node b);
  const Branching& at(Node node) const {
    return node < first_ ? base_->nodes_[node] : nodes_[node - first_];
  }
  const Result* recall(Node dominant, Node a, Node b) const;
  Node make(uint32_t level, Node low, Node high);
  Node find(const Branching& branching, uint32_t hash) const;  // or never
  void enter(size_t index, uint32_t hash);
  void grow();
  std::vector<Node> copy_nodes(const Bdds& extension);

  uint64_t limit_ = 0;
  size_t memory_ = 0;
  Control& control_;
  const Bdds* const base_;  // which is no extension itself
  const Node first_;        // the number of the first node that is not the base's
  Large<Branching> nodes_;
  // A hash table of the nodes. A slot is 0, or holds an index plus 1 and, in the bits that are
  // left, a part of the hash. So a search seldom has to look at a node that it does not want.
  Large<uint32_t> slots_;
  Large<Result> results_;  // recent ones, by hash
};

}  // namespace loenda
