// The trail, and unit propagation with two watched literals.
#include <algorithm>

#include "sat/solver.hpp"

namespace loenda {

Solver::Solver(const Formula& formula, Control& control, ProofWriter* writer,
               std::span<const ClauseId> ids)
    : control_(control),
      implications_(formula.num_vars()),
      watches_(formula.num_vars()),
      occurrences_(formula.num_vars()),
      learned_limit_(control.parameters.learned_clauses),
      values_(formula.num_vars()),
      assignments_(formula.num_vars()),
      model_(formula.model),
      has_model_(!formula.model.empty()),
      activity_(formula.num_vars()),
      active_(activity_),
      focused_(formula.num_vars()),
      phase_(formula.num_vars()),
      restarts_(control.parameters.restart_turn),
      distill_interval_(control.parameters.distillation),
      distill_after_(distill_interval_ ? distill_interval_ : unlimited),
      involvement_(formula.num_vars()),
      seen_(formula.num_vars()),
      shrinks_(control.parameters.shrinking),
      in_block_(formula.num_vars()) {
  model_.resize(formula.num_vars());
  trail_.reserve(formula.num_vars());
  if (writer)
    evidence_.reset(new Evidence{*writer, formula.origin, ByLit<ClauseId>(formula.num_vars()),
                                 std::vector<uint64_t>(formula.num_vars())});
  for (size_t at = 0; at < formula.clauses.size(); ++at)
    add_original(formula.clauses[at], writer ? ids[at] : 0);
  refuted_ = refuted_ || !set_units() || !propagate();
}

void Solver::add_original(const Clause& clause, ClauseId id) {
  control_.spend(4 * clause.size());
  if (clause.empty()) refuted_ = true;
  originals_.push_back(attach(clause, 0, id));
  if (clause.size() > 2)
    for (Lit lit : clause) occurrences_[lit].push_back(originals_.back());
}

void Solver::set_enabled(size_t index, const Clause& clause, bool enabled) {
  if (clause.size() > 2) {
    flags(originals_[index]) = enabled ? 0 : disabled;
  } else if (enabled) {
    attach(clause, 0);
  } else {
    for (int side : {0, 1}) {
      auto& implied = implications_[~clause[side]];
      control_.spend(implied.size() / 4);
      implied.erase(std::ranges::find(implied, clause[1 - side]));
    }
  }
}

// Stores a clause, and returns it as a reason for its first literal.
Solver::Reason Solver::attach(const Clause& clause, uint32_t glue, ClauseId id) {
  if (id && clause.size() <= 2) name(clause, id);
  if (clause.size() <= 1) {
    units_.insert(units_.end(), clause.begin(), clause.end());
    return no_reason;
  }
  if (clause.size() == 2) {
    implications_[~clause[0]].push_back(clause[1]);
    implications_[~clause[1]].push_back(clause[0]);
    return binary | clause[1].code;
  }
  const Ref ref = store(clause, glue, id);
  watch(ref);
  return ref;
}

Solver::Ref Solver::store(const Clause& clause, uint32_t glue, ClauseId id) {
  if (arena_.size() + clause.size() >= binary) throw OutOfMemory("too many clauses for the solver");
  const Ref ref = Ref(arena_.size());
  arena_.push_back({uint32_t(clause.size())});
  arena_.push_back({glue << glue_shift});
  arena_.insert(arena_.end(), clause.begin(), clause.end());
  if (id) arena_.push_back({id});
  return ref;
}

// For an implied clause that no conflict on the present trail gave. It is not propagated, but its
// watches are the literals that backtracking frees first.
void Solver::adopt_clause(Clause clause, uint32_t glue, ClauseId id) {
  std::ranges::sort(clause, std::greater(), [&](Lit lit) {
    return value(lit) < 0 ? assignments_[lit.var()].level : UINT32_MAX;
  });
  const Reason reason = attach(clause, glue, id);
  if (clause.size() <= 2) return;
  learned_.push_back(reason);
  flags(reason) |= used | distilled;
}

void Solver::watch(Ref ref) {
  const auto lits = literals(ref);
  watches_[lits[0]].push_back({lits[1], ref});
  watches_[lits[1]].push_back({lits[0], ref});
}

bool Solver::set_units() {
  for (; units_set_ < units_.size(); ++units_set_) {
    const Lit unit = units_[units_set_];
    if (value(unit) < 0) {
      if (evidence_) evidence_->failure = {{unit}, {evidence_->units[unit]}};
      return false;
    }
    if (value(unit) > 0) continue;
    assign(unit, no_reason);
    assignments_[unit.var()].level = 0;  // it holds everywhere, wherever it stands on the trail
  }
  return true;
}

bool Solver::assume(Lit lit) {
  open_level();
  conflict_ = {};
  if (refuted_) return false;
  if (value(lit) < 0) {
    if (evidence_) note_contradicted(~lit);
    return false;
  }
  if (value(lit) == 0) assign(lit, no_reason);
  return set_units() && propagate();
}

void Solver::fix(Lit lit, ClauseId id) {
  if (id) evidence_->units[lit] = id;
  units_.push_back(lit);
  refuted_ = refuted_ || !set_units() || !propagate();
}

void Solver::backtrack(uint32_t target) {
  if (target >= level()) return;
  const size_t size = levels_[target].trail_size;
  for (size_t at = size; at < trail_.size(); ++at) values_[trail_[at]] = values_[~trail_[at]] = 0;
  trail_.resize(size);
  propagated_ = size;
  agreed_ = std::min(agreed_, size);
  units_set_ = levels_[target].units_set;
  levels_.resize(target);
}

// False on a conflict, which is left in conflict_.
bool Solver::propagate() {
  const int8_t* const values = values_.data();
  uint64_t steps = 0;
  bool consistent = true;
  while (consistent && propagated_ < trail_.size()) {
    const Lit falsified = ~trail_[propagated_++];
    const auto& implied = implications_[~falsified];
    auto& watches = watches_[falsified];
    steps += 2 + implied.size() / 4 + watches.size();
    for (Lit lit : implied) {
      if (values[lit.code] > 0) continue;
      if (values[lit.code] < 0) {
        binary_conflict_[0] = falsified;
        binary_conflict_[1] = lit;
        conflict_ = binary_conflict_;
        if (evidence_) note_conflict();
        control_.spend(steps);
        return false;
      }
      assign(lit, binary | falsified.code);
    }

    Watch *kept = watches.data(), *next = kept, *const end = kept + watches.size();
    while (next != end) {
      const Watch current = *kept++ = *next++;
      if (values[current.blocker.code] > 0) continue;
      const auto lits = literals(current.ref);
      const Lit other{lits[0].code ^ lits[1].code ^ falsified.code};
      if (values[other.code] > 0) {
        kept[-1].blocker = other;
        continue;
      }
      size_t at = 2;
      while (at < lits.size() && values[lits[at].code] < 0) ++at;
      steps += at / 4;
      if (at < lits.size()) {
        lits[0] = other;
        lits[1] = lits[at];
        lits[at] = falsified;
        watches_[lits[1]].push_back({other, current.ref});
        --kept;
      } else if (flags(current.ref) & disabled) {
        continue;
      } else if (values[other.code] == 0) {
        assign(other, current.ref);
      } else {
        conflict_ = lits;
        consistent = false;
        while (next != end) *kept++ = *next++;
      }
    }
    watches.resize(size_t(kept - watches.data()));
  }
  if (!consistent && evidence_) note_conflict();
  searched_ += steps;
  control_.spend(steps);
  return consistent;
}

}  // namespace loenda
