// Conditions on variables, as reduced ordered binary decision diagrams (Bryant). Equal conditions
// have the same number. It is twice the place of a node, plus 1 if that is negated.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "checker/limits.hpp"

namespace checker {

using Condition = uint32_t;
inline constexpr Condition never = 0, always = 1;

inline Condition opposite(Condition a) { return a ^ 1; }

class Conditions {
 public:
  explicit Conditions(Limits& limits)
      : nodes_(1, Node{UINT32_MAX, {}}, limits),
        index_(16, limits),
        recent_(8, limits),
        limits_(limits) {}

  // A variable is known by its rank, and the lowest rank is on top.
  uint32_t top(Condition a) const { return nodes_[a / 2].rank; }
  Condition equals(uint32_t rank, bool value) { return number_of({rank, {!value, value}}); }
  // For a condition that has no variable of a lower rank.
  Condition given(Condition a, uint32_t rank, bool value) const {
    return top(a) == rank ? nodes_[a / 2].next[value] ^ a % 2 : a;
  }

  Condition both(Condition a, Condition b) { return for_some({}, 0, a, b); }
  Condition either(Condition a, Condition b) { return opposite(both(opposite(a), opposite(b))); }
  // That some values meet both conditions, for the variables whose entry by rank is this `mark`.
  // The variables of one mark must always be the same.
  Condition for_some(std::span<const uint32_t> marks, uint32_t mark, Condition a, Condition b) {
    if (a > b) std::swap(a, b);
    if (a == never || a == opposite(b)) return never;
    if (mark != 0 && std::min(top(a), top(b)) >= marks.size()) mark = 0;
    return mark == 0 && (a == always || a == b) ? b : expand(marks, {mark, {a, b}});
  }

 private:
  static constexpr size_t most_depth = 20'000;  // of the recursion

  struct Node {
    uint32_t rank;
    std::array<Condition, 2> next;  // by the variable's value; the first is not negated
    bool operator==(const Node&) const = default;
  };
  struct Outcome {
    Node question;  // the mark, and the two operands
    Condition answer;
  };

  static size_t hash(Node node) {
    uint64_t mixed = node.rank * 0x9e3779b97f4a7c15;
    for (Condition next : node.next) mixed = (mixed ^ mixed >> 29 ^ next) * 0xbf58476d1ce4e5b9;
    return mixed >> 31;
  }

  Condition expand(std::span<const uint32_t> marks, Node question) {
    limits_.spend(4);
    if (const Outcome& known = outcome(question); known.question == question) return known.answer;
    if (++depth_ > most_depth) throw OverLimit();
    const Condition a = question.next[0], b = question.next[1];
    const uint32_t mark = question.rank, rank = std::min(top(a), top(b));
    const auto side = [&](bool value) {
      return for_some(marks, mark, given(a, rank, value), given(b, rank, value));
    };
    const bool goes = mark != 0 && marks[rank] == mark;
    const Condition low = side(false), high = goes && low == always ? low : side(true);
    const Condition answer = goes ? either(low, high) : number_of({rank, {low, high}});
    --depth_;
    outcome(question) = {question, answer};
    return answer;
  }
  Outcome& outcome(Node question) { return recent_[hash(question) & (recent_.size() - 1)]; }

  Condition number_of(Node node) {
    if (node.next[0] == node.next[1]) return node.next[0];
    const bool is_negated = node.next[0] % 2;
    for (Condition& next : node.next) next ^= is_negated;
    if (2 * nodes_.size() >= index_.size()) grow();
    uint32_t& place = slot(node);
    if (place == 0) {
      nodes_.push_back(node);
      place = nodes_.size() - 1;
    }
    return 2 * place + is_negated;
  }
  // Where the index has this node, or would have it.
  uint32_t& slot(Node node) {
    for (size_t at = hash(node);; ++at) {
      uint32_t& place = index_[at & (index_.size() - 1)];
      if (place == 0 || nodes_[place] == node) return place;
    }
  }
  void grow() {
    if (nodes_.size() >= 1 << 29) throw OverLimit();
    index_.assign(2 * index_.size(), 0);
    recent_.assign(index_.size() / 2, {});
    for (uint32_t place = 1; place < nodes_.size(); ++place) {
      limits_.spend(4);
      slot(nodes_[place]) = place;
    }
  }

  Vector<Node> nodes_;
  Vector<uint32_t> index_;
  Vector<Outcome> recent_;
  size_t depth_ = 0;
  Limits& limits_;
};

}  // namespace checker
