// Splitting what is left of a component into parts that share no variable.
//
// Only original clauses link variables. A component lists its variables and its unsatisfied
// clauses in ascending order, so one pass over the parent's lists, with union-find, finds its
// children. The lists of all components on the search path live on three stacks.
//
// A gate whose output no other clause needs any more constrains nothing, so it is left out, and the
// gates of its inputs may follow. These are blocked clauses (Lagniez, Marquis and Biere).
#pragma once

#include "base/formula.hpp"

namespace loenda {

struct Component {
  struct Range {
    size_t begin = 0, end = 0;
    size_t size() const { return end - begin; }
  };
  Range vars, pairs, clauses;  // binary clauses are pairs
  uint32_t counted = 0;        // how many of its variables are
  bool filtered = true;        // or else it is a remainder
};

class Components {
 public:
  struct Pair {
    Lit first, second;
  };
  struct Mark {
    size_t vars, pairs, clauses;
  };

  Components(const Formula& formula, const ByLit<int8_t>& values, std::span<const Gate> gates,
             Control& control);

  const Component& whole() const { return whole_; }

  // Appends the parts of `parent` to `parts`, the smallest first. The assignment must be fully
  // propagated and free of conflict. Afterwards free() lists the variables that are in no part.
  void split(Component parent, std::vector<Component>& parts);
  // Instead of that: the open variables of `parent` as one part, with all its clauses, and none
  // free. It has no key and no table, and stays valid until the next call unless keep() is told.
  Component remainder(const Component& parent);
  void keep(const Component& remainder) { top_.vars = remainder.vars.end; }
  const std::vector<Var>& free() const { return free_; }

  // Frees the lists of all components that were made after the mark.
  Mark mark() const { return top_; }
  void release(Mark mark) { top_ = mark; }

  std::span<const Var> vars(const Component& c) const { return slice(vars_, c.vars); }
  std::span<const Pair> pairs(const Component& c) const { return slice(pairs_, c.pairs); }
  // An entry is twice the clause's number, plus 1 if it has lost a literal.
  std::span<const uint32_t> entries(const Component& c) const { return slice(entries_, c.clauses); }
  std::span<const Lit> literals(uint32_t entry) const {
    return {literals_.data() + starts_[entry / 2], literals_.data() + starts_[entry / 2 + 1]};
  }

  // In the clauses of the latest component that holds this literal; short ones count for more.
  uint32_t occurrences(Lit lit) const { return occurrences_[lit]; }

  size_t bytes() const {
    return 4 * vars_.capacity() + 8 * pairs_.capacity() + 4 * entries_.capacity();
  }

 private:
  template <class T>
  static std::span<const T> slice(const std::vector<T>& stack, Component::Range range) {
    return {stack.data() + range.begin, range.size()};
  }
  Var find(Var var);
  Var unite(Var root, Var var);
  void make_room(const Component& parent);
  Component filter(const Component& parent);
  void distribute(const Component& rest, std::span<Component> parts);

  const std::vector<Role>& roles_;
  const ByLit<int8_t>& values_;
  Control& control_;
  std::vector<Lit> literals_;  // of the long clauses, one after another
  std::vector<uint32_t> starts_;
  // The gates' clauses come last, binary ones too, and each before those of its inputs' gates.
  uint32_t first_gate_entry_;
  std::vector<Lit> outputs_;  // by clause, from there on

  std::vector<Var> vars_;
  std::vector<Pair> pairs_;
  std::vector<uint32_t> entries_;
  Mark top_;
  Component whole_;

  // A union-find forest in which no parent is above its child; later, each variable's part.
  std::vector<Var> parents_;
  ByLit<uint32_t> occurrences_;
  std::vector<Lit> open_;
  std::vector<Var> free_, anchors_;  // an anchor is an open variable of a clause
  std::vector<Pair> spare_pairs_;
  std::vector<uint32_t> spare_;
};

}  // namespace loenda
