// The rounds, and the turns that the ways to count get in them.
#include "strategy.hpp"

#include <algorithm>

namespace loenda {
namespace {

constexpr int no_round = 1000;

}  // namespace

Strategy::Strategy(Formula formula, Goal goal, Control& control)
    : goal_(goal),
      control_(control),
      budget_(uint64_t(std::max<int64_t>(1, control.setting("effort")))),
      plan_{std::move(formula), {}},
      order_may_help_(control.setting("input_order")) {
  normalize(plan_.formula, control);
  control.require_memory(plan_.formula.bytes());
}

size_t Strategy::bytes() const {
  const auto of = [](const auto& part) { return part ? part->bytes() : 0; };
  return (search_ ? search_->bytes() : plan_.formula.bytes() / 2) + of(ordered_search_) +
         of(careful_search_) + of(joins_) + of(backtracker_) + of(retried_);
}

// For a switch that multiplies a budget.
uint64_t Strategy::multiplied(uint64_t budget, const char* name) const {
  return std::min(budget + 1, unlimited >> 32) * uint64_t(control_.setting(name));
}

uint64_t Strategy::next_budget() const {
  return std::min(budget_ * (round_ == 1 ? 12 : 4), unlimited / 64);
}

bool Strategy::advance() {
  // On a large formula the short search would hardly get started.
  if (round_ == 0) return ++round_, 8 * plan_.formula.size() <= budget_ && try_search(budget_);
  constexpr std::array stages{&Strategy::begin_round, &Strategy::plan_round, &Strategy::take_turns,
                              &Strategy::try_long_shots};
  do {
    if ((this->*stages[stage_])()) return true;
    stage_ = (stage_ + 1) % stages.size();
  } while (stage_ > 0 && !has_better_plan() && workers_budget() == 0);
  return false;
}

bool Strategy::begin_round() {
  budget_ = next_budget();
  if (++round_ == 2) look_for_network();
  return try_network();
}

bool Strategy::plan_round() {
  const bool joins_are_near =
      joins_will_finish(2 * budget_) || (joins_ && has_conditions() && joins_->share_done() > 0.9);
  if (round_ == 2 || (search_course().done < 0.5 && !joins_are_near)) set_up();
  if (try_lookahead()) return true;
  // Threads take over before the search's turn. What preprocessing has made easy needs none.
  return round_ == 2 && threads() > 1 && shared_ == Shared::nothing && try_search(budget_ / 12);
}

bool Strategy::take_turns() {
  const uint64_t parts = round_ == 2 ? 1 : 8, turn = budget_ / parts + 1;
  const bool is_alone = shared_ == Shared::nothing;
  joins_had_turns_ = false;
  for (uint64_t at = 0; at < parts; ++at) {
    const bool lead = round_ > 2 && joins_lead(32);
    joins_had_turns_ |= lead || favours_joins() || (round_ > 2 && may_join() && is_tight());
    if (try_search(search_turn(turn, lead))) return true;
    if (!joins_had_turns_) continue;
    const size_t cores = lead || is_alone ? threads() : (threads() + 1) / 2;
    cores_wanted_ = joins_use_threads() ? cores : 1;
    if (try_joins(turn, budget_ + turn, cores)) return true;
  }
  cores_wanted_ = 0;
  return false;
}

bool Strategy::try_long_shots() {
  const size_t cores = shared_ == Shared::nothing ? threads() : 1;
  return (!joins_had_turns_ && try_joins(budget_ / 8, budget_ / 7, cores)) || try_input_order();
}

// Whether workers have shown more of the search than the rounds' own one has.
bool Strategy::workers_know_search() const {
  const Course* const theirs = reported(Shared::search);
  return theirs && (!search_ || theirs->steps > search_->course().steps);
}

Course Strategy::search_course() const {
  if (workers_know_search()) return *reported(Shared::search);
  return search_ ? search_->course() : Course();
}

// Beside workers that search, it only has to find the model that more preprocessing needs. That can
// wait until they have shown that there is one.
uint64_t Strategy::search_turn(uint64_t turn, bool trails) const {
  if (shared_ != Shared::search) return trails ? trailing_turn(turn) : turn;
  const bool lacks_model = plan_.formula.model.empty() && search_ && !search_->solver().has_model();
  return starved_ && lacks_model && search_course().decisions > 0 ? turn : 0;
}

void Strategy::make_search() {
  plan_.priority.resize(plan_.formula.num_vars());
  search_.emplace(plan_.formula, plan_.priority, memory_for_search(), learns(), recording(dnnf_),
                  control_);
  search_->start({});
}

bool Strategy::try_search(uint64_t budget) {
  const Control::Phase phase(control_, "search");
  if (!search_) make_search();
  return !joins_crowd_search() && search_->run(control_.after(budget)) &&
         finish(search_->result(), dnnf_);
}

void Strategy::keep_model(Formula& formula) const {
  if (search_ && search_->solver().has_model()) formula.model = search_->solver().model();
}

Plan Strategy::best_plan() const {
  Plan plan = plan_;
  keep_model(plan.formula);
  if (won_in_input_order()) plan.priority = input_order_;
  return plan;
}

bool Strategy::may_join() const {
  return control_.setting("joins") && joins_resume_ != no_round && decomposition_ &&
         decomposition_->width < (has_conditions() ? widest_join : 40);
}

// Whether the formula is so narrow that joins are sure to finish soon, unless their rows have
// conditions. With conditions, being long and thin is enough: a diagram often holds many hidden
// variables in few nodes, while the search cannot branch on them, and so cannot cut the formula.
bool Strategy::favours_joins() const {
  if (!may_join()) return false;
  const size_t width = decomposition_->width;
  return decomposition_->cost < Decomposition::small_cost ||
         (has_conditions() && width < 40 && plan_.formula.num_vars() >= 6 * width);
}

bool Strategy::joins_will_finish(uint64_t steps) const {
  return joins_ && joins_->steps_left() <= double(steps);
}

// Whether they are sure to finish soon, or forecast an end within so many rounds like this one.
bool Strategy::joins_lead(uint64_t rounds) const {
  return (favours_joins() && !has_conditions()) || joins_will_finish(rounds * budget_);
}

// Joins that hold much memory cannot let the search run, as its cache would grow into it.
bool Strategy::joins_crowd_search() const {
  return joins_ && joins_->bytes() > control_.memory / 24;
}

// The rows number 2^cost at most, but the clauses often keep them far fewer. Joins that a single
// bag holds up beyond their `patience` start anew in the next round, and those that lack memory
// give up.
bool Strategy::try_joins(uint64_t budget, uint64_t patience, size_t threads) {
  if (!may_join() || round_ < joins_resume_) return false;
  budget = multiplied(budget, "joins");
  if (joins_debt_ >= budget) return joins_debt_ -= budget, false;
  const uint64_t pause = control_.after(budget - joins_debt_);
  patience = multiplied(patience, "joins");
  try {
    if (!joins_) joins_.emplace(plan_.formula, *decomposition_, nullptr, control_);
    const size_t memory = control_.memory - std::min(control_.memory, bytes() - joins_->bytes());
    std::optional<Number> count = joins_->run(pause, patience, memory, threads);
    if (!count && joins_crowd_search() && shared_ != Shared::search)
      count = joins_->run(unlimited, patience, memory, threads);
    joins_debt_ = control_.steps() - std::min(control_.steps(), pause);
    if (!count) return false;
    joins_.reset();
    if (goal_ != Goal::circuit) return finish(*count, dnnf_);
    // Recording is several times slower than counting, so it waits until that has succeeded.
    Dnnf dnnf;
    Joins recorder(plan_.formula, *decomposition_, recording(dnnf), control_);
    return finish(*recorder.run(unlimited, unlimited, memory), dnnf);
  } catch (const Joins::TooLarge&) {
    joins_resume_ = joins_ && joins_->is_late() ? round_ + 1 : no_round;
    joins_.reset();
    joins_debt_ = 0;
    return false;
  }
}

// Its forecast is fairly good, and the search's is not, least of all where the cache helps. So it
// leads if it can end within the round, or within some more unless the search claims to be quicker.
bool Strategy::network_leads() const {
  if (!backtracker_) return false;
  const Course search = search_course();
  // Once workers have left it, their word holds only until the rounds have seen more than they did.
  const Course own = backtracker_->course(), *const theirs = reported(Shared::network);
  const bool they_know = theirs && (shared_ == Shared::network || theirs->steps > own.steps);
  const double steps = (they_know ? *theirs : own).steps_left() / double(budget_);
  const double search_steps = search.steps_left() / double(budget_);
  const bool cache_helps = search.steps > 0 && !search.learning_dominates();
  return steps <= 2 || steps <= std::min(search_steps, cache_helps ? 32.0 : 1000.0);
}

bool Strategy::try_network() {
  if (!backtracker_ || shared_ == Shared::network) return false;
  for (uint64_t budget : {budget_ / 4, (round_ == 2 ? 1 : network_lead) * budget_}) {
    const uint64_t limit = control_.after(multiplied(budget, "networks"));
    if (const std::optional<Number> count = backtracker_->run({}, limit))
      return count_ = *count, true;
    if (!network_leads() || workers_take_network()) break;
  }
  return false;
}

bool Strategy::lookahead_leads() const {
  const double steps = 64 * double(budget_);
  if (const Course* const theirs = reported(Shared::lookahead))
    return theirs->steps_left() <= steps;
  return shared_ == Shared::lookahead ||
         (careful_search_ && careful_search_->course().steps_left() <= steps);
}

// For a formula that may be random, once the search has shown that it finds little structure.
bool Strategy::try_lookahead() {
  const int64_t setting = control_.setting("lookahead");
  const Formula& formula = plan_.formula;
  const auto has_a_chance = [&] {
    return search_ && search_course().mostly_refutes() && !may_join() && Lookahead::suits(formula);
  };
  if (!setting || goal_ != Goal::count || backtracker_ || has_conditions()) return false;
  if (shared_ == Shared::lookahead) return false;
  if (setting == 1 && !has_a_chance()) return careful_search_.reset(), false;
  const Control::Phase phase(control_, "lookahead");
  try {
    if (!careful_search_) {
      careful_search_.emplace(formula, plan_.priority, control_.memory / 12, false, nullptr,
                              control_);
      careful_search_->look_ahead();
      careful_search_->start({});
      ordered_search_.reset();  // it takes the place, and the memory, of that search
      order_may_help_ = false;
    }
    for (uint64_t budget : {budget_ / 6, 2 * budget_}) {
      if (careful_search_->run(control_.after(multiplied(budget, "lookahead"))))
        return finish(careful_search_->result(), dnnf_);
      if (!lookahead_leads() || shared_ == Shared::search) break;
    }
  } catch (const OutOfMemory&) {
    careful_search_.reset();
  }
  return false;
}

// A search without the solver that takes the variables in the input's order. People write
// combinatorial problems row by row, and then few different components remain after each row, even
// though the graph is dense and clause learning may need exponential time, as for pigeonholes.
// It keeps its turn for as long as its cache is of use.
bool Strategy::try_input_order() {
  const Formula& formula = plan_.formula;
  const size_t memory = control_.memory / 12;
  if (!order_may_help_ || !may_skip_solver() || favours_joins() || 2 * formula.bytes() > memory)
    return false;
  const Control::Phase phase(control_, "search");
  if (!ordered_search_) {
    input_order_.clear();
    for (Var origin : formula.origin) input_order_.push_back(-1000 * float(origin));
    ordered_search_
        .emplace(formula, input_order_, memory, false, recording(ordered_dnnf_), control_)
        .start({});
  }
  try {
    const bool undecided =
        workers_know_search() ? !search_course().decisions : search_->undecided();
    if (ordered_search_->run(control_.after(budget_ / (undecided ? 2 : 6))))
      return finish(ordered_search_->result(), ordered_dnnf_);
    order_may_help_ =
        ordered_search_->course().hit_rate() > std::max(0.3, search_course().hit_rate());
  } catch (const OutOfMemory&) {
    order_may_help_ = false;
  }
  if (!order_may_help_) {
    ordered_search_.reset();
    ordered_dnnf_ = Dnnf();
  }
  return false;
}

// Starts `dnnf` afresh, if a circuit is wanted.
Dnnf* Strategy::recording(Dnnf& dnnf) const {
  return goal_ == Goal::circuit ? &(dnnf = Dnnf(plan_.formula.merged)) : nullptr;
}

bool Strategy::finish(const Number& count, Dnnf& dnnf) {
  if (&dnnf != &dnnf_) dnnf_ = std::move(dnnf);
  (count_ = count) *= plan_.formula.factor;
  return true;
}

}  // namespace loenda
