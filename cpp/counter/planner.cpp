#include "counter/planner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

// The bonus for branching on a variable falls from the root of the decomposition to its leaves.
// A narrow decomposition dictates the order, and a wide one only nudges it. The weight is that of
// Korhonen and Järvisalo.
std::vector<float> priorities(const Decomposition& decomposition, Control& control) {
  const std::vector<uint32_t> depth = depths(decomposition, control);
  const double n = double(depth.size()), deepest = std::max(1u, std::ranges::max(depth));
  const double narrowness = std::min(50.0, n / std::max(1u, decomposition.width));
  const double weight = std::min(1e6, 100 * std::exp(narrowness) / n);
  std::vector<float> priority;
  for (uint32_t d : depth) priority.push_back(float(weight * (1 - d / deepest)));
  return priority;
}

bool has_fallen(size_t now, size_t before, uint32_t percent) {
  return 100 * now < (100 - percent) * before;
}

}  // namespace

Planner::Planner(Formula formula, Goal goal, Control& control)
    : goal_(goal), control_(control), plan_{std::move(formula), {}} {
  normalize(plan_.formula, control);
  control.require_memory(plan_.formula.bytes());
}

// If memory runs out, `work` must leave the plan usable.
bool Planner::if_it_fits(size_t held, auto work) {
  try {
    const Control::Hold hold(control_, held);
    work();
    return true;
  } catch (const OutOfMemory&) {
    return false;
  }
}

void Planner::adopt(Formula formula) {
  std::vector<float> priority(formula.num_vars());
  plan_ = {std::move(formula), std::move(priority)};
  decomposition_fits_ = true;
  control_.stats["variables_after_preprocessing"] = plan_.formula.num_vars();
}

void Planner::simplify(uint64_t budget) {
  Formula formula = std::move(plan_.formula);
  pass_budget_ = budget / parameters_.pass_part + parameters_.literal_steps * formula.size();
  cut_short_ = !preprocess(formula, goal_, pass_budget_, control_);
  thin_out(formula, goal_, pass_budget_, control_);
  adopt(std::move(formula));
}

// Preprocessing that ran out of its budget gets two to four times as much, once that is a small
// part of the round. It waits until a model is known, as its solver would only repeat the search.
// The methods start anew only for a formula that has shrunk enough. Otherwise the next try goes on
// from what this one has found.
bool Planner::simplify_again(uint64_t budget, const Course& search, size_t held) {
  const Formula& formula = plan_.formula;
  const uint64_t part = budget / retry_part_;
  const bool has_model = !formula.model.empty() || search.decisions > 0;
  if (!cut_short_ || part / 2 < pass_budget_ || !has_model) return false;
  pass_budget_ = std::min(part, 4 * pass_budget_);
  std::optional<Formula> base = std::exchange(retried_, {});
  const size_t counted = (base ? *base : formula).number_of(Role::counted);
  Formula simpler;
  cut_short_ = false;
  const auto is_worth_it = [&] {
    return has_fallen(simpler.num_vars(), formula.num_vars(), parameters_.restart_percent);
  };
  const bool fitted = if_it_fits(held + formula.bytes(), [&] {
    simpler = base ? std::move(*base) : formula;
    cut_short_ = !preprocess(simpler, goal_, pass_budget_, control_);
    if (!has_fallen(simpler.number_of(Role::counted), counted, parameters_.retry_percent))
      retry_part_ = std::min(parameters_.round_growth * retry_part_, parameters_.last_retry_part);
    // Thinning out may well remove as many variables again.
    if (has_fallen(simpler.num_vars(), formula.num_vars(), parameters_.restart_percent / 2))
      thin_out(simpler, goal_, pass_budget_, control_);
  });
  if (!fitted) return false;
  if (is_worth_it()) return adopt(std::move(simpler)), true;
  if (cut_short_ && simpler.bytes() < control_.memory / parameters_.retry_memory_part)
    retried_ = std::move(simpler);
  return false;
}

bool Planner::decompose(uint64_t budget, const Course& search, size_t held, bool in_use) {
  if (!parameters_.decomposition || !decomposition_fits_ || plan_.formula.num_vars() == 0)
    return false;
  // Joins gain by a narrower decomposition even where the search does not.
  const bool is_narrow =
      plan_.decomposition && plan_.decomposition->width < Decomposition::widest_with_bags;
  if (!is_narrow && search.conflicts_outnumber_hits(parameters_.conflicts_per_hit)) return false;
  const Control::Phase phase(control_, "decomposition");
  bool found = false;
  decomposition_fits_ =
      if_it_fits(held, [&] { found = find_better_decomposition(budget, in_use); });
  return found;
}

// Methods that are under way change course only if the tables would be half as large.
bool Planner::find_better_decomposition(uint64_t budget, bool in_use) {
  Formula& formula = plan_.formula;
  const std::optional<Decomposition>& old = plan_.decomposition;
  Graph graph = primal_graph(formula, control_);
  // Where a bag holds a third of all variables, decompositions matter little and differ less.
  const bool is_dense = draws_ >= 2 && old && 3 * old->width > formula.num_vars();
  const uint64_t part = is_dense ? parameters_.dense_part : decomposition_part_;
  // Several jobs should have the luck of one, and their steps part ways after the first plan.
  const uint64_t seed = draws_++ == 0 ? control_.steps() : budget;
  // The first preprocessing may have taken many times the round's budget.
  if (draws_ == 1) budget = std::max(budget, control_.steps());
  Decomposition found = find_decomposition(
      graph, budget / part + parameters_.literal_steps * formula.size(), seed, control_);
  if (!in_use) {
    // In this order a component's variables lie close together, which shortens its key.
    formula.renumber(found.order);
    std::iota(found.order.begin(), found.order.end(), 0);
    graph.clear();
    graph = primal_graph(formula, control_);
    found = Decomposition(graph, std::move(found.order), control_);
  } else if (old && found.cost > old->cost - 1) {
    decomposition_part_ = std::min(2 * part, parameters_.dense_part);
    return false;
  }
  decomposition_part_ = parameters_.decomposition_part;
  found.form_bags(graph, control_);
  LOENDA_INVARIANT(found.covers(graph));
  control_.stats["width"] = found.width;
  plan_.priority = priorities(found, control_);
  if (found.width >= Decomposition::widest_with_bags) found.bags.clear();
  plan_.decomposition = std::move(found);
  return true;
}

}  // namespace loenda
