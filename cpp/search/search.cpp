#include "search/search.hpp"

#include <algorithm>

#include "preprocess/gates.hpp"

namespace loenda {
namespace {

constexpr size_t uncached_vars = 8;  // a table this small is quicker than a look in the cache

}  // namespace

Search::Search(const Formula& formula, const std::vector<float>& priority, size_t memory,
               bool learning, Dnnf* dnnf, Control& control, const Premises* premises)
    : formula_(formula),
      priority_(priority),
      control_(control),
      learning_(learning),
      dnnf_(dnnf),
      fixed_bytes_(formula_.bytes()),
      memory_(memory),
      pure_literals_(control.setting("pure_literals") && formula.has(Role::hidden)),
      solver_(formula_, control, premises ? &premises->writer : nullptr,
              premises ? premises->ids : std::span<const ClauseId>()),
      view_(premises && pure_literals_ ? formula.num_vars() : 0),
      values_(view_.empty() ? solver_.values() : view_),
      components_(formula_, values_,
                  premises || !control.setting("idle_gates") ? std::vector<Gate>()
                                                             : total_gates(formula, control),
                  control),
      key_writer_(components_, control),
      memo_(control),
      table_(formula_, weighted_, components_, solver_.values(), control),
      reach_(dnnf ? 0 : size_t(control.setting("table_vars")), formula.weights.empty() ? 12 : 4,
             control.setting("table_growth")),
      laziness_(premises || !learning ? 0 : uint32_t(control.setting("laziness"))) {
  if (premises) {
    proof_.emplace(formula_, *premises, solver_, components_, values_);
    memo_.own.on_eviction = [this](const uint64_t* value) { proof_->release(Lemma::at(value)); };
  }
  if (formula_.weights.empty()) return;
  for (Var var = 0; var < formula_.num_vars(); ++var) weighted_.push_back(formula_.weighs(var));
}

void Search::join(Commons& commons) {
  memo_.join(commons.cache);
  if (learning_) solver_.join(commons.clauses);
}

void Search::start(const Cube& cube) {
  if (depth_ > 0) components_.release(frames_[0].mark);
  if (dnnf_) dnnf_->abandon();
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
    } else if (frame.next_part < parts_.size() && !frame.product.is_zero()) {
      count_part(frame);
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
  frame.product.reset(answer == Answer::satisfiable);
  if ((frame.failed = answer == Answer::unsatisfiable)) return true;
  if (!view_.empty()) set_view(frame.component, true);
  split_branch(frame);
  if (dnnf_) record_branch(frame);
  else if (!proof_) weigh_branch(frame);
  return true;
}

void Search::split_branch(Frame& frame) {
  const Component rest = components_.remainder(frame.component);
  frame.counted = rest.counted;
  if (learning_ && !proof_ && rest.counted == 0) return;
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

// Multiplies in the variables that the branch has set or freed. A learned clause may also set a
// variable of another component; that one is weighed when its own component is counted.
void Search::weigh_branch(Frame& frame) {
  const auto& weights = formula_.weights;
  uint64_t doublings = 0;
  for (Var var : components_.free()) {
    if (!weighted_.empty() && weighted_[var]) {
      found_ = weights[Lit::of(var, true)];
      frame.product *= found_ += weights[Lit::of(var, false)];
    } else {
      doublings += formula_.roles[var] == Role::counted;
    }
  }
  frame.product.shift_left(doublings);
  if (weighted_.empty()) return;
  for (Var var : components_.vars(frame.component))
    if (weighted_[var] && solver_.assigned(var))
      frame.product *= weights[Lit::of(var, solver_.value(Lit::of(var, true)) > 0)];
}

void Search::record_branch(const Frame& frame) {
  Dnnf::Branch& branch = dnnf_->open_branch();
  const auto record = [&](Var var) {
    const bool value = solver_.value(Lit::of(var, true)) > 0;
    branch.literals.push_back(Lit::of(formula_.origin[var], value).dimacs());
  };
  if (depth_ == 1) {
    for (Lit lit : formula_.fixed) branch.literals.push_back(lit.dimacs());
    for (Var var : formula_.free) branch.free.push_back(int32_t(var + 1));
  } else if (formula_.roles[frame.decision.var()] == Role::counted) {
    record(frame.decision.var());
  }
  for (Var var : components_.vars(frame.component))
    if (formula_.roles[var] == Role::counted && solver_.assigned(var) &&
        var != frame.decision.var())
      record(var);
  for (Var var : components_.free())
    if (formula_.roles[var] == Role::counted)
      branch.free.push_back(int32_t(formula_.origin[var] + 1));
}

bool Search::has_weights(const Component& component) const {
  const auto is_weighted = [&](Var var) { return weighted_[var]; };
  return !weighted_.empty() && std::ranges::any_of(components_.vars(component), is_weighted);
}

void Search::count_part(Frame& frame) {
  const Component part = parts_[frame.next_part++];
  if (learning_ && part.counted == 0) return;  // it has a model, and that is all that is asked
  if (proof_) return prove_part(frame, part);
  if (!part.filtered) return void(push(part, {}));
  const size_t size = part.vars.size();
  const bool tries_table = reach_.tries_table(size);
  if (tries_table) laziness_.note_gain(frame.counted);
  if (tries_table && size <= uncached_vars && !has_weights(part)) {
    table_.count(part, unlimited, found_);
    return deliver(frame, found_);
  }
  const Key key = key_writer_.write(part);
  if (memo_.find(key, found_)) {
    laziness_.note_gain(frame.counted);
    return deliver(frame, found_);
  }
  const uint64_t first_step = own_steps();
  if (tries_table && table_.count(part, reach_.patience(size), found_)) {
    reach_.note(size, true, own_steps() - first_step);
    remember(key, found_, first_step);
    return deliver(frame, found_);
  }
  Frame& child = push(part, key);
  child.first_step = first_step;
  child.tried_table = tries_table;
}

void Search::prove_part(Frame& frame, const Component& part) {
  const Key key = key_writer_.write(part);
  const auto applies = [&](const uint64_t* value) { return proof_->applies(Lemma::at(value)); };
  const uint64_t* const found = memo_.own.find(key, applies);
  if (!found) push(part, key);
  else if (!proof_->add_child(Lemma::at(found))) frame.product.reset(0);
}

Search::Frame& Search::push(const Component& component, Key key) {
  if (depth_ == frames_.size()) frames_.emplace_back();
  Frame& frame = frames_[depth_++];
  frame.component = component;
  frame.decision = no_lit;
  frame.later.fill(no_var);
  if (depth_ > 1) decide(frame);
  frame.second = frame.open = false;
  frame.sum = 0;
  frame.first_part = parts_.size();
  frame.mark = components_.mark();
  frame.level = solver_.level();
  frame.key_begin = keys_.size();
  frame.first_step = own_steps();
  keys_.insert(keys_.end(), key.begin(), key.end());
  if (dnnf_) dnnf_->open_node();
  if (proof_) proof_->open_node();
  return frame;
}

void Search::close_branch(Frame& frame) {
  frame.sum += frame.product.value();
  if (!frame.sum.is_small()) {
    control_.hasten(8 * frame.sum.limbs());
    number_bytes_ -= frame.number_bytes;
    number_bytes_ += frame.number_bytes = frame.sum.bytes() + frame.product.bytes();
  }
  if (proof_)
    proof_->close_branch(frame.component, std::span(parts_).subspan(frame.first_part),
                         frame.decision, frame.level, frame.failed);
  if (!view_.empty()) set_view(frame.component, false);
  parts_.resize(frame.first_part);
  components_.release(frame.mark);
  solver_.backtrack(frame.level);
  frame.open = false;
  if (depth_ > 1 && !frame.second) {
    frame.second = true;
    frame.decision = ~frame.decision;
    return;
  }
  if (dnnf_) frame.sum = dnnf_->close_node();
  if (--depth_ == 0) return;
  if (proof_) return close_lemma(frame);
  if (depth_ == cut_) {  // its sum is only a part of the component's count
    --cut_;
    keys_.resize(frame.key_begin);
  } else if (frame.component.filtered) {
    reach_.note(frame.component.vars.size(), frame.tried_table, own_steps() - frame.first_step);
    remember(Key(keys_).subspan(frame.key_begin), frame.sum, frame.first_step);
    keys_.resize(frame.key_begin);
  }
  deliver(frames_[depth_ - 1], frame.sum);
}

void Search::close_lemma(const Frame& frame) {
  const Lemma lemma = proof_->close_node();
  if (!proof_->add_child(lemma)) frames_[depth_ - 1].product.reset(0);
  const auto bytes = std::as_bytes(lemma.all());
  uint64_t* const room =
      memo_.own.reserve(Key(keys_).subspan(frame.key_begin), int32_t((bytes.size() + 7) / 8),
                        own_steps() - frame.first_step, room_for_cache());
  keys_.resize(frame.key_begin);
  if (room) std::memcpy(room, bytes.data(), bytes.size());
  else proof_->release(lemma);
}

void Search::deliver(Frame& frame, const Number& count) {
  if (!dnnf_) frame.product *= count;
  else if (!dnnf_->add_child(count.small())) frame.product.reset(0);
}

size_t Search::bytes_beside_cache() const {
  return fixed_bytes_ + solver_.bytes() + components_.bytes() + 8 * keys_.capacity() +
         sizeof(Frame) * frames_.capacity() + number_bytes_ + (dnnf_ ? dnnf_->bytes() : 0) +
         (proof_ ? proof_->bytes() : 0);
}

// The cache gets the memory that everything else leaves.
size_t Search::room_for_cache() const {
  const size_t taken = bytes_beside_cache();
  if (taken > memory_) throw OutOfMemory();
  return memory_ - taken;
}

void Search::remember(Key key, const Number& count, uint64_t first_step) {
  memo_.store(key, count, own_steps() - first_step, room_for_cache());
}

}  // namespace loenda
