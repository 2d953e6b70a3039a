#include "search/symmetry.hpp"

#include "base/heap.hpp"
#include "search/search.hpp"

namespace loenda {
namespace {

// What is left of a formula stays symmetric only if whole rows of it are gone, such as all places
// of a pigeon or all edges of a vertex. So the next variable is the one that shares the most
// clauses with those before it (Tarjan and Yannakakis), and among equals the input's first.
std::vector<float> row_by_row(const Formula& formula, Control& control) {
  constexpr size_t longest_row = 128;  // a clause costs the square of its length
  const Var n = formula.num_vars();
  std::vector<std::vector<const Clause*>> occurrences(n);
  for (const Clause& clause : formula.clauses)
    if (clause.size() <= longest_row)
      for (Lit lit : clause) occurrences[lit.var()].push_back(&clause);
  std::vector<double> ties(n);
  Heap queue(ties);
  for (Var var = 0; var < n; ++var) ties[var] = -double(var) / n, queue.insert(var);
  std::vector<float> priority(n);
  for (Var rank = 0; rank < n; ++rank) {
    const Var var = queue.pop();
    priority[var] = -10'000 * float(rank);
    for (const Clause* clause : occurrences[var]) {
      control.spend(clause->size());
      for (Lit lit : *clause) ++ties[lit.var()], queue.increased(lit.var());
    }
  }
  return priority;
}

// It copies the formula in its first turn. That comes before the preprocessing, which treats alike
// variables differently.
class SymmetryMethod final : public Method {
 public:
  using Method::Method;

  // A narrow formula is easy for the others, however many alike parts it has.
  Fit fit(const Course&) const override {
    if (!is_small_ && !is_forced_) return Fit::none;
    const bool is_wide =
        plan_.decomposition && plan_.decomposition->width >= parameters_.join_width;
    return is_wide && cache_pays() ? Fit::good : Fit::long_shot;
  }
  Course course() const override { return search_ ? search_->course() : Course(); }
  size_t bytes() const override { return search_ ? search_->bytes() : 0; }

  // Its cache is all that it has, but it cannot hit before the first descent is over.
  bool run(const Turn& turn, const Course&) override {
    const Control::Phase phase(control_, "symmetry");
    if (search_) search_->make_do_with(turn.memory);
    else set_up(turn.memory);
    if (search_->run(control_.after(std::min(turn.steps, allowance_)))) return true;
    const bool has_warmed_up = course().decisions > 2 * size_t(formula_.num_vars());
    if (is_forced_ ? course().steps >= allowance_ : has_warmed_up && !cache_pays())
      throw Unsuited();
    return false;
  }
  Number count() const override { return Number(tally_.result()) *= formula_.factor; }

 private:
  bool cache_pays() const { return 100 * course().hit_rate() > parameters_.order_hit_percent; }
  bool is_symmetric() const {
    const ByLit<int8_t> values(plan_.formula.num_vars());
    const Components components(plan_.formula, values, {}, control_);
    const auto [alike, bits] =
        CanonicalKeys(plan_.formula, components, control_).measure(components.whole());
    return alike >= parameters_.alike_literals && bits >= parameters_.symmetry_bits;
  }

  void set_up(size_t memory) {
    if (plan_.formula.bytes() > memory / 4) throw OutOfMemory();
    if (plan_.formula.num_vars() == 0 || (!is_forced_ && !is_symmetric())) throw Unsuited();
    formula_ = plan_.formula;
    priority_ = row_by_row(formula_, control_);
    // The cache knows a failure under all its names, where the solver would refute each anew. So it
    // learns clauses only where a projection needs that.
    search_.emplace(formula_, priority_, memory, formula_.has(Role::hidden), tally_, control_);
    search_->use_canonical_keys();
    search_->start({});
  }

  const bool is_forced_ = parameters_.symmetry > 1;
  // Forced on a formula that it does not suit, it must not hold up the count for long.
  const uint64_t allowance_ = is_forced_ ? 20'000'000 : unlimited;
  const bool is_small_ = plan_.formula.size() * parameters_.opening_steps <= parameters_.effort;
  Formula formula_;
  std::vector<float> priority_;
  Tally tally_;
  std::optional<Search> search_;
};

}  // namespace

std::unique_ptr<Method> make_symmetry(const Method::Context& context) {
  return std::make_unique<SymmetryMethod>(context);
}

}  // namespace loenda
