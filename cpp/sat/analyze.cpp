// Conflict analysis: the first unique implication point, then clause minimisation.
#include <algorithm>

#include "sat/solver.hpp"

namespace loenda {
namespace {

uint64_t level_bit(uint32_t level) { return uint64_t(1) << (level & 63); }

}  // namespace

void Solver::bump(Var var) {
  involvement_[var] += involvement_step_;
  if ((activity_[var] += activity_step_) > 1e100) {
    for (double& activity : activity_) activity *= 1e-100;
    activity_step_ *= 1e-100;
  }
  active_.increased(var);
  focus(var);
}

// A clause that takes part in a conflict is spared for a while, and its glue may have fallen.
void Solver::note_use(Ref ref) {
  flags(ref) |= used;
  if (glue(ref) <= 2) return;
  uint64_t levels[4] = {};
  for (Lit lit : literals(ref)) {
    const uint32_t level = assignments_[lit.var()].level;
    levels[level / 64 % 4] |= level ? level_bit(level) : 0;
  }
  uint32_t now = 0;
  for (uint64_t some : levels) now += some ? uint32_t(std::popcount(some)) : 0;
  if (now < glue(ref)) flags(ref) -= (glue(ref) - now) << glue_shift;
}

void Solver::fade() {
  if ((involvement_step_ *= 2) < 1e18f) return;
  for (float& involvement : involvement_)
    involvement = involvement < 1e9f ? 0 : involvement / involvement_step_;
  involvement_step_ = 1;
}

// Derives clause_ from conflict_: its first literal is the only one of the current level, and its
// second is of the next highest. False if the conflict has no literal of the current level.
bool Solver::analyze() {
  clause_.assign(1, no_lit);
  size_t open = 0;
  const auto meet = [&](Lit lit) {
    const Var var = lit.var();
    if (seen_[var] || assignments_[var].level == 0) return;
    seen_[var] = true;
    to_clear_.push_back(var);
    bump(var);
    if (assignments_[var].level == level()) ++open;
    else clause_.push_back(lit);
  };
  for (Lit lit : conflict_) meet(lit);
  const bool asserting = open > 0;
  for (size_t at = trail_.size(); open > 0;) {
    const Lit lit = trail_[--at];
    if (!seen_[lit.var()]) continue;
    if (--open == 0) {
      clause_[0] = ~lit;
    } else {
      const Reason reason = assignments_[lit.var()].reason;
      if (!(reason & binary)) note_use(reason);
      for_antecedents(lit.var(), meet);
    }
  }

  const auto level_of = [&](Lit lit) { return assignments_[lit.var()].level; };
  uint64_t levels = 0;
  for (size_t at = 1; at < clause_.size(); ++at) levels |= level_bit(level_of(clause_[at]));
  clause_.erase(std::remove_if(clause_.begin() + 1, clause_.end(),
                               [&](Lit lit) { return redundant(lit, levels); }),
                clause_.end());
  std::ranges::sort(clause_.begin() + 1, clause_.end(), std::greater(), level_of);
  if (shrinks_) shrink(levels);
  control_.spend(8 * to_clear_.size());
  for (Var var : to_clear_) seen_[var] = false;
  to_clear_.clear();

  glue_ = 1;
  for (size_t at = 1; at < clause_.size(); ++at)
    glue_ += at == 1 || level_of(clause_[at]) != level_of(clause_[at - 1]);
  activity_step_ /= 0.98;
  return asserting;
}

// Whether the other literals of the clause imply this one through the reasons on the trail.
bool Solver::redundant(Lit lit, uint64_t levels) {
  if (assignments_[lit.var()].reason == no_reason) return false;
  const size_t marked = to_clear_.size();
  bool implied = true;
  pending_.assign(1, lit.var());
  while (implied && !pending_.empty()) {
    const Var next = pending_.back();
    pending_.pop_back();
    for_antecedents(next, [&](Lit antecedent) {
      const Var var = antecedent.var();
      const Assignment& assignment = assignments_[var];
      if (seen_[var] || assignment.level == 0) return;
      if (assignment.reason == no_reason || !(level_bit(assignment.level) & levels)) {
        implied = false;
        return;
      }
      seen_[var] = true;
      to_clear_.push_back(var);
      pending_.push_back(var);
    });
  }
  if (implied) return true;
  for (size_t at = marked; at < to_clear_.size(); ++at) seen_[to_clear_[at]] = false;
  to_clear_.resize(marked);
  return false;
}

// Learns from conflict_. Above level `base` it also jumps back, though not below `base`, and
// asserts the clause.
void Solver::learn(uint32_t base) {
  ++conflicts_;
  ++control_.conflicts;
  if (!analyze()) return;
  const ClauseId id = evidence_ ? prove_learned() : 0;
  offer(clause_, glue_);
  const bool asserts = level() > base;
  if (asserts)
    retreat(std::max(base, clause_.size() > 1 ? assignments_[clause_[1].var()].level : 0));
  const Reason reason = attach(clause_, glue_, id);
  if (clause_.size() > 2) {
    learned_.push_back(reason);
    flags(reason) |= used;
  }
  if (!asserts) return;
  if (clause_.size() == 1) set_units();
  else assign(clause_[0], reason);
}

}  // namespace loenda
