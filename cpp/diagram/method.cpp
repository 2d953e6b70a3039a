#include "diagram/method.hpp"

#include <algorithm>
#include <cmath>

#include "diagram/work.hpp"
#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

// The steps that all the work will take, if they go on growing by the same power of the share that
// is done. Where diagrams explode, that power soon does too. It is measured over a sixteenfold
// growth of the steps, since one operation or one sifting can take most of them.
class Forecast {
 public:
  void note(uint64_t steps, double done) {
    points_.emplace_back(double(steps), done);
    while (points_.size() > 1 && 16 * points_[1].first <= double(steps))
      points_.erase(points_.begin());
  }
  double steps() const {
    if (points_.empty()) return INFINITY;
    const auto [steps_before, done_before] = points_.front();
    const auto [steps, done] = points_.back();
    if (done <= done_before) return INFINITY;
    const double power = std::log(steps / steps_before) / std::log(done / done_before);
    // The last operations are the largest, so the end is never taken to be close.
    return steps * std::max(2.0, std::pow(done, -std::max(1.0, power)));
  }

 private:
  std::vector<std::pair<double, double>> points_;  // steps, and the share done
};

// A formula that is a circuit over its counted variables is copied in the opening, as preprocessing
// would blur its gates. Any other is copied from the plan later, and again whenever that has
// shrunk.
class DiagramMethod final : public Method {
 public:
  using Method::Method;

  // Few formulas suit diagrams, and only a try tells which. So a poor forecast still leaves them
  // the steps to get over a bad start.
  Fit fit(const Course&) const override {
    const size_t unread = is_current() ? 0 : plan_.formula.size();
    if (unread > parameters_.diagram_literals) return Fit::none;
    if (!has_opened_ || parameters_.diagrams > 1) return Fit::good;
    const double near = parameters_.diagram_horizon * double(control_.steps());
    if (forecast() <= near) return Fit::good;
    const uint64_t next = is_current() ? work_->next_piece() : parameters_.literal_steps * unread;
    const bool is_due = steps_ + next <= control_.steps() / parameters_.diagram_part;
    return is_due || is_new_circuit() || forecast() <= near * parameters_.diagram_part
               ? Fit::long_shot
               : Fit::none;
  }
  Course course() const override { return {}; }
  double steps_left() const override { return forecast() - double(steps_); }
  size_t bytes() const override { return work_ ? work_->bytes() : 0; }

  // A turn ends early if the fit falls. An opening goes on while the end seems nearer than that of
  // the planning which would follow.
  bool run(const Turn& turn, const Course& search) override {
    const Control::Phase phase(control_, "diagrams");
    const bool is_opening = turn.reason == Turn::Reason::opening;
    const Fit at_first = is_opening ? Fit::long_shot : fit(search);
    const uint64_t limit = control_.after(turn.steps);
    has_opened_ = true;
    if (!is_current()) set_up(is_opening, turn.memory);
    while (work_ && fit(search) >= at_first) {
      if (control_.steps() >= limit && !(is_opening && forecast() < first_round())) break;
      const uint64_t start = control_.steps();
      const uint64_t slice = 1 + std::max(steps_, parameters_.effort) / 4;
      if (work_->run(control_.after(std::min(slice, turn.steps)), turn.memory)) return true;
      steps_ += control_.steps() - start;
      forecast_.note(steps_, work_->done());
    }
    return false;
  }

  Number count() const override { return work_->harvest().count(); }
  Circuit take_circuit() override { return work_->harvest().take_circuit(); }
  Trail trail() const override { return work_->trail(); }

 private:
  bool is_current() const { return work_ && (is_circuit_ || vars_ == plan_.formula.num_vars()); }
  double forecast() const { return is_current() ? forecast_.steps() : INFINITY; }
  double first_round() const { return double(parameters_.effort) * parameters_.first_round; }
  bool is_new_circuit() const { return is_circuit_ && double(steps_) < first_round() / 2; }

  void set_up(bool as_given, size_t memory) {
    work_.reset();
    forecast_ = {};
    steps_ = 0;
    vars_ = plan_.formula.num_vars();
    if (plan_.formula.bytes() > memory) throw OutOfMemory();
    Formula formula = plan_.formula;
    if (as_given && parameters_.equivalences && !formula.refuted()) {
      merge_equivalences(formula, goal_, unlimited, control_);
      normalize(formula, control_);
    }
    if (formula.refuted()) throw Unsuited();
    work_.emplace(std::move(formula), goal_, control_);
    if (as_given && 100 * work_->gate_share() < parameters_.gate_percent) return work_.reset();
    work_->split();
    const bool is_too_wide = work_->most_inputs() > parameters_.diagram_inputs ||
                             (goal_ == Goal::proof && work_->all_inputs() > Trail::most_inputs);
    if (as_given && (is_too_wide || (parameters_.gate_percent && work_->has_hidden_inputs())))
      return work_.reset();
    if (is_too_wide) throw Unsuited();
    is_circuit_ = as_given;
  }

  bool has_opened_ = false, is_circuit_ = false;
  std::optional<DiagramWork> work_;
  Var vars_ = 0;        // of the formula that it was copied from
  uint64_t steps_ = 0;  // that it has had
  Forecast forecast_;
};

}  // namespace

std::unique_ptr<Method> make_diagrams(const Method::Context& context) {
  return std::make_unique<DiagramMethod>(context);
}

}  // namespace loenda
