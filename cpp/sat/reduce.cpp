// Forgetting learned clauses. Half of them go, by tiers of their glue, which is the fewest levels
// that they have spanned. Up to a glue of 2 they are spared; up to 6, if they were used since the
// last time but one; and the others if they were used since the last time.
#include <algorithm>

#include "sat/solver.hpp"

namespace loenda {

// The limit grows as in any solver, but under a ceiling. A long count is mostly millions of easy
// calls, and each would pay for watches that lengthen with the conflicts of all the others.
void Solver::reduce(uint64_t call_conflicts) {
  const Parameters& parameters = control_.parameters;
  const uint64_t hardness = std::max(call_conflicts, conflicts_ / call_);
  const uint64_t ceiling = parameters.learned_clauses + parameters.learned_per_var * model_.size() +
                           parameters.learned_per_conflict * hardness;
  learned_limit_ += learned_limit_ < 30'000 ? learned_limit_ / 32 + 1 : 50;
  learned_limit_ = std::min<uint64_t>(learned_limit_, ceiling);
  if (learned_.empty()) return;
  const Ref first = learned_.front();  // the originals lie before it and never move
  const auto rank = [&](Ref ref) {
    const bool recent = flags(ref) & (glue(ref) <= 6 ? used | used_before : used);
    return std::tuple(glue(ref) > 2, !recent, glue(ref), literals(ref).size(), ~ref);
  };
  const auto implied_by = [&](Ref ref) -> Reason* {
    for (Lit lit : literals(ref).first(2))
      if (value(lit) > 0 && assignments_[lit.var()].reason == ref)
        return &assignments_[lit.var()].reason;
    return nullptr;
  };
  const auto middle = learned_.begin() + std::ssize(learned_) / 2;
  std::ranges::nth_element(learned_, middle, {}, rank);
  const auto goes = [&](Ref ref) {
    if (implied_by(ref)) return false;
    if (evidence_) evidence_->writer.forget(id(ref));
    return true;
  };
  learned_.erase(std::remove_if(middle, learned_.end(), goes), learned_.end());
  std::ranges::sort(learned_);

  for (auto& watches : watches_) std::erase_if(watches, [&](Watch w) { return w.ref >= first; });
  Ref end = first;
  for (Ref& ref : learned_) {
    const uint32_t length = header + uint32_t(literals(ref).size()) + bool(evidence_);
    if (Reason* reason = implied_by(ref)) *reason = end;
    if (end != ref) std::copy_n(&arena_[ref], length, &arena_[end]);
    ref = end;
    end += length;
    flags(ref) = (flags(ref) & ~(used | used_before)) | (flags(ref) & used ? used_before : 0);
    watch(ref);
  }
  arena_.resize(end);
  control_.spend(arena_.size() + model_.size());
}

}  // namespace loenda
