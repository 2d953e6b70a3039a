// The order of the passes: the cheap ones first, so that the solver meets a smaller formula.
#include "preprocess/preprocess.hpp"

#include "decompose/decomposition.hpp"

namespace loenda {
namespace {

// For each literal. Elimination pays most, and its work is about linear, so it may take its time.
constexpr uint64_t elimination_steps = 300;

using Bound = std::function<double(double)>;
Bound less_by(double margin) {
  return [margin](double cost) { return cost - margin; };
}

class Preprocessor {
 public:
  Preprocessor(Formula& formula, Goal goal, uint64_t budget, Control& control)
      : formula_(formula), goal_(goal), budget_(budget), control_(control) {}

  bool run() {
    if (goal_ != Goal::circuit && parameters_.xors) reduce_xors(formula_, control_);
    apply(parameters_.pigeonholes, tighten_pigeonholes, formula_);
    if (defines()) apply(parameters_.longest_clause, split_long_clauses, formula_);
    apply(parameters_.equivalences, merge_equivalences, formula_);
    apply(parameters_.equal_gates, merge_equal_gates, formula_);
    if (defines()) apply(parameters_.definability, define_by_gates, formula_);
    eliminate_variables();
    repeat([&] { find_literals(); });
    apply(parameters_.backbone, find_backbone, formula_);
    shrink();
    const size_t counted = formula_.number_of(Role::counted);
    if (defines()) apply(parameters_.definability, find_defined, formula_);
    if (formula_.number_of(Role::counted) < counted) {
      const size_t before = formula_.size();
      eliminate_variables();
      if (formula_.size() < before - before / 20) shrink();
    }
    return finished_ || formula_.num_vars() == 0;
  }

  void thin_out() {
    // Beyond the reach of joins, fewer variables are worth a somewhat wider decomposition. Growth
    // can spoil a narrow one that min-fill alone would not have found, so it is judged thoroughly.
    const auto bearable = [](double cost) {
      return cost < 40 ? cost : cost < 70 ? cost + 1 : 1.25 * cost;
    };
    apply_on_trial(parameters_.growth, eliminate_with_growth, bearable, elimination_steps, true);
    apply_on_trial(parameters_.sparsification, sparsify, less_by(2));
    // The new variables are a burden to the search, unless the formula becomes quite narrow.
    const auto narrow = [](double cost) { return std::min(cost - 3, 50.0); };
    if (defines()) apply_on_trial(parameters_.clause_trees, split_along_decomposition, narrow);
  }

 private:
  bool defines() const { return goal_ != Goal::circuit || !formula_.expendable.empty(); }

  // A pass may take `per_literal` steps for each literal, on top of the budget.
  void apply(bool wanted, Pass pass, Formula& formula, uint64_t per_literal = 0) {
    if (!wanted || formula_.num_vars() == 0) return;
    const uint64_t limit = control_.after(budget_ + per_literal * formula.size());
    pass(formula, goal_, limit, control_);
    finished_ &= control_.steps() < limit;
    normalize(formula, control_);
    LOENDA_INVARIANT(formula.is_normalized() && formula.model_holds());
  }

  // For a pass that can do harm: its result is kept only if the cost of a decomposition,
  // in bits, stays within the `bound` of what it was, or if most of the formula is gone.
  void apply_on_trial(bool wanted, Pass pass, const Bound& bound, uint64_t per_literal = 0,
                      bool thorough = false) {
    if (!wanted || formula_.num_vars() == 0) return;
    try {
      const Control::Hold hold(control_, formula_.bytes());
      Formula trial = formula_;
      apply(wanted, pass, trial, per_literal);
      const bool shrunk =
          trial.num_vars() < 0.98 * formula_.num_vars() || trial.size() < 0.98 * formula_.size();
      if (!shrunk && trial.num_vars() <= formula_.num_vars()) return;
      if (4 * trial.size() < formula_.size() ||
          cost(trial, thorough) <= bound(cost(formula_, thorough)))
        formula_ = std::move(trial);
    } catch (const OutOfMemory&) {
      // The count can do without the trial.
    }
  }

  double cost(const Formula& formula, bool thorough) {
    const Graph graph = primal_graph(formula, control_);
    if (thorough) return find_decomposition(graph, budget_ / 2, control_.steps(), control_).cost;
    return quick_decomposition(graph, control_.after(budget_ / 2), control_).cost;
  }

  // Repeats some passes while they shrink the formula by a twentieth.
  void repeat(auto passes) {
    for (size_t before = SIZE_MAX; formula_.size() < before - before / 20;) {
      before = formula_.size();
      passes();
    }
  }

  void find_literals() {
    apply(parameters_.probing, probe, formula_);
    apply(parameters_.equivalences, merge_equivalences, formula_);
  }

  void eliminate_variables() {
    apply(parameters_.elimination, eliminate, formula_, elimination_steps);
    apply_on_trial(parameters_.free_elimination, eliminate_freely, less_by(1), elimination_steps);
  }

  void shrink() {
    repeat([&] {
      apply(parameters_.vivification, vivify, formula_);
      find_literals();
      eliminate_variables();
    });
  }

  Formula& formula_;
  const Goal goal_;
  const uint64_t budget_;
  Control& control_;
  const Parameters& parameters_ = control_.parameters;
  bool finished_ = true;
};

}  // namespace

bool preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control) {
  const Control::Phase phase(control, "preprocessing");
  return Preprocessor(formula, goal, budget, control).run();
}

void thin_out(Formula& formula, Goal goal, uint64_t budget, Control& control) {
  const Control::Phase phase(control, "preprocessing");
  Preprocessor(formula, goal, budget, control).thin_out();
}

}  // namespace loenda
