#include "preprocess.hpp"
#include <cstdio>

namespace loenda {

void preprocess(Formula& formula, Goal goal, uint64_t budget, Control& control) {
  const Control::Phase phase(control, "preprocessing");
  const auto on = [&](const char* name) {
    if (control.setting("verbose")) fprintf(stderr, "  before %-12s vars %u cls %zu lits %zu steps %.1fM t %.2f\n", name, formula.num_vars(), formula.clauses.size(), formula.size(), control.steps() / 1e6, clock() / 1e6);
    return formula.num_vars() > 0 && control.setting(name); };
  const auto simplify = [&] {
    for (int round = 0; round < 4; ++round) {
      const size_t before = formula.size();
      if (on("equivalences")) merge_equivalences(formula, goal, control);
      if (on("probing")) probe(formula, budget / 4, control);
      if (on("equivalences")) merge_equivalences(formula, goal, control);
      if (on("elimination")) eliminate(formula, goal, budget, control);
      if (on("vivification")) vivify(formula, budget / 4, control);
      if (formula.size() >= before - before / 20) break;
    }
  };
  // A defined variable adds nothing to the count, so counting it again changes nothing. Gates
  // are recognised only among counted variables, and a fresh choice may define more.
  if (on("equivalences")) merge_equivalences(formula, goal, control);
  if (on("probing")) probe(formula, budget / 4, control);
  if (control.setting("early") && on("backbone")) find_backbone(formula, budget, control);
  simplify();
  if (on("backbone")) find_backbone(formula, budget, control);
  if (goal == Goal::count && on("definability")) find_defined(formula, budget, control);
  simplify();
  on("verbose");
}

}  // namespace loenda
