// Clauses with occurrence lists, kept free of subsumption while clauses come and go.
#pragma once

#include "base/formula.hpp"

namespace loenda {

class ClauseSet {
 public:
  using Id = uint32_t;

  // Takes the formula's clauses, and notes in its journal what subsumption does to them.
  ClauseSet(Formula& formula, Control& control);
  std::vector<Clause> release();

  const Clause& operator[](Id id) const { return clauses_[id]; }
  const std::vector<Clause>& all() const { return clauses_; }
  const std::vector<Id>& with(Lit lit);
  uint32_t occurrences(Lit lit) const { return counts_[lit]; }
  bool refuted() const { return refuted_; }

  void add(Clause clause);  // unless an old clause subsumes it
  void remove(Id id);
  // Lets each new or shortened clause remove those that it subsumes, and shorten those that it
  // would subsume but for one opposite literal. Units propagate by that rule too.
  void subsume(uint64_t limit);

  // The variables whose clauses have changed. The caller empties it.
  std::vector<Var> touched;

 private:
  void insert(Clause clause);
  void shorten(Id id, Lit lit);
  bool subsumes(Id id, const Clause& other, Lit& opposite);

  Formula& formula_;
  Control& control_;
  std::vector<Clause> clauses_;       // a removed one is empty
  std::vector<uint64_t> signatures_;  // a bit for each variable, modulo 64
  ByLit<std::vector<Id>> lists_;      // may still hold removed clauses
  ByLit<uint32_t> counts_;
  std::vector<Id> queue_;
  bool refuted_ = false;
};

}  // namespace loenda
