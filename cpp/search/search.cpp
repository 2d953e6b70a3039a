#include "search/search.hpp"

#include <algorithm>

#include "base/check.hpp"
#include "preprocess/gates.hpp"

namespace loenda {
namespace {

constexpr size_t uncached_vars = 8;  // a table this small is quicker than a look in the cache

}  // namespace

Search::Search(const Formula& formula, const std::vector<float>& priority, size_t memory,
               bool learning, Sink& sink, Control& control)
    : formula_(formula),
      priority_(priority),
      control_(control),
      learning_(learning),
      sink_(sink),
      tally_(sink.tally()),
      short_cuts_(!sink.writer()),
      fixed_bytes_(formula_.bytes()),
      memory_(memory),
      pure_literals_(control.parameters.pure_literals && formula.has(Role::hidden)),
      solver_(formula_, control, sink.writer(), sink.clause_ids()),
      view_(pure_literals_ && !short_cuts_ ? formula.num_vars() : 0),
      values_(view_.empty() ? solver_.values() : view_),
      gates_(control.parameters.idle_gates ? total_gates(formula, control) : std::vector<Gate>()),
      components_(formula_, values_, gates_, control),
      key_writer_(components_, control),
      memo_(control),
      reach_(tally_ ? control.parameters.table_vars : 0, formula.weights.empty() ? 12 : 4,
             control.parameters.table_growth),
      laziness_(short_cuts_ && learning ? control.parameters.laziness : 0) {
  LOENDA_INVARIANT(learning || !formula.has(Role::hidden));
  sink.attach({formula_, solver_, components_, gates_, learning, values_, memo_, control_});
}

void Search::join(Commons& commons) {
  memo_.join(commons.cache);
  if (learning_) solver_.join(commons.clauses);
}

void Search::start(const Cube& cube) {
  if (depth_ > 0) components_.release(frames_[0].mark);
  sink_.abandon();
  solver_.backtrack(0);
  parts_.clear();
  keys_.clear();
  depth_ = cut_ = 0;
  cube_ = cube;
  push(components_.whole(), {});
}

bool Search::run(uint64_t limit) {
  const Control::Phase phase(control_, "search");
  others_steps_ = control_.steps() - paused_at_;
  solver_.trade();
  while (depth_ > 0) {
    Frame& frame = frames_[depth_ - 1];
    if (!frame.open) {
      if (!open_branch(frame, limit)) break;
    } else if (frame.next_part < parts_.size() && !frame.is_zero) {
      visit_part(frame);
    } else {
      close_branch(frame);
    }
  }
  paused_at_ = own_steps();
  return depth_ == 0;
}

// Assumes the branch's literals, and says whether they extend to a model. Without learning,
// "satisfiable" only means that propagation found no conflict.
Answer Search::check_branch(const Frame& frame, uint64_t limit) {
  if (solver_.refuted()) return Answer::unsatisfiable;
  for (Lit lit : depth_ == 1 ? std::span<const Lit>(cube_) : std::span(&frame.decision, 1))
    if (!(learning_ ? solver_.assume_and_learn(lit) : solver_.assume(lit)))
      return Answer::unsatisfiable;
  if (lookahead_ && !lookahead_->run(components_.vars(frame.component)))
    return Answer::unsatisfiable;
  return learning_ ? solver_.satisfy(limit) : Answer::satisfiable;
}

bool Search::open_branch(Frame& frame, uint64_t limit) {
  if (depth_ > 1 && control_.steps() >= limit) return false;
  const Answer answer = check_branch(frame, limit);
  if (answer == Answer::unknown) {
    solver_.backtrack(frame.level);
    return false;
  }
  frame.open = true;
  frame.next_part = frame.first_part;
  frame.is_zero = frame.failed = answer == Answer::unsatisfiable;
  if (frame.failed) return true;
  if (!view_.empty()) set_view(frame.component, true);
  split_branch(frame);
  LOENDA_INVARIANT(parts_are_disjoint(frame));
  frame.is_zero = !sink_.open_branch(frame.branch());
  return true;
}

void Search::split_branch(Frame& frame) {
  const Component rest = components_.remainder(frame.component);
  frame.counted = rest.counted;
  if (learning_ && short_cuts_ && rest.counted == 0) return;
  if (first_open(frame.later) != no_var && laziness_.skips(rest.counted, own_steps())) {
    components_.keep(rest);
    return parts_.push_back(rest);
  }
  const uint64_t start = control_.steps();
  components_.split(frame.component, parts_);
  while (pure_literals_ && assume_pure_literals(frame)) {
    parts_.resize(frame.first_part);
    components_.release(frame.mark);
    components_.split(frame.component, parts_);
  }
  laziness_.note_split(rest.counted, control_.steps() - start);
  const auto is_all = [&](const Component& part) { return part.counted == rest.counted; };
  if (std::ranges::none_of(std::span(parts_).subspan(frame.first_part), is_all))
    laziness_.note_gain(rest.counted);
}

// A hidden variable that occurs with one sign only may as well take it: that loses no assignment
// to the counted variables. False if there is none.
bool Search::assume_pure_literals(const Frame& frame) {
  bool found = false;
  for (const Component& part : std::span(parts_).subspan(frame.first_part)) {
    if (part.counted == 0) continue;
    for (Var var : components_.vars(part)) {
      if (formula_.roles[var] != Role::hidden || values_[Lit::of(var, true)]) continue;
      for (Lit lit : {Lit::of(var, true), Lit::of(var, false)}) {
        if (components_.occurrences(~lit) > 0) continue;
        found = true;
        if (view_.empty()) solver_.assume(lit);
        else view_[lit] = 1, view_[~lit] = -1;
      }
    }
  }
  if (found && view_.empty()) solver_.satisfy();  // it only brings the model into line
  return found;
}

void Search::set_view(const Component& component, bool open) {
  for (Var var : components_.vars(component))
    for (Lit lit : {Lit::of(var, true), Lit::of(var, false)})
      view_[lit] = open ? solver_.value(lit) : 0;
}

// Whether no variable is in two parts of the branch, and none of theirs has a value.
bool Search::parts_are_disjoint(const Frame& frame) const {
  std::vector<Var> vars;
  for (const Component& part : std::span(parts_).subspan(frame.first_part))
    for (Var var : components_.vars(part)) vars.push_back(var);
  std::ranges::sort(vars);
  return std::ranges::adjacent_find(vars) == vars.end() &&
         std::ranges::none_of(vars, [&](Var var) { return values_[Lit::of(var, true)]; });
}

void Search::visit_part(Frame& frame) {
  const Component part = parts_[frame.next_part++];
  if (learning_ && part.counted == 0) return;  // it has a model, and that is all that is asked
  if (!part.filtered) return void(push(part, {}));
  const size_t size = part.vars.size();
  const bool tries_table = reach_.tries_table(size);
  if (tries_table) laziness_.note_gain(frame.counted);
  if (tries_table && size <= uncached_vars && !tally_->has_weights(part)) {
    tally_->count_table(part, unlimited);
    return frame.take(tally_->add_table(nullptr));
  }
  const Key key = canonical_ && !tries_table ? canonical_->write(part) : key_writer_.write(part);
  if (const Sink::Part found = sink_.recall(key); found != Sink::Part::unknown) {
    laziness_.note_gain(frame.counted);
    return frame.take(found);
  }
  const uint64_t first_step = own_steps();
  if (tries_table && tally_->count_table(part, reach_.patience(size))) {
    reach_.note(size, true, own_steps() - first_step);
    const Keeping kept = keeping(key, first_step);
    return frame.take(tally_->add_table(&kept));
  }
  Frame& child = push(part, key);
  child.first_step = first_step;
  child.tried_table = tries_table;
}

Search::Frame& Search::push(const Component& component, Key key) {
  if (depth_ == frames_.size()) frames_.emplace_back();
  Frame& frame = frames_[depth_++];
  frame.component = component;
  frame.decision = no_lit;
  frame.later.fill(no_var);
  if (depth_ > 1) decide(frame);
  frame.second = frame.open = false;
  frame.first_part = parts_.size();
  frame.mark = components_.mark();
  frame.level = solver_.level();
  frame.key_begin = keys_.size();
  frame.first_step = own_steps();
  keys_.insert(keys_.end(), key.begin(), key.end());
  // These keys are so long that a single descent could fill the memory.
  if (canonical_) make_do_with(memory_);
  sink_.open_node();
  return frame;
}

void Search::close_branch(Frame& frame) {
  sink_.close_branch(frame.branch(), std::span(parts_).subspan(frame.first_part), frame.failed);
  if (!view_.empty()) set_view(frame.component, false);
  parts_.resize(frame.first_part);
  components_.release(frame.mark);
  solver_.backtrack(frame.level);
  frame.open = false;
  if (depth_ > 1 && !frame.second) {
    frame.second = true;
    frame.decision = ~frame.decision;
  } else if (--depth_ == 0) {
    LOENDA_INVARIANT(parts_.empty() && keys_.empty() && cut_ == 0);
    sink_.close_root();
  } else {
    close_node(frame);
  }
}

void Search::close_node(const Frame& frame) {
  Frame& parent = frames_[depth_ - 1];
  const bool is_cut = depth_ == cut_;  // it then holds only a part of the component's models
  cut_ -= is_cut;
  if (is_cut || !frame.component.filtered) {
    parent.take(sink_.close_node(nullptr));
  } else {
    reach_.note(frame.component.vars.size(), frame.tried_table, own_steps() - frame.first_step);
    const Keeping kept = keeping(Key(keys_).subspan(frame.key_begin), frame.first_step);
    parent.take(sink_.close_node(&kept));
  }
  keys_.resize(frame.key_begin);
}

size_t Search::bytes_beside_cache() const {
  return fixed_bytes_ + solver_.bytes() + components_.bytes() + 8 * keys_.capacity() +
         sizeof(Frame) * frames_.capacity() + sink_.bytes() +
         (canonical_ ? canonical_->bytes() : 0);
}

// The cache gets the memory that everything else leaves.
size_t Search::room_for_cache() const {
  const size_t taken = bytes_beside_cache();
  if (taken > memory_) throw OutOfMemory();
  return memory_ - taken;
}

}  // namespace loenda
