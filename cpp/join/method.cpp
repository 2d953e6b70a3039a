#include "join/method.hpp"

#include "join/join.hpp"

namespace loenda {
namespace {

class JoinMethod final : public Method {
 public:
  using Method::Method;

  // The rows number 2^cost at most, but they are often far fewer. Without a projection that is so
  // where the search meets many conflicts, as such clauses exclude much. With one, a diagram holds
  // many hidden variables in few nodes, while the search cannot branch on them, and so cannot cut
  // even a long, thin formula.
  Fit fit(const Course& search) const override {
    if (!plan_.decomposition) return Fit::none;
    const uint64_t width = plan_.decomposition->width;
    if (width >= (is_projected_ ? Decomposition::widest_with_bags : parameters_.join_width))
      return Fit::none;
    const bool is_thin = width < parameters_.join_width &&
                         plan_.formula.num_vars() >= parameters_.thin_ratio * width;
    const bool has_few_rows =
        is_projected_ ? is_thin : search.conflicts_outnumber_hits(parameters_.conflicts_per_hit);
    return is_small() || has_few_rows ? Fit::good : Fit::long_shot;
  }
  Spread spread() const override {
    return !is_projected_ || !joins_ || joins_->keeps_threads_busy() ? Spread::threads
                                                                     : Spread::none;
  }
  Course course() const override { return {}; }
  // Until enough bags are done to tell, small tables are taken to be full. The number of conditions
  // under a projection cannot be foreseen.
  double steps_left() const override {
    const double measured = joins_ ? joins_->steps_left() : INFINITY;
    const bool is_bounded = std::isinf(measured) && !is_projected_ && is_small();
    return is_bounded ? std::exp2(plan_.decomposition->cost) : measured;
  }
  size_t bytes() const override { return joins_ ? joins_->bytes() : 0; }

  // Joins that a single bag holds up beyond the turn's patience start anew in their next turn.
  bool run(const Turn& turn, const Course&) override {
    // Threads that are mostly idle need no cores of their own, and may yet find work.
    const size_t threads = spread() == Spread::threads ? turn.cores : control_.cores();
    std::optional<Number> count;
    try {
      if (!joins_) joins_.emplace(plan_.formula, *plan_.decomposition, nullptr, control_);
      count = joins_->run(control_.after(turn.steps), turn.patience, turn.memory, threads);
      if (!count) return false;
      joins_.reset();
      count_ = *count *= plan_.formula.factor;
      if (goal_ != Goal::circuit) return true;
      // Recording is several times slower than counting, so it waits until that has succeeded.
      dnnf_ = Dnnf(plan_.formula.merged);
      Joins(plan_.formula, *plan_.decomposition, &dnnf_, control_)
          .run(unlimited, unlimited, turn.memory);
      return true;
    } catch (const Joins::TooLarge&) {
      if (!joins_ || !joins_->is_late()) throw OutOfMemory();
      joins_.reset();
      return false;
    }
  }
  void follow_plan() override { joins_.reset(); }

  Number count() const override { return count_; }
  Circuit take_circuit() override { return dnnf_.finish(control_); }
  Trail trail() const override { return Trail::along_decomposition(plan_); }

 private:
  bool is_small() const {
    return plan_.decomposition && plan_.decomposition->cost < Decomposition::small_cost;
  }

  const bool is_projected_ = plan_.formula.has(Role::hidden);
  std::optional<Joins> joins_;
  Number count_;
  Dnnf dnnf_;
};

}  // namespace

std::unique_ptr<Method> make_joins(const Method::Context& context) {
  return std::make_unique<JoinMethod>(context);
}

}  // namespace loenda
