#include "strategy.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace loenda {

Strategy::Strategy(Formula formula, Goal goal, Control& control)
    : goal_(goal), control_(control), plan_{std::move(formula), {}} {
  normalize(plan_.formula, control);
  control.require_memory(plan_.formula.bytes());
}

void Strategy::restart(bool learning) {
  plan_.priority.resize(plan_.formula.num_vars());
  dnnf_ = {};
  search_.emplace(plan_, control_, learning, goal_ == Goal::circuit ? &dnnf_ : nullptr);
  search_->start({});
}

void Strategy::adopt(const Graph& graph, Decomposition decomposition) {
  const std::vector<uint32_t> depth = depths(graph, decomposition, control_);
  const double n = plan_.formula.num_vars(), deepest = std::max(1u, n ? std::ranges::max(depth) : 0);
  double weight = std::min(1e7, 100 * std::exp(std::min(50.0, n / std::max(1u, decomposition.width))) / n);
  if (control_.setting("tdw") >= 0) weight = control_.setting("tdw");
  if (control_.setting("tdl") >= 0) weight = control_.setting("tdl") * deepest / 10;
  if (control_.setting("verbose")) fprintf(stderr, "  td n %.0f width %u cost %.1f deepest %.0f weight %.1f t %.2f counted %zu\n", n, decomposition.width, decomposition.cost, deepest, weight, clock() / 1e6, std::ranges::count(plan_.formula.roles, Role::counted));
  control_.stats["width"] = decomposition.width;
  plan_.priority.clear();
  for (Var var : decomposition.order) plan_.priority.push_back(float(weight * (1 - depth[var] / deepest)));
  plan_.formula.renumber(decomposition.order);
}

bool Strategy::advance() {
  const uint64_t effort = uint64_t(control_.setting("effort"));
  const bool learning = control_.setting("learning") || plan_.formula.has(Role::hidden) || goal_ == Goal::circuit;
  if (round_++ == 0) {
    restart(learning);
    return search_->run(control_.after(effort));
  }
  search_.reset();
  preprocess(plan_.formula, goal_, control_.setting("pre") * effort, control_);
  control_.stats["variables after preprocessing"] = plan_.formula.num_vars();
  if (control_.setting("decomposition")) {
    const Graph graph = primal_graph(plan_.formula, control_);
    adopt(graph, decompose(graph, {}, control_.setting("tdb") * effort, control_));
  }
  restart(learning);
  return search_->run(unlimited);
}

}  // namespace loenda
