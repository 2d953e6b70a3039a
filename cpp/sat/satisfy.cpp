// The search for a model, as a repair of the last one.
//
// Lay the trail over the kept model. Only a clause with a literal that the trail has flipped can
// be false now, so only those are checked, and each false one is mended by a decision. Variables
// that meet a conflict come into focus, and are decided first, by activity: a hard question thus
// turns into ordinary conflict-driven search over the part of the formula that makes it hard.
#include <algorithm>

#include "sat/solver.hpp"

namespace loenda {

void Solver::focus(Var var) {
  if (focused_[var] == call_) return;
  focused_[var] = call_;
  if (has_model_) phase_[var] = model_[var];
  if (!assigned(var)) active_.insert(var);
}

// Backtracks within a call, saving phases.
void Solver::retreat(uint32_t target) {
  if (target >= level()) return;
  for (size_t at = levels_[target].trail_size; at < trail_.size(); ++at) {
    const Var var = trail_[at].var();
    if (focused_[var] != call_) continue;
    phase_[var] = trail_[at].positive();
    active_.insert(var);
  }
  backtrack(target);
}

Lit Solver::next_active() {
  while (!active_.empty()) {
    control_.spend(4);
    if (const Var var = active_.pop(); !assigned(var)) return Lit::of(var, phase_[var]);
  }
  return no_lit;
}

// A literal that mends a false clause. Binary clauses need no look: they are propagated.
Lit Solver::next_repair(size_t& checked) {
  for (; checked < trail_.size(); ++checked) {
    if (in_model(trail_[checked])) continue;
    const auto& weakened = occurrences_[~trail_[checked]];
    control_.spend(weakened.size());
    for (Ref ref : weakened) {
      const auto lits = literals(ref);
      const auto holds = [&](Lit lit) { return value(lit) ? value(lit) > 0 : in_model(lit); };
      if (std::ranges::any_of(lits, holds)) continue;
      const auto damage = [&](Lit lit) {
        return value(lit) ? SIZE_MAX : occurrences_[~lit].size() + implications_[lit].size();
      };
      return std::ranges::min(lits, {}, damage);
    }
  }
  return no_lit;
}

void Solver::adopt_model() {
  flipped_.clear();
  for (; agreed_ < trail_.size(); ++agreed_) {
    const Lit lit = trail_[agreed_];
    if (in_model(lit)) continue;
    model_[lit.var()] = lit.positive();
    flipped_.push_back(lit.var());
  }
  has_model_ = true;
}

// Whether the kept model agrees with the trail, and satisfies the long original clauses.
bool Solver::model_extends_trail() {
  const auto is_true = [&](Lit lit) { return in_model(lit); };
  for (Lit lit{0}; lit.var() < model_.size(); ++lit.code)
    for (Ref ref : occurrences_[lit])
      if (!is_true(lit) && std::ranges::none_of(literals(ref), is_true)) return false;
  return std::ranges::all_of(trail_, is_true);
}

Answer Solver::satisfy(uint64_t limit, bool adopt) {
  const uint32_t base = level();
  if (refuted_ || !set_units()) return Answer::unsatisfiable;
  ++call_;
  const uint64_t conflicts_before = conflicts_;
  active_.clear();
  if (!has_model_)
    for (Var var = 0; var < model_.size(); ++var) focus(var);
  while (agreed_ < trail_.size() && in_model(trail_[agreed_])) ++agreed_;

  size_t checked = agreed_;
  restarts_.begin_call();
  for (;;) {
    if (!propagate()) {
      const bool failed = level() == base;
      if (level() == 0) refuted_ = true;
      else learn(base);
      if (failed) return Answer::unsatisfiable;
      checked = agreed_;
      restarts_.note_conflict(glue_);
      continue;
    }
    if (learned_.size() > learned_limit_ + trail_.size()) reduce(conflicts_ - conflicts_before);
    if (const bool distills = conflicts_ >= distill_after_; restarts_.take() || distills) {
      retreat(base);
      checked = agreed_;
      if (distills) {
        distill();
        if (!set_units()) return Answer::unsatisfiable;
        continue;
      }
    }
    Lit next = next_active();
    if (next == no_lit) next = next_repair(checked);
    if (next == no_lit) {
      if (adopt) adopt_model();
      LOENDA_INVARIANT(!adopt || model_extends_trail());
      backtrack(base);
      return Answer::satisfiable;
    }
    if (control_.steps() >= limit) {
      retreat(base);
      return Answer::unknown;
    }
    open_level();
    assign(next, no_reason);
  }
}

bool Solver::assume_and_learn(Lit lit) {
  if (assume(lit)) return true;
  if (!conflict_.empty()) learn(level());
  return false;
}

Answer Solver::satisfy_with(Lit lit, uint64_t limit, bool adopt) {
  const Answer answer = assume_and_learn(lit) ? satisfy(limit, adopt) : Answer::unsatisfiable;
  backtrack(level() - 1);
  return answer;
}

}  // namespace loenda
