#include "dense/method.hpp"

#include <map>

#include "dense/summation.hpp"

namespace loenda {
namespace {

// A table of 0 and 1 for the clauses over the same variables, and one for each variable's weights.
dense::Factors factors_of(const Formula& formula, Control& control) {
  dense::Factors factors{dense::Sizes(formula.num_vars(), 2), {0, 1}, {}};
  std::map<dense::Scope, size_t> places;
  for (const Clause& clause : formula.clauses) {
    dense::Scope scope;
    size_t excluded = 0;
    for (Lit lit : clause) scope.push_back(lit.var()), excluded = 2 * excluded + !lit.positive();
    const auto [place, is_new] = places.emplace(scope, factors.list.size());
    const size_t size = size_t(1) << scope.size();
    if (is_new) factors.list.push_back({scope, std::vector<uint32_t>(size, 1)});
    factors.list[place->second].entries[excluded] = 0;
    control.spend(20 + is_new * size / 4);
  }
  for (Var var = 0; var < formula.num_vars(); ++var) {
    if (!formula.weighs(var)) continue;
    const auto first = uint32_t(factors.values.size());
    for (bool value : {false, true}) factors.values.push_back(formula.weights[Lit::of(var, value)]);
    factors.list.push_back({{var}, {first, first + 1}});
  }
  return factors;
}

class DenseMethod final : public Method {
 public:
  using Method::Method;

  // Its forecast is sure, and what it does before the end is of no use. So it waits until it can
  // lead. Where most rows are 0, others are likely to be quicker, and it waits until they have had
  // as many steps as it needs.
  Fit fit(const Course&) const override {
    if (summation_) return Fit::long_shot;
    const double steps = guess() / double(parameters_.dense), so_far = double(control_.steps());
    if (!(steps <= parameters_.horizon * so_far)) return Fit::none;
    return steps <= so_far || steps <= parameters_.horizon * so_far * fullness() ? Fit::long_shot
                                                                                 : Fit::none;
  }
  Spread spread() const override { return Spread::threads; }
  Course course() const override { return {}; }
  double steps_left() const override { return summation_ ? summation_->steps_left() : guess(); }
  size_t bytes() const override { return summation_ ? summation_->bytes() : 0; }

  bool run(const Turn& turn, const Course&) override {
    const uint64_t pause = control_.after(turn.steps);
    if (!summation_) {
      const Control::Phase phase(control_, "dense");
      const double largest = std::exp2(plan_.decomposition->width) * (look().is_rounded ? 16 : 8);
      if (largest + 4 * look().entries + 2000 * double(look().tables) > double(turn.memory))
        throw OutOfMemory();
      summation_.emplace(factors_of(plan_.formula, control_), plan_.decomposition->order,
                         std::vector<Var>(), look().is_rounded, look().passes, unlimited, control_);
      if (control_.steps() >= pause) return false;
    }
    try {
      if (!summation_->run(pause, turn.cores, turn.memory)) return false;
    } catch (const dense::PairPass::OutOfRange&) {
      throw Unsuited();
    }
    count_ = summation_->results()[0];
    count_ *= plan_.formula.factor;
    summation_.reset();
    return true;
  }
  void follow_plan() override {
    fullness_.reset();
    if (summation_ && guess() < summation_->steps_left()) summation_.reset();
  }

  Number count() const override { return count_; }
  Trail trail() const override { return Trail::along_decomposition(plan_); }

 private:
  struct Look {
    bool is_possible = true, is_rounded = false;
    double passes = dense::Pass::slowness(dense::Arithmetic::pairs);  // as with residues
    double entries = 0;                                               // of the clauses' tables
    size_t tables = 0;
  };

  // A count has at least the bits of the lesser weights, unless they cancel.
  const Look& look() const {
    if (look_) return *look_;
    const Formula& formula = plan_.formula;
    Look& found = look_.emplace();
    found.is_possible = dense::has_arithmetic() && !formula.has(Role::hidden);
    double bits = 0;
    for (Var var = 0; var < formula.num_vars() && found.is_possible; ++var) {
      if (!formula.weighs(var)) continue;
      const Number& first = formula.weights[Lit::of(var, false)];
      const Number& second = formula.weights[Lit::of(var, true)];
      const size_t precision = std::max(first.precision(), second.precision());
      found.is_rounded |= precision > 0;
      found.is_possible = precision == 0 || precision == ball::usual;
      if (!precision) bits += std::min(dense::bits_of(first), dense::bits_of(second));
    }
    if (!found.is_rounded) found.passes += 1 + bits / dense::Remainders::bits_each;
    for (const Clause& clause : formula.clauses) found.entries += std::exp2(double(clause.size()));
    found.tables = formula.clauses.size() + formula.num_vars();
    return found;
  }

  // The share of the widest bag's rows that its own clauses leave, if those were independent.
  double fullness() const {
    if (fullness_) return *fullness_;
    std::vector<uint8_t> is_in(plan_.formula.num_vars());
    for (Var var : *std::ranges::max_element(plan_.decomposition->bags, {}, std::ranges::size))
      is_in[var] = true;
    fullness_ = 1;
    for (const Clause& clause : plan_.formula.clauses)
      if (std::ranges::all_of(clause, [&](Lit lit) { return is_in[lit.var()]; }))
        *fullness_ *= 1 - std::exp2(-double(clause.size()));
    return *fullness_;
  }

  // From the decomposition alone.
  double guess() const {
    if (!plan_.decomposition || plan_.decomposition->width >= parameters_.dense_width ||
        !look().is_possible)
      return INFINITY;
    const double rows = std::exp2(plan_.decomposition->cost), tables = double(look().tables);
    const double work = dense::work_of(rows, rows / 2) + 10 * look().entries;
    constexpr double setting_up = 1000;  // steps for each table
    const double bytes = 32 * std::exp2(plan_.decomposition->width) + 4 * look().entries;
    return setting_up * tables + dense::steps_per_byte * bytes +
           look().passes * (dense::steps_per_work * work + dense::steps_per_table * tables);
  }

  mutable std::optional<Look> look_;
  mutable std::optional<double> fullness_;
  std::optional<dense::Summation> summation_;
  Number count_;
};

}  // namespace

std::unique_ptr<Method> make_dense(const Method::Context& context) {
  return std::make_unique<DenseMethod>(context);
}

}  // namespace loenda
