// Reduced ordered binary decision diagrams (Bryant). Equal functions are the same node, and a
// function shares its nodes with its negation (Brace, Rudell and Bryant). Only keep() frees nodes.
//
// Threads work on extensions of one set, which none of them changes. An extension holds only the
// nodes that the set lacks, and the set absorbs those when all threads are done.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "base/large.hpp"

namespace loenda {

class Bdds {
 public:
  using Node = uint32_t;  // twice an index, plus 1 if negated; higher than the nodes below it
  static constexpr Node never = 0, always = 1;
  struct TooLarge {};
  struct Branching {
    uint32_t level;  // a constant's is below all others
    Node low, high;
    bool operator==(const Branching&) const = default;
  };
  // A set of variables. Results are remembered under its name, which is not 0.
  struct Levels {
    uint32_t name;
    std::vector<uint8_t> holds;  // by level, as far as the last that it holds
  };

  explicit Bdds(Control& control, const Bdds* base = nullptr);
  // Replaces the `condition` of each row, which is a node of the extension, by a node of this set.
  void absorb(const Bdds& extension, auto& rows) {
    const std::vector<Node> own = copy_nodes(extension);
    if (own.empty()) return;
    for (auto& row : rows)
      if (row.condition >= extension.first_)
        row.condition = moved(own, row.condition - extension.first_);
  }
  // An operation throws TooLarge rather than go past the step count `limit`, or past `memory`.
  // Trying it again repeats little.
  void allow(uint64_t limit, size_t memory) { limit_ = limit, memory_ = memory; }

  // The variable of the lowest level is on top.
  Node literal(uint32_t level, bool value) { return make(level, !value, value); }
  Node make(uint32_t level, Node low, Node high);  // both lie below the level
  static Node negated(Node node, bool negate = true) { return node ^ Node(negate); }
  Node both(Node a, Node b) {
    if (a > b) std::swap(a, b);
    if (a == never || a == negated(b)) return never;
    return a == always || a == b ? b : combine(a, b);
  }
  Node either(Node a, Node b) { return negated(both(negated(a), negated(b))); }
  // Whether some value of the variable makes `node` true. No variable of `node` may be above it.
  Node exists(uint32_t level, Node node) {
    const Branching top = at(node);
    return top.level == level ? either(top.low, top.high) : node;
  }
  // Whether some values of these variables make both nodes true.
  Node exists(const Levels& levels, Node a, Node b);

  Branching at(Node node) const {
    const Branching& own = node < first_ ? base_->nodes_[node / 2] : nodes_[(node - first_) / 2];
    return {own.level, own.low ^ (node & 1), own.high ^ (node & 1)};
  }
  // The new number of a node, given those of the nodes that are not negated.
  static Node moved(std::span<const Node> numbers, Node node) {
    return numbers[node / 2] ^ (node & 1);
  }
  // Frees all but these diagrams, and gives them their new numbers. Not for an extension.
  void keep(std::span<Node> roots);

  size_t size() const { return nodes_.size(); }
  size_t room() const { return results_.size(); }  // for nodes, and for results
  void grow();                                     // doubles it
  size_t bytes() const { return slots_.size() * bytes_per_slot; }

 private:
  struct Result {
    uint32_t name;  // of the quantified variables, or 0
    Node a, b, node;
  };
  static constexpr size_t bytes_per_slot = sizeof(Node) + (sizeof(Branching) + sizeof(Result)) / 2;

  Node combine(Node a, Node b);
  const Result* recall(uint32_t name, Node a, Node b) const;
  Node remember(const Result& result);
  Node find(const Branching& branching, uint32_t hash) const;  // or never
  void enter(size_t index, uint32_t hash);
  void rehash(size_t slots);
  std::vector<Node> copy_nodes(const Bdds& extension);

  uint64_t limit_ = 0;
  size_t memory_ = 0;
  Control& control_;
  const Bdds* const base_;  // which is no extension itself
  const Node first_;        // the number of the first node that is not the base's
  Large<Branching> nodes_;  // the low branch is never negated
  // A hash table of the nodes. A slot is 0, or holds an index plus 1 and, in the bits that are
  // left, a part of the hash. So a search seldom has to look at a node that it does not want.
  Large<uint32_t> slots_;
  Large<Result> results_;  // recent ones, by hash
};

}  // namespace loenda
