// A clause-learning SAT solver that answers many related questions cheaply.
//
// The caller assumes literals, one decision level each, and asks satisfy() whether they extend to
// a model. The solver keeps the last model that it found and repairs it, so an easy question costs
// about as much as the number of variables that have to change. It never undoes an assumption: a
// learned clause that would jump below the assumptions is asserted on the level of the last one.
// That can delay an implication of a learned clause, but never one of an original clause.
#pragma once

#include <memory>
#include <span>
#include <unordered_map>

#include "base/formula.hpp"
#include "base/heap.hpp"
#include "sat/exchange.hpp"
#include "sat/proof_writer.hpp"
#include "sat/restarts.hpp"

namespace loenda {

enum class Answer { satisfiable, unsatisfiable, unknown };

class Solver {
 public:
  // With a `writer`, it proves each clause that it learns from the formula's, which have these
  // `ids`.
  Solver(const Formula& formula, Control& control, ProofWriter* writer = nullptr,
         std::span<const ClauseId> ids = {});
  Solver(const Solver&) = delete;

  // propagate.cpp
  int8_t value(Lit lit) const { return values_[lit]; }  // 1 true, -1 false, 0 unassigned
  bool assigned(Var var) const { return values_[Lit::of(var, true)] != 0; }
  const ByLit<int8_t>& values() const { return values_; }
  const std::vector<Lit>& trail() const { return trail_; }
  uint32_t level() const { return uint32_t(levels_.size()); }
  bool refuted() const { return refuted_; }
  // Opens a level, sets `lit` and propagates. After false, backtrack before anything else.
  bool assume(Lit lit);
  void backtrack(uint32_t level);
  // On level 0: sets a literal that the formula implies.
  void fix(Lit lit, ClauseId id = 0);

  // For a solver that has learned nothing, on level 0: edit the original clauses.
  void add_original(const Clause& clause, ClauseId id = 0);
  void set_enabled(size_t index, const Clause& clause, bool enabled);

  // satisfy.cpp
  // Whether the assumptions extend to a model; unknown once the step count reaches `limit`.
  // After unsatisfiable, backtrack before anything else. Unless `adopt` is false, a model that
  // is found replaces the kept one.
  Answer satisfy(uint64_t limit = unlimited, bool adopt = true);
  // Like assume(), but it learns from a conflict.
  bool assume_and_learn(Lit lit);
  // satisfy() with one more assumption, which is then taken back.
  Answer satisfy_with(Lit lit, uint64_t limit, bool adopt = true);
  bool in_model(Lit lit) const { return model_[lit.var()] == lit.positive(); }
  const std::vector<uint8_t>& model() const { return model_; }
  bool has_model() const { return has_model_; }
  const std::vector<Var>& flipped() const { return flipped_; }  // by the last adopted model

  // analyze.cpp
  // How often a variable took part in recent conflicts. fade() halves all of these.
  float involvement(Var var) const { return involvement_[var] / involvement_step_; }
  void fade();

  // explain.cpp, for a solver with a writer
  // Starts on the hints of a step. The false literals that its clause has so far need no proof.
  void begin_step(const Step& step);
  // Adds the hints that make a literal of the trail true. The decisions that they rest on, and the
  // literals of levels 1 to `given`, are negated and added to the clause.
  void justify(Lit goal, uint32_t given, Step& step);
  // The same for the conflict behind the last false or unsatisfiable.
  void justify_failure(uint32_t given, Step& step);
  // Like assume(), for a solver that does not learn, and a literal whose negation fails by
  // propagation. With a writer, the literal gets a reason.
  bool infer(Lit lit);

  // trade.cpp, for a solver without a writer
  void join(Exchange& exchange);
  // Posts the best clauses that it has learned since the last time, and takes up the others'.
  void trade();

  uint64_t conflicts() const { return conflicts_; }
  size_t bytes() const {
    return 8 * arena_.capacity() + 24 * learned_.size() +
           (evidence_ ? 48 * evidence_->pairs.size() : 0);
  }

 private:
  // A clause of three or more literals is a Ref into the arena: its size, its flags, then its
  // literals, of which the first two are watched, and under a proof its id. A binary clause is a
  // pair of implications.
  using Ref = uint32_t;
  static constexpr uint32_t header = 2, glue_shift = 4;
  static constexpr uint32_t used = 1, used_before = 2, disabled = 4, distilled = 8;
  std::span<Lit> literals(Ref ref) { return {&arena_[ref + header], arena_[ref].code}; }
  ClauseId id(Ref ref) { return arena_[ref + header + arena_[ref].code].code; }
  uint32_t& flags(Ref ref) { return arena_[ref + 1].code; }
  uint32_t glue(Ref ref) { return flags(ref) >> glue_shift; }

  // A reason is a Ref, or `binary` plus the code of a binary clause's false literal.
  using Reason = uint32_t;
  static constexpr Reason binary = 1u << 31, no_reason = UINT32_MAX;

  struct Watch {
    Lit blocker;
    Ref ref;
  };
  struct Assignment {
    uint32_t level;
    Reason reason;
  };
  struct Level {
    size_t trail_size, units_set;
  };
  struct Shortened {
    Ref ref;
    Clause clause;
    ClauseId id = 0;
  };
  struct Evidence {
    ProofWriter& writer;
    std::span<const Var> origin;
    ByLit<ClauseId> units;
    std::vector<uint64_t> met;  // the last step that dealt with each variable
    std::unordered_map<uint64_t, ClauseId> pairs = {};
    size_t units_proved = 0;  // on the trail
    uint64_t step = 0;
    Step failure = {};  // false literals, and the one clause that they contradict
    Step learned = {};
    std::vector<Ref> inferred = {};  // reasons at the end of the arena, which nothing watches
    std::vector<std::pair<Lit, bool>> pending = {};  // with whether its antecedents are done
  };

  // propagate.cpp
  void assign(Lit lit, Reason reason) {
    values_[lit] = 1;
    values_[~lit] = -1;
    assignments_[lit.var()] = {level(), reason};
    trail_.push_back(lit);
  }
  void open_level() { levels_.push_back({trail_.size(), units_set_}); }
  bool set_units();
  bool propagate();
  Ref store(const Clause& clause, uint32_t glue, ClauseId id);
  Reason attach(const Clause& clause, uint32_t glue, ClauseId id = 0);
  void adopt_clause(Clause clause, uint32_t glue, ClauseId id);
  void watch(Ref ref);

  // Visits the false literals of the clause that implied `var`.
  void for_antecedents(Var var, auto visit) {
    const Reason reason = assignments_[var].reason;
    if (reason & binary) return visit(Lit{reason & ~binary});
    control_.spend(literals(reason).size());
    for (Lit lit : literals(reason))
      if (lit.var() != var) visit(lit);
  }

  // analyze.cpp
  bool analyze();
  bool redundant(Lit lit, uint64_t levels);
  void bump(Var var);
  void note_use(Ref ref);
  void learn(uint32_t base);

  // explain.cpp
  void name(const Clause& clause, ClauseId id);
  ClauseId reason_id(Lit lit);
  void note_conflict();
  void note_contradicted(Lit lit);
  void prove_units();
  ClauseId prove_learned();

  // shrink.cpp
  void shrink(uint64_t levels);
  Lit dominator(std::span<const Lit> block, uint32_t level, uint64_t levels);

  // reduce.cpp
  void reduce(uint64_t call_conflicts);

  // distill.cpp
  void distill();
  std::vector<Shortened> shorten_learned(std::vector<Shortened> clauses, uint64_t limit);
  Clause blamed(Lit failed);

  // trade.cpp
  void offer(const Clause& clause, uint32_t glue);

  // satisfy.cpp
  void focus(Var var);
  Lit next_active();
  Lit next_repair(size_t& checked);
  void retreat(uint32_t level);
  void adopt_model();
  bool model_extends_trail();

  Control& control_;
  bool refuted_ = false;
  uint64_t conflicts_ = 0;

  std::vector<Lit> arena_;
  std::vector<Ref> originals_, learned_;
  ByLit<std::vector<Lit>> implications_;
  ByLit<std::vector<Watch>> watches_;    // the clauses to visit when this literal becomes false
  ByLit<std::vector<Ref>> occurrences_;  // in long original clauses
  std::vector<Lit> units_;               // learned above level 0, so set again after backtracking
  size_t units_set_ = 0;
  size_t learned_limit_;

  ByLit<int8_t> values_;
  std::vector<Assignment> assignments_;
  std::vector<Lit> trail_;
  std::vector<Level> levels_;
  size_t propagated_ = 0;
  std::span<Lit> conflict_;
  Lit binary_conflict_[2];

  std::vector<uint8_t> model_;  // satisfies all original clauses, once has_model_
  bool has_model_;
  size_t agreed_ = 0;  // the model is known to agree with this much of the trail
  std::vector<Var> flipped_;

  std::vector<double> activity_;
  double activity_step_ = 1;
  Heap active_;                    // the unassigned variables in focus
  std::vector<uint64_t> focused_;  // the last call in which a variable came into focus
  uint64_t call_ = 0;
  std::vector<uint8_t> phase_;
  Restarts restarts_;
  const uint64_t distill_interval_;  // in conflicts
  uint64_t distill_after_;
  uint64_t searched_ = 0, distilled_at_ = 0;  // steps of propagation, and those until the last time
  std::vector<float> involvement_;
  float involvement_step_ = 1;

  Clause clause_;  // the clause being learned
  uint32_t glue_ = 0;
  std::vector<uint8_t> seen_;
  std::vector<Var> to_clear_, pending_;
  const bool shrinks_;
  std::vector<uint64_t> in_block_;  // the last block that held each variable
  uint64_t block_ = 0;

  Exchange* exchange_ = nullptr;
  uint32_t traded_glue_ = 0;  // the highest; 0 if it does not trade
  uint64_t place_in_exchange_ = 0;
  Exchange::News news_;

  std::unique_ptr<Evidence> evidence_;  // only under a proof
};

}  // namespace loenda
