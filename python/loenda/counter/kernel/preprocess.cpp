#include "preprocess.hpp"
#include <cstdio>

namespace loenda {

bool preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control) {
  const Control::Phase phase(control, "preprocessing");
  bool finished = true;
  const auto pass = [&](const char* name, Pass run, uint64_t steps) {
    if (formula.num_vars() == 0 || !control.setting(name)) return;
    const uint64_t limit = control.after(steps);
    run(formula, goal, limit, control);
    finished &= control.steps() < limit;
    normalize(formula, control);
    if (control.setting("verbose")) fprintf(stderr, "  after %-12s vars %u cls %zu lits %zu steps %.1fM t %.2f\n", name, formula.num_vars(), formula.clauses.size(), formula.size(), control.steps() / 1e6, clock() / 1e6);
  };
  // Repeats some passes while they shrink the formula by a twentieth.
  const auto repeat = [&](auto passes) {
    for (size_t before = SIZE_MAX; formula.size() < before - before / 20;) {
      before = formula.size();
      passes();
    }
  };
  const auto shrink = [&] {
    pass("elimination", eliminate, 2 * budget);
    pass("vivification", vivify, budget / 2);
    pass("probing", probe, budget / 4);
    pass("equivalences", merge_equivalences, unlimited);
  };

  pass("equivalences", merge_equivalences, unlimited);
  repeat([&] {
    pass("probing", probe, budget / 2);
    pass("equivalences", merge_equivalences, unlimited);
  });
  if (control.setting("early")) pass("backbone", find_backbone, budget);
  repeat(shrink);
  if (!control.setting("early")) pass("backbone", find_backbone, budget);
  if (goal == Goal::count) pass("definability", find_defined, budget);
  repeat(shrink);
  return finished || formula.num_vars() == 0;
}

}  // namespace loenda
