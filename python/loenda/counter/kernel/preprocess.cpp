// The order of the passes: the cheap ones first, so that the solver meets a smaller formula.
#include "preprocess.hpp"

#include "decomposition.hpp"

namespace loenda {
namespace {

class Preprocessor {
 public:
  Preprocessor(Formula& formula, Goal goal, uint64_t budget, Control& control)
      : formula_(formula), goal_(goal), budget_(budget), control_(control) {}

  bool run() {
    if (goal_ == Goal::count) apply("longest_clause", split_long_clauses, formula_);
    apply("equivalences", merge_equivalences, formula_);
    eliminate_variables();
    repeat([&] { find_literals(); });
    apply("backbone", find_backbone, formula_);
    shrink();
    if (goal_ == Goal::count) apply("definability", find_defined, formula_);
    if (formula_.has(Role::defined)) {
      const size_t before = formula_.size();
      eliminate_variables();
      if (formula_.size() < before - before / 20) shrink();
    }
    apply_if_narrower("sparsification", sparsify, 2);
    return finished_ || formula_.num_vars() == 0;
  }

 private:
  bool wanted(const char* name) const { return formula_.num_vars() > 0 && control_.setting(name); }

  void apply(const char* name, Pass pass, Formula& formula) {
    if (!wanted(name)) return;
    // Elimination pays most, and its work is about linear, so it may always take its time.
    const bool eliminates = pass == eliminate || pass == eliminate_freely;
    const uint64_t limit = control_.after(budget_ + (eliminates ? 300 * formula.size() : 0));
    pass(formula, goal_, limit, control_);
    finished_ &= control_.steps() < limit;
    normalize(formula, control_);
  }

  // For a pass that can do harm: its result is kept only if the cost of a quick decomposition,
  // in bits, falls by `margin`, or if most of the formula is gone.
  void apply_if_narrower(const char* name, Pass pass, double margin) {
    if (!wanted(name)) return;
    Formula trial = formula_;
    apply(name, pass, trial);
    if (trial.num_vars() >= 0.98 * formula_.num_vars() && trial.size() >= 0.98 * formula_.size())
      return;
    if (4 * trial.size() < formula_.size() || cost(trial) <= cost(formula_) - margin)
      formula_ = std::move(trial);
  }

  double cost(const Formula& formula) {
    const Graph graph = primal_graph(formula, control_);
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
    apply("probing", probe, formula_);
    apply("equivalences", merge_equivalences, formula_);
  }

  void eliminate_variables() {
    apply("elimination", eliminate, formula_);
    apply_if_narrower("free_elimination", eliminate_freely, 1);
  }

  void shrink() {
    repeat([&] {
      apply("vivification", vivify, formula_);
      find_literals();
      eliminate_variables();
    });
  }

  Formula& formula_;
  const Goal goal_;
  const uint64_t budget_;
  Control& control_;
  bool finished_ = true;
};

}  // namespace

bool preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control) {
  const Control::Phase phase(control, "preprocessing");
  return Preprocessor(formula, goal, budget, control).run();
}

}  // namespace loenda
