// Which variable the search branches on.
#include <algorithm>
#include <cmath>

#include "search/search.hpp"

namespace loenda {

// A mix of priority, recent conflicts and occurrences, of both signs. A lookahead overrules them.
inline float Search::score(Var var) const {
  const float positive = float(components_.occurrences(Lit::of(var, true)));
  const float negative = float(components_.occurrences(Lit::of(var, false)));
  const float bonus =
      lookahead_ ? 1000 * lookahead_->rating(var) : priority_[var] + solver_.involvement(var);
  return positive + negative + 2 * std::sqrt(positive * negative) + bonus;
}

Var Search::best_var(const Component& component) {
  Var best = no_var;
  float best_score = -INFINITY;
  for (Var var : components_.vars(component)) {
    const float own = score(var);
    if (own <= best_score || formula_.roles[var] == Role::hidden) continue;
    best = var;
    best_score = own;
  }
  return best;
}

Search::Shortlist Search::best_vars(const Component& component) {
  Shortlist best;
  std::array<float, best.size()> scores;
  best.fill(no_var);
  scores.fill(-INFINITY);
  for (Var var : components_.vars(component)) {
    const float own = score(var);
    if (own <= scores.back() || formula_.roles[var] == Role::hidden) continue;
    size_t at = best.size() - 1;
    for (; at > 0 && scores[at - 1] < own; --at)
      scores[at] = scores[at - 1], best[at] = best[at - 1];
    scores[at] = own, best[at] = var;
  }
  return best;
}

Var Search::first_open(const Shortlist& vars) const {
  for (Var var : vars)
    if (var == no_var || !solver_.assigned(var)) return var;
  return no_var;
}

// The variable's value in the solver's model goes first, since that branch needs no proof.
void Search::decide(Frame& frame) {
  ++control_.decisions;
  if (++decisions_ % 256 == 0) {
    solver_.fade();
    if (learning_ || lookahead_) control_.done = share_done();
  }
  const Component& component = frame.component;
  if (!component.filtered) frame.later = frames_[depth_ - 2].later;
  else if (laziness_.skips(component.counted, own_steps())) frame.later = best_vars(component);
  Var var = first_open(frame.later);
  if (var == no_var) var = best_var(component);
  control_.spend(20 + (component.filtered ? component.vars.size() / 2 : 0));
  frame.decision = Lit::of(var, solver_.model()[var]);
}

// The open variable that was most often in conflicts, or no_var.
Var Search::hardest_var() {
  for (Lit lit : cube_)
    if (!solver_.assume(lit)) break;
  Var best = no_var;
  for (Var var = 0; var < formula_.num_vars(); ++var) {
    if (solver_.assigned(var) || formula_.roles[var] == Role::hidden) continue;
    if (best == no_var || solver_.involvement(var) > solver_.involvement(best)) best = var;
  }
  solver_.backtrack(0);
  return best;
}

}  // namespace loenda
