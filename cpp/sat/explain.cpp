// Hints for a proof. The reasons on the trail are walked back from what is to be shown, and each
// is listed after those of its own antecedents.
#include "sat/solver.hpp"

namespace loenda {
namespace {

uint64_t pair_key(Lit first, Lit second) {
  return uint64_t(std::min(first, second).code) << 32 | std::max(first, second).code;
}

}  // namespace

// For a clause of up to two literals, which has no place in the arena.
void Solver::name(const Clause& clause, ClauseId id) {
  if (clause.empty()) evidence_->failure = {{}, {id}};
  else if (clause.size() == 1) evidence_->units[clause[0]] = id;
  else evidence_->pairs[pair_key(clause[0], clause[1])] = id;
}

ClauseId Solver::reason_id(Lit lit) {
  const Reason reason = assignments_[lit.var()].reason;
  return reason & binary ? evidence_->pairs.at(pair_key(lit, Lit{reason & ~binary})) : id(reason);
}

void Solver::note_conflict() {
  Step& failure = evidence_->failure;
  failure.clause.assign(conflict_.begin(), conflict_.end());
  failure.hints.assign(1, conflict_.size() == 2
                              ? evidence_->pairs.at(pair_key(conflict_[0], conflict_[1]))
                              : conflict_.data()[conflict_.size()].code);
}

void Solver::note_contradicted(Lit lit) {
  Step& failure = evidence_->failure;
  failure.clause.clear();
  const ClauseId unit = evidence_->units[lit];
  failure.hints.assign(1, unit ? unit : reason_id(lit));
  if (!unit) for_antecedents(lit.var(), [&](Lit other) { failure.clause.push_back(other); });
}

// What level 0 implies is proved once, instead of in every step that rests on it.
void Solver::prove_units() {
  Evidence& evidence = *evidence_;
  for (; level() > 0 && evidence.units_proved < levels_[0].trail_size; ++evidence.units_proved) {
    const Lit lit = trail_[evidence.units_proved];
    if (evidence.units[lit]) continue;
    Step step{{lit}, {}};
    for_antecedents(lit.var(), [&](Lit other) { step.hints.push_back(evidence.units[~other]); });
    step.hints.push_back(reason_id(lit));
    evidence.units[lit] = evidence.writer.add(step, evidence.origin);
  }
}

void Solver::begin_step(const Step& step) {
  prove_units();
  ++evidence_->step;
  for (Lit lit : step.clause)
    if (value(lit) < 0) evidence_->met[lit.var()] = evidence_->step;
}

void Solver::justify(Lit goal, uint32_t given, Step& step) {
  Evidence& evidence = *evidence_;
  auto& pending = evidence.pending;
  const auto meet = [&](Lit lit) {
    if (evidence.met[lit.var()] == evidence.step) return;
    const auto [level, reason] = assignments_[lit.var()];
    if (evidence.units[lit]) step.hints.push_back(evidence.units[lit]);
    else if (reason == no_reason || (level > 0 && level <= given)) step.clause.push_back(~lit);
    else return pending.push_back({lit, false});
    evidence.met[lit.var()] = evidence.step;
  };
  meet(goal);
  while (!pending.empty()) {
    const auto [lit, ready] = pending.back();
    if (ready || evidence.met[lit.var()] == evidence.step) {
      if (ready) step.hints.push_back(reason_id(lit));
      pending.pop_back();
      continue;
    }
    evidence.met[lit.var()] = evidence.step;
    pending.back().second = true;
    for_antecedents(lit.var(), [&](Lit other) { meet(~other); });
  }
}

void Solver::justify_failure(uint32_t given, Step& step) {
  for (Lit lit : evidence_->failure.clause) justify(~lit, given, step);
  step.hints.push_back(evidence_->failure.hints[0]);
}

bool Solver::infer(Lit lit) {
  if (!evidence_) return assume(lit);
  for (auto& inferred = evidence_->inferred; !inferred.empty(); inferred.pop_back()) {
    const Lit old = literals(inferred.back())[0];
    if (value(old) > 0 && assignments_[old.var()].reason == inferred.back()) break;
    evidence_->writer.forget(id(inferred.back()));
    arena_.resize(inferred.back());
  }
  const uint32_t outside = level();
  if (assume(~lit)) throw Unproved("a literal was taken to fail that does not");
  Step& step = evidence_->learned;
  step.clause.assign(1, lit);
  step.hints.clear();
  begin_step(step);
  justify_failure(outside, step);
  backtrack(outside);
  const ClauseId lemma = evidence_->writer.add(step, evidence_->origin);
  open_level();
  if (step.clause.size() > 2)
    assign(lit, evidence_->inferred.emplace_back(store(step.clause, 0, lemma)));
  else if (const Reason reason = attach(step.clause, 0, lemma); reason != no_reason)
    assign(lit, reason);
  return set_units() && propagate();
}

ClauseId Solver::prove_learned() {
  Step& step = evidence_->learned;
  step.clause = clause_;
  step.hints.clear();
  begin_step(step);
  justify_failure(0, step);
  return evidence_->writer.add(step, evidence_->origin);
}

}  // namespace loenda
