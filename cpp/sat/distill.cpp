// Vivification of learned clauses (Luo, Li, Xiao, Manyà and Lü): assume a clause's literals false
// until propagation fails, and keep only those that the failure rests on.
//
// That needs an empty trail, but the caller relies on every literal of the present one, and on
// there being no more. So the trail and the watches are set aside meanwhile, and then put back.
#include <algorithm>

#include "sat/solver.hpp"

namespace loenda {

// The literals of the clause that the others' being false contradicts. The last assumption that was
// tried is `failed`.
Clause Solver::blamed(Lit failed) {
  Clause kept;
  const auto meet = [&](Lit lit) {
    if (seen_[lit.var()] || assignments_[lit.var()].level == 0) return;
    seen_[lit.var()] = true;
    to_clear_.push_back(lit.var());
    if (assignments_[lit.var()].reason == no_reason) kept.push_back(lit);
  };
  if (conflict_.empty()) {
    kept.push_back(~failed);
    for_antecedents(failed.var(), meet);
  }
  for (Lit lit : conflict_) meet(lit);
  for (size_t at = 0; at < to_clear_.size(); ++at)
    if (assignments_[to_clear_[at]].reason != no_reason) for_antecedents(to_clear_[at], meet);
  for (Var var : to_clear_) seen_[var] = false;
  to_clear_.clear();
  return kept;
}

// On level 0. Clauses that begin alike follow each other, and share their assumptions.
std::vector<Solver::Shortened> Solver::shorten_learned(std::vector<Shortened> clauses,
                                                       uint64_t limit) {
  ByLit<uint32_t> uses(model_.size());
  for (const Shortened& each : clauses)
    for (Lit lit : each.clause) ++uses[lit];
  const auto commoner = [&](Lit a, Lit b) { return std::pair(uses[a], a) > std::pair(uses[b], b); };
  for (Shortened& each : clauses) std::ranges::sort(each.clause, commoner);
  std::ranges::sort(clauses, [&](const Shortened& a, const Shortened& b) {
    return std::ranges::lexicographical_compare(a.clause, b.clause, commoner);
  });

  Clause assumed;  // false, one to a level
  size_t tried = 0;
  for (; tried < clauses.size() && control_.steps() < limit; ++tried) {
    Clause& clause = clauses[tried].clause;
    control_.spend(4 * clause.size());
    const auto is_settled = [&](Lit l) { return value(l) > 0 && assignments_[l.var()].level == 0; };
    if (std::ranges::any_of(clause, is_settled)) continue;
    auto next = std::ranges::mismatch(clause, assumed).in1;
    assumed.resize(size_t(next - clause.begin()));
    backtrack(uint32_t(assumed.size()));
    for (; next != clause.end() && assume(~*next); ++next) assumed.push_back(*next);
    if (next == clause.end()) continue;
    Clause kept = blamed(~*next);
    if (kept.size() < clause.size() && !kept.empty()) {
      clause_ = clause = std::move(kept);
      if (evidence_) clauses[tried].id = prove_learned();
    }
  }
  clauses.resize(tried);
  return clauses;
}

void Solver::distill() {
  const uint64_t start = control_.steps(), budget = (searched_ - distilled_at_) / 7;
  distill_after_ = conflicts_ + distill_interval_;
  std::vector<Shortened> clauses;
  for (Ref ref : learned_)
    if (!(flags(ref) & distilled) && glue(ref) <= 8)
      clauses.push_back({ref, {literals(ref).begin(), literals(ref).end()}});
  if (clauses.empty() || !control_.fits(2 * (bytes() + 100 * model_.size()))) return;

  control_.spend(arena_.size() / 4 + 8 * model_.size());
  auto state = std::tie(arena_, watches_, values_, assignments_, trail_, levels_, propagated_,
                        units_set_, agreed_);
  auto saved = std::apply([](const auto&... parts) { return std::tuple(parts...); }, state);
  const size_t units_proved = evidence_ ? evidence_->units_proved : 0;
  backtrack(0);
  if (set_units() && propagate()) clauses = shorten_learned(std::move(clauses), start + budget);
  state = std::move(saved);
  distilled_at_ = searched_;
  if (evidence_) evidence_->units_proved = units_proved;

  for (auto& [ref, clause, id] : clauses) {
    flags(ref) |= distilled;
    if (clause.size() == literals(ref).size()) continue;
    const uint32_t new_glue = std::min(glue(ref), uint32_t(clause.size()));
    flags(ref) = UINT32_MAX << glue_shift | distilled;  // it goes with the next reduction
    offer(clause, new_glue);
    adopt_clause(std::move(clause), new_glue, id);
  }
}

}  // namespace loenda
