// The first stage of a proof. The ledger holds the formula as a checker will, in the input's
// numbers, and goes through the journal of the preprocessing that was kept. It finds the hints
// itself, so the passes need only say what they changed.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>

#include "sat/solver.hpp"

namespace loenda {

// A unit clause that has left the kernel's formula.
struct Fixed {
  Lit lit;
  ClauseId id;
  bool shown;
};

class Ledger {
 public:
  // `input` is as for Formula::from_dimacs. For `standard` SCPOG, which has no first stage, new
  // clauses are written as lemmas and none is deleted.
  Ledger(std::span<const int32_t> input, std::vector<Role> roles, bool standard,
         ProofWriter& writer, Control& control);

  // Afterwards the formula's origins are the checker's numbers, and its journal is gone.
  void replay(Formula& formula);
  // Shows the checker that these variables are defined, the easiest first.
  void define(const std::vector<Var>& vars);
  // Eliminates a variable that is not shown.
  void forget(Var var) { eliminate(var, {}, false); }
  // Whether the replay ended early, at the empty clause. Its solver may find that before the
  // passes.
  bool refuted() const { return refuted_; }
  // The ids of the clauses of the formula that was replayed.
  std::vector<ClauseId> ids(const Formula& formula);
  const std::vector<Fixed>& fixed() const { return fixed_; }
  const std::vector<Role>& roles() const { return roles_; }  // as the checker has them

 private:
  friend class Filling;
  using Slot = uint32_t;  // a place in entries_; they rise with the ids
  static constexpr Slot no_slot = UINT32_MAX;
  struct Entry {
    Clause clause;
    ClauseId id;
    uint32_t copies;     // in the kernel's formula; 0 once it is deleted
    uint32_t index = 0;  // among the clauses of whole_
    ClauseId taken = 0;  // by the refutation that begins with this id
  };
  // A solver for some clauses, with their variables numbered anew.
  struct Excerpt {
    Formula formula;
    std::vector<ClauseId> ids;
    std::unique_ptr<Solver> solver;
    size_t units_kept = 0;
  };

  static Clause implication(Lit from, Lit to) { return {std::min(~from, to), std::max(~from, to)}; }

  // ledger.cpp
  Slot find(const Clause& clause) const;
  Slot slot_of(const Clause& clause) const;
  const std::vector<Slot>& with(Lit lit);
  void enter(Clause clause, ClauseId id, uint32_t copies);
  void strike(Slot slot);
  ClauseId keep(const Clause& clause, std::span<const ClauseId> hints, uint32_t copies = 1);
  void write_deletion(ClauseId id, std::span<const ClauseId> hints);
  void drop(Slot slot, ClauseId subsumer);
  void apply(Change change, std::vector<Clause>& clauses);
  void shorten(const Clause& clause, const Clause& by);
  void normalize();
  void link_classes(const std::vector<Clause>& pairs);
  void merge(const std::vector<Clause>& pairs);
  void eliminate(Var var, std::vector<Slot> gate, bool gate_suffices);

  // extend.cpp
  Lit add_disjunction(const Clause& inputs);
  void drop_disjunction(Var var, Slot first);
  Lit add_sum(Lit first, Lit second);
  void uncount(const Cube& literals);
  void replace_parities(std::span<const Clause> lists);

  // filling.cpp
  void fill(std::span<const Clause> lists);

  // deduce.cpp
  Lit local(Excerpt& excerpt, Lit lit);
  void include(Excerpt& excerpt, const Clause& clause, ClauseId id);
  Excerpt& whole();
  void start_solver(Excerpt& excerpt);
  void keep_units();
  std::optional<std::vector<ClauseId>> prove(Excerpt& excerpt, const Clause& clause,
                                             uint64_t limit);
  std::vector<ClauseId> prove(const Clause& clause) { return *prove(whole(), clause, unlimited); }
  void adopt(const Clause& clause, std::span<const ClauseId> hints);
  void add(const Clause& clause);
  void imply(Lit cause, const Cube& effects);
  void remove(Slot slot);
  void refute(const std::vector<Clause>& struck, ClauseId first, bool alone);

  std::vector<Role> roles_;
  const bool standard_;
  ProofWriter& writer_;
  Control& control_;
  const Control::Hold hold_;
  std::vector<Entry> entries_;
  std::unordered_multimap<uint64_t, Slot> by_hash_;
  ByLit<std::vector<Slot>> occurrences_;  // may still hold deleted clauses
  std::vector<Slot> new_units_;           // since the last normalization
  ByLit<ClauseId> units_;                 // of the fixed literals
  std::vector<Fixed> fixed_;
  bool refuted_ = false;

  std::vector<Var> names_;          // the checker's number for each of the journal's
  std::vector<uint8_t> model_;      // empty until the journal gives one
  std::vector<Var> numbers_;        // in the latest excerpt that held each variable
  std::unique_ptr<Excerpt> whole_;  // of the whole formula, until the next normalization
};

}  // namespace loenda
