// Conditions on hidden variables, as reduced ordered binary decision diagrams (Bryant). Equal
// conditions have the same number.
#pragma once

#include <algorithm>
#include <array>

#include "checker/limits.hpp"

namespace checker {

using Condition = uint32_t;
inline constexpr Condition never = 0, always = 1;

class Conditions {
 public:
  explicit Conditions(Limits& limits)
      : nodes_(2, Node{UINT32_MAX, {}}, limits),
        index_(16, limits),
        recent_(8, limits),
        limits_(limits) {}

  size_t size() const { return nodes_.size(); }
  // A variable is known by its rank, and the lowest rank is on top.
  Condition equals(uint32_t rank, bool value) { return number_of({rank, {!value, value}}); }
  Condition both(Condition a, Condition b) { return combine(a, b, never); }
  Condition either(Condition a, Condition b) { return combine(a, b, always); }
  // That some value of this variable meets the condition, which has none of a lower rank.
  Condition for_some(uint32_t rank, Condition a) {
    return either(given(a, rank, 0), given(a, rank, 1));
  }

 private:
  struct Node {
    uint32_t rank;
    std::array<Condition, 2> next;  // by the variable's value
    bool operator==(const Node&) const = default;
  };
  struct Outcome {
    Node question;  // the decisive constant, and the two operands
    Condition answer;
  };

  static size_t hash(Node node) {
    uint64_t mixed = node.rank;
    for (Condition next : node.next) mixed = (mixed ^ mixed >> 29 ^ next) * 0xbf58476d1ce4e5b9;
    return mixed >> 31;
  }
  Condition given(Condition a, uint32_t rank, bool value) const {
    return nodes_[a].rank == rank ? nodes_[a].next[value] : a;
  }

  // `decisive` is the operand that settles the result.
  Condition combine(Condition a, Condition b, Condition decisive) {
    if (a > b) std::swap(a, b);
    if (a == decisive || b == decisive) return decisive;
    return a <= always || a == b ? b : expand({decisive, {a, b}});
  }
  Condition expand(Node question) {
    limits_.spend(4);
    if (const Outcome& known = outcome(question); known.question == question) return known.answer;
    const auto [a, b] = question.next;
    Node node{std::min(nodes_[a].rank, nodes_[b].rank), {}};
    for (bool value : {false, true})
      node.next[value] =
          combine(given(a, node.rank, value), given(b, node.rank, value), question.rank);
    const Condition answer = number_of(node);
    outcome(question) = {question, answer};
    return answer;
  }
  Outcome& outcome(Node question) { return recent_[hash(question) & (recent_.size() - 1)]; }

  Condition number_of(Node node) {
    if (node.next[0] == node.next[1]) return node.next[0];
    if (2 * nodes_.size() >= index_.size()) grow();
    Condition& number = slot(node);
    if (number == never) {
      nodes_.push_back(node);
      number = nodes_.size() - 1;
    }
    return number;
  }
  // Where the index has this node, or would have it.
  Condition& slot(Node node) {
    for (size_t at = hash(node);; ++at) {
      Condition& number = index_[at & (index_.size() - 1)];
      if (number == never || nodes_[number] == node) return number;
    }
  }
  void grow() {
    if (nodes_.size() >= 1 << 30) throw OverLimit();
    index_.assign(2 * index_.size(), never);
    recent_.assign(index_.size() / 2, {});
    for (Condition number = always + 1; number < nodes_.size(); ++number) {
      limits_.spend(4);
      slot(nodes_[number]) = number;
    }
  }

  Vector<Node> nodes_;
  Vector<Condition> index_;
  Vector<Outcome> recent_;
  Limits& limits_;
};

}  // namespace checker
