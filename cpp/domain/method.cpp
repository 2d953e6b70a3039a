#include "domain/method.hpp"

#include "base/bits.hpp"
#include "domain/counting.hpp"
#include "search/commons.hpp"

namespace loenda {
namespace {

// It reads the formula in its first turn, and needs it no more. That turn comes before the
// preprocessing, which would blur the blocks.
class DomainMethod final : public Method {
 public:
  using Method::Method;

  Fit fit(const Course&) const override { return Fit::long_shot; }
  Spread spread() const override { return Spread::workers; }
  Course course() const override { return counter_ ? counter_->course() : Course(); }
  size_t bytes() const override { return counter_ ? counter_->bytes() : 0; }

  bool run(const Turn& turn, const Course&) override {
    if (!counter_) set_up(turn.memory);
    counter_->make_do_with(turn.memory);
    count_ = counter_->run({}, turn.steps, turn.patience);
    return count_.has_value();
  }
  Number count() const override { return *count_; }
  Trail trail() const override { return trail_; }

  void join(Commons& commons) override { for_pieces().join(commons.cache); }
  // It cannot go on where it paused, so it always splits. A search for a solution cannot even be
  // split, and therefore has more patience.
  Portion count_piece(const Path& path, uint64_t steps, bool) override {
    const uint64_t patience = std::min(steps, unlimited / 256) * parameters_.piece_patience;
    Portion portion;
    const std::optional<Number> count = for_pieces().run(path, steps, patience);
    portion.count = count ? *count : counter_->hand_over(portion.rest);
    return portion;
  }
  void step_aside() override { counter_->make_do_with(0); }

 private:
  // With two values to a block, the search does the same and more.
  void set_up(size_t memory) {
    const Control::Phase phase(control_, "preprocessing");
    const Control::Hold others(control_, control_.memory - std::min(control_.memory, memory));
    std::optional<DomainProblem> problem = as_domains(plan_.formula, control_);
    const size_t tenths = parameters_.domains > 1 ? 0 : parameters_.domain_tenths;
    if (!problem || 10 * problem->number_of_values() < tenths * problem->size()) throw Unsuited();
    counter_ = DomainCounter::of(*problem, memory, control_);
    if (goal_ == Goal::proof) keep_trail(std::move(*problem));
  }
  void keep_trail(DomainProblem problem) {
    trail_ = {std::move(problem.formula), Trail::Ending::blocks};
    for (size_t block = 0; block < problem.size(); ++block) {
      std::vector<uint32_t> numbers(size_t(std::popcount(problem.domains[block])));
      for_bits(problem.domains[block],
               [&](size_t at) { numbers[problem.values[block][at].rank] = uint32_t(at); });
      trail_.blocks.push_back({std::move(problem.members[block]), std::move(numbers)});
    }
  }
  DomainCounter& for_pieces() {
    if (counter_) return *counter_;
    const DomainProblem problem = as_domains(plan_.formula, control_).value();
    return *(counter_ = DomainCounter::of(problem, control_.memory, control_));
  }

  std::unique_ptr<DomainCounter> counter_;
  std::optional<Number> count_;
  Trail trail_;
};

}  // namespace

std::unique_ptr<Method> make_domains(const Method::Context& context) {
  return std::make_unique<DomainMethod>(context);
}

}  // namespace loenda
