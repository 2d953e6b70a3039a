#include "counter/counter.hpp"

#include "counter/log.hpp"

namespace loenda {

Counter::Counter(Formula formula, Goal goal, Control& control, uint64_t workers_after)
    : goal_(goal),
      control_(control),
      workers_after_(workers_after),
      planner_(std::move(formula), goal, control) {
  situation_.methods.resize(entries_.size());
  for (size_t at = 0; at < entries_.size(); ++at)
    if (method_rows[at].input != MethodRow::planned) make(at);
}

void Counter::make(size_t at) {
  const MethodRow& row = method_rows[at];
  if (row.serves(goal_) && (row.proves || !only_provers_))
    entries_[at].method = row.make({plan(), goal_, control_});
}

// Workers know better than the method's copy here once they have taken more steps.
Course Counter::course(size_t at) const {
  const Entry& entry = entries_[at];
  const Course own = entry.method ? entry.method->course() : Course();
  return entry.workers.steps > own.steps ? entry.workers : own;
}

// The searches count the formula among their own bytes.
size_t Counter::bytes() const {
  size_t sum = planner_.bytes();
  for (const Entry& entry : entries_) sum += entry.method ? entry.method->bytes() : 0;
  return std::max(sum, plan().formula.bytes() / 2);
}

Turn Counter::next_turn() {
  const Course search = course(main_search);
  for (size_t at = 0; at < entries_.size(); ++at) {
    const auto& [method, unsuited, workers] = entries_[at];
    const MethodRow& row = method_rows[at];
    Standing& standing = situation_.methods[at];
    standing = {.steps = standing.steps};
    if (!method) continue;
    standing.fit = method->fit(search);
    standing.spread = method->spread();
    standing.steps_left =
        workers.steps > method->course().steps ? workers.steps_left() : method->steps_left();
    standing.may_lead = row.may_lead;
    standing.multiplier = row.multiplier ? control_.parameters.*row.multiplier : 1;
    standing.bytes = method->bytes();
  }
  const size_t memory = control_.memory - std::min(control_.memory, planner_.bytes());
  const Machine machine{control_.cores(), memory, workers_after_};
  return loenda::next_turn(situation_, machine, control_.parameters);
}

Turn Counter::advance() {
  LOENDA_INVARIANT(!winner_);
  const Turn turn = next_turn();
  if (turn.kind == Turn::Kind::wait) return turn;
  log_turn(turn, situation_, control_);
  const uint64_t start = control_.steps();
  if (turn.kind == Turn::Kind::plan) plan_round(turn.steps);
  if (turn.kind == Turn::Kind::run) run_method(turn);
  if (turn.kind == Turn::Kind::hand_out) {
    planner_.keep_model(model());
    entries_[turn.method].method->step_aside();
  }
  situation_.book(turn, control_.steps() - start);
  return turn;
}

Method* Counter::run(uint64_t limit) {
  while (!winner_ && control_.steps() < limit) advance();
  return winner_;
}

bool Counter::keep_provers() {
  only_provers_ = true;
  for (size_t at = 0; at < entries_.size(); ++at) {
    if (method_rows[at].proves) continue;
    if (winner_ && entries_[at].method.get() == winner_) {
      control_.log.push_back(method_rows[at].name + std::string(" has the count, but no proof"));
      winner_ = nullptr;
    }
    entries_[at] = {};
  }
  return winner_;
}

void Counter::hear(uint64_t steps, const Course& course) {
  const size_t at = situation_.handed_out.value();
  if (steps > 0) situation_.book({.kind = Turn::Kind::wait, .method = at}, steps);
  if (!situation_.workers_plan_is_old) entries_[at].workers = course;
}

void Counter::run_method(const Turn& turn) {
  Entry& entry = entries_[turn.method];
  try {
    if (entry.method->run(turn, course(main_search))) winner_ = entry.method.get();
  } catch (const Method::Unsuited&) {
    log_exit(turn.method, "it does not suit the formula", control_);
    entry = {.method = {}, .unsuited = true, .workers = {}};
  } catch (const OutOfMemory&) {
    if (turn.method == main_search && !make_room_for_search()) throw;
    if (turn.method == main_search) return;
    log_exit(turn.method, "it lacks memory", control_);
    entry.method.reset();
  }
}

// The count can do without the other methods, so they give way, and the search starts anew. False
// if they hold nothing.
bool Counter::make_room_for_search() {
  bool found = false;
  for (size_t at = 0; at < entries_.size(); ++at) {
    if (at == main_search || !entries_[at].method || entries_[at].method->bytes() == 0) continue;
    log_exit(at, "the search needs its memory", control_);
    entries_[at] = {.method = {}, .unsuited = true, .workers = {}};
    found = true;
  }
  if (found) make(main_search);
  return found;
}

void Counter::drop_planned() {
  for (size_t at = 0; at < entries_.size(); ++at)
    if (method_rows[at].input != MethodRow::as_given) entries_[at] = {};
}

void Counter::plan_round(uint64_t budget) {
  planner_.keep_model(model());
  const bool is_first = situation_.budget == 0;
  const bool simpler = is_first || planner_.simplify_again(budget, course(main_search), bytes());
  if (simpler) drop_planned();
  if (is_first) planner_.simplify(budget);
  if (!planner_.decompose(budget, course(main_search), bytes(), !simpler) && !simpler) return;

  ++plan_number_;
  log_plan(plan(), control_);
  for (size_t at = 0; at < entries_.size(); ++at) {
    Entry& entry = entries_[at];
    if (method_rows[at].input == MethodRow::as_given) continue;
    if (entry.method) entry.method->follow_plan();
    else if (!entry.unsuited) make(at);
    entry.workers = {};
    situation_.workers_plan_is_old |= at == situation_.handed_out;
  }
}

}  // namespace loenda
