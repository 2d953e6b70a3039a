#include "strategy.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace loenda {
namespace {

// The bonus for branching on a variable falls from the root of the decomposition to its leaves.
// A narrow decomposition dictates the order, and a wide one only nudges it.
std::vector<float> priorities(const Graph& graph, const Decomposition& decomposition, Control& control) {
  const std::vector<uint32_t> depth = depths(graph, decomposition, control);
  const double n = double(graph.size()), deepest = std::max(1u, std::ranges::max(depth));
  double weight = std::min(1e6, 100 * std::exp(std::min(50.0, n / std::max(1u, decomposition.width))) / n);
  if (control.setting("tdw") >= 0) weight = control.setting("tdw");
  if (control.setting("tdl") >= 0) weight = control.setting("tdl") * deepest / 10;
  if (control.setting("verbose")) fprintf(stderr, "  td n %.0f width %u cost %.1f deepest %.0f weight %.1f t %.2f\n", n, decomposition.width, decomposition.cost, deepest, weight, clock() / 1e6);
  std::vector<float> priority;
  for (uint32_t d : depth) priority.push_back(float(weight * (1 - d / deepest)));
  return priority;
}

}  // namespace

Strategy::Strategy(Formula formula, Goal goal, Control& control)
    : goal_(goal), control_(control), budget_(uint64_t(control.setting("effort"))), plan_{std::move(formula), {}} {
  normalize(plan_.formula, control);
  control.require_memory(plan_.formula.bytes());
}

bool Strategy::advance() {
  if (round_++ == 0) {
    if (8 * plan_.formula.size() > budget_) return false;  // it would hardly get started
    new_search();
    return run(*search_, budget_);
  }
  budget_ = std::min(budget_ * (round_ == 2 ? control_.setting("r2") : 4), unlimited / 8);
  if (control_.setting("verbose")) fprintf(stderr, "round %d steps %.1fM t %.2f done %g\n", round_, control_.steps() / 1e6, clock() / 1e6, search_ ? search_->share_done() : 0);
  if (round_ == 2 || search_->share_done() < 0.5) {
    if (starved_) simplify(budget_ / control_.setting("pre"));
    decompose(budget_ / control_.setting("tdb"));
  }
  return run(*search_, budget_) || try_without_learning(budget_ / 2);
}

// Ends the current search if the formula shrinks enough to be worth a new one.
void Strategy::simplify(uint64_t budget) {
  if (search_ && search_->solver().has_model()) plan_.formula.model = search_->solver().model();
  if (round_ == 2) {
    search_.reset();
    starved_ = !preprocess(plan_.formula, goal_, budget + 100 * plan_.formula.size(), control_);
  } else {
    Formula simpler = plan_.formula;
    starved_ = !preprocess(simpler, goal_, budget + 100 * simpler.size(), control_);
    if (simpler.num_vars() > 0.9 * plan_.formula.num_vars()) {
      starved_ = false;
      return;
    }
    search_.reset();
    plan_.formula = std::move(simpler);
  }
  control_.stats["variables_after_preprocessing"] = plan_.formula.num_vars();
}

// Starts a search if there is none. One that is under way changes course only for a clearly
// better decomposition, and keeps its cache and its learned clauses.
void Strategy::decompose(uint64_t budget) {
  Formula& formula = plan_.formula;
  if (!search_) plan_.priority.clear();
  if (control_.setting("decomposition") && formula.num_vars() > 0 && !(search_ && search_->learning_dominates())) {
    const Control::Phase phase(control_, "decomposition");
    const Graph graph = primal_graph(formula, control_);
    const Decomposition found = find_decomposition(graph, formula.roles, budget + 20 * formula.size(), control_);
    if (search_ && found.cost > cost_ - 1) return;
    cost_ = found.cost;
    control_.stats["width"] = found.width;
    const std::vector<float> priority = priorities(graph, found, control_);
    if (search_) {
      plan_.priority = priority;
      return search_->start({});
    }
    // In this order a component's variables lie close together, which shortens its key.
    for (Var var : found.order) plan_.priority.push_back(priority[var]);
    formula.renumber(found.order);
  }
  if (!search_) new_search();
}

void Strategy::new_search() {
  const Control::Phase phase(control_, "search");
  const bool circuit = goal_ == Goal::circuit;
  const bool learning = control_.setting("learning") || circuit || plan_.formula.has(Role::hidden);
  plan_.priority.resize(plan_.formula.num_vars());
  dnnf_ = {};
  search_.emplace(plan_, control_, learning, circuit ? &dnnf_ : nullptr);
  search_->start({});
}

bool Strategy::run(Search& search, uint64_t budget) {
  if (!search.run(control_.after(budget))) return false;
  (count_ = search.result()) *= plan_.formula.factor;
  return true;
}

// Clause learning needs exponential time to refute some formulas, such as those about pigeonholes
// or parity, that splitting and caching find easy. So while the solver has no answer, a search
// without it gets a turn, for as long as it is within sight of the end.
bool Strategy::try_without_learning(uint64_t budget) {
  if (!search_->undecided() || !plain_has_hope_) return false;
  if (goal_ == Goal::circuit || plan_.formula.has(Role::hidden)) return false;
  Search plain(plan_, control_, false);
  plain.start({});
  if (run(plain, budget)) return true;
  plain_has_hope_ = plain.share_done() > 1e-3;
  if (control_.setting("verbose")) fprintf(stderr, "  plain done %g\n", plain.share_done());
  return false;
}

}  // namespace loenda
