// The part of the strategy that makes the plan, improves it, and hands it out to workers.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "strategy.hpp"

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

}  // namespace

// Runs work that the count can do without, in the memory that the searches leave. False if that
// was too little; `phase` must then leave everything usable.
bool Strategy::optional_phase(auto phase) {
  try {
    const Control::Hold hold(control_, bytes());
    phase();
    return true;
  } catch (const OutOfMemory&) {
    return false;
  }
}

// Preprocessing would blur the blocks, so this looks at the formula before it. With two values to a
// block, the search does the same and more.
void Strategy::look_for_network() {
  if (goal_ != Goal::count || !control_.setting("networks")) return;
  const Control::Phase phase(control_, "preprocessing");
  optional_phase([&] {
    std::optional<Network> network = as_network(plan_.formula, control_);
    if (!network) return;
    if (control_.setting("networks") == 1 && 2 * network->number_of_values() < 5 * network->size())
      return;
    backtracker_ = Backtracker::of(*network, control_.memory / 12, control_);
    order_may_help_ = false;  // it takes the place, and the memory, of that search
  });
}

void Strategy::set_up() {
  simplify();
  decomposition_fits_ = decomposition_fits_ && optional_phase([&] { decompose(); });
}

void Strategy::simplify() {
  Formula& formula = plan_.formula;
  keep_model(formula);
  if (round_ == 2) {
    search_.reset();
    preprocessing_budget_ = budget_ / 4 + 20 * formula.size();
    starved_ = !preprocess(formula, goal_, preprocessing_budget_, control_);
    thin_out(formula, goal_, preprocessing_budget_, control_);
  } else if (!simplify_again()) {
    return;
  }
  control_.stats["variables_after_preprocessing"] = formula.num_vars();
}

// Preprocessing that ran out of its budget gets two to four times as much, once that is a small
// share of the round. It needs a model, without which its solver would only repeat the search.
// It ends the searches that are under way only if the formula shrinks enough to be worth new ones.
// Otherwise the next try goes on from what this one has found.
bool Strategy::simplify_again() {
  const Formula& formula = plan_.formula;
  const uint64_t share = budget_ / retry_divisor_;
  if (!starved_ || share < 2 * preprocessing_budget_ || formula.model.empty()) return false;
  preprocessing_budget_ = std::min(share, 4 * preprocessing_budget_);
  std::optional<Formula> base = std::exchange(retried_, {});
  const size_t before = (base ? *base : formula).number_of(Role::counted);
  Formula simpler;
  starved_ = false;
  const bool fitted = optional_phase([&] {
    const Control::Hold hold(control_, formula.bytes());
    simpler = base ? std::move(*base) : formula;
    starved_ = !preprocess(simpler, goal_, preprocessing_budget_, control_);
    if (simpler.number_of(Role::counted) >= 0.98 * before)
      retry_divisor_ = std::min<uint64_t>(4 * retry_divisor_, 256);
    if (simpler.num_vars() < 0.95 * formula.num_vars())
      thin_out(simpler, goal_, preprocessing_budget_, control_);
  });
  if (!fitted) return false;
  if (simpler.num_vars() > 0.9 * formula.num_vars()) {
    if (starved_ && simpler.bytes() < control_.memory / 64) retried_ = std::move(simpler);
    return false;
  }
  search_.reset();
  ordered_search_.reset();
  careful_search_.reset();
  ordered_dnnf_ = Dnnf();
  joins_.reset();
  decomposition_.reset();
  decomposition_fits_ = true;
  plan_ = {std::move(simpler), {}};
  ++plan_number_;
  return true;
}

// A search that is under way changes course only for a clearly better decomposition, and keeps
// its cache and its learned clauses.
void Strategy::decompose() {
  Formula& formula = plan_.formula;
  if (!control_.setting("decomposition") || formula.num_vars() == 0) return;
  // Workers each learn their own clauses and fill their own cache, which tilts the comparison.
  // Joins that are under way should not start anew on that account.
  const bool is_tilted = workers_know_search() && !(may_join() && is_tight());
  if (search_ && search_course().learning_dominates(is_tilted ? 4 : 2)) return;
  const Control::Phase phase(control_, "decomposition");
  Graph graph = primal_graph(formula, control_);
  // Where a bag holds a third of all variables, decompositions matter little and differ less.
  const bool is_dense = decomposition_ && 3 * decomposition_->width > formula.num_vars();
  const uint64_t share = budget_ / (is_dense && round_ > 3 ? 64 : 8);
  // Several jobs should have the luck of one, and their steps part ways after the first plan.
  const uint64_t seed = round_ == 2 ? control_.steps() : budget_;
  Decomposition found = find_decomposition(graph, share + 20 * formula.size(), seed, control_);
  if (!search_) {
    // In this order a component's variables lie close together, which shortens its key.
    formula.renumber(found.order);
    std::iota(found.order.begin(), found.order.end(), 0);
    graph.clear();
    graph = primal_graph(formula, control_);
    found = Decomposition(graph, std::move(found.order), control_);
  } else if (decomposition_ && found.cost > decomposition_->cost - 1) {
    return;
  }
  found.form_bags(graph, control_);
  control_.stats["width"] = found.width;
  plan_.priority = priorities(found, control_);
  if (found.width >= widest_join) found.bags.clear();
  joins_.reset();
  joins_resume_ = round_;
  decomposition_ = std::move(found);
  ++plan_number_;
  if (search_) search_->start({});
}

bool Strategy::better_alone() const {
  return joins_lead(64) && !has_conditions() && !network_leads() && !lookahead_leads();
}

// What workers have shown of a way, unless they have left it and its plan has changed since.
const Course* Strategy::reported(Shared way) const {
  const Course& course = workers_[size_t(way)];
  const bool holds = way == shared_ || way == Shared::network || plan_number_ == handed_out_;
  return holds && course.steps > 0 ? &course : nullptr;
}

Strategy::Shared Strategy::leader() const {
  return network_leads() ? Shared::network : lookahead_leads() ? Shared::lookahead : Shared::search;
}

Strategy::Shared Strategy::hand_out() {
  shared_ = leader();
  if (std::exchange(handed_out_, plan_number_) != plan_number_)
    workers_[size_t(Shared::search)] = workers_[size_t(Shared::lookahead)] = {};
  keep_model(plan_.formula);
  plan_.priority.resize(plan_.formula.num_vars());
  if (shared_ == Shared::lookahead) careful_search_.reset();
  return shared_;
}

void Strategy::make_do_with(size_t memory) {
  if (std::exchange(control_.memory, memory) == memory) return;
  ordered_search_.reset();
  careful_search_.reset();
  if (search_) search_->make_do_with(memory_for_search());
}

bool Strategy::has_better_plan() const {
  // After the turns it is for the next round to decide, with its larger budget.
  if (stage_ != planning && stage_ != turns) return false;
  // Threads cost little, so they start early: on backtracking even before the preprocessing.
  if (shared_ == Shared::nothing)
    return threads() > 1 && (network_leads() || (stage_ == turns && !better_alone()));
  return leader() != shared_ || (shared_ != Shared::network && plan_number_ != handed_out_);
}

// They take the place of their way's turn. That of the search comes before the long shots, and the
// others come before the planning.
uint64_t Strategy::workers_budget() const {
  if (shared_ == Shared::nothing) return 0;
  if (shared_ != Shared::search)
    return stage_ == planning && round_ > 2 ? network_lead * budget_ : 0;
  return stage_ != long_shots ? 0 : joins_lead(32) ? trailing_turn(budget_) : budget_;
}

}  // namespace loenda
