#include "proof/prove.hpp"

#include <algorithm>

#include "strategy.hpp"

namespace loenda {
namespace {

struct Rehearsal {
  Number count;
  Plan plan;
  bool learning;
};

Rehearsal rehearse(Formula formula, Control& control) {
  formula.journaled = true;
  Strategy strategy(std::move(formula), Goal::count, control);
  while (!strategy.advance()) continue;
  return {strategy.count(), strategy.best_plan(), strategy.best_learns()};
}

}  // namespace

Number prove(Formula formula, std::span<const int32_t> input, bool standard,
             const ProofWriter::Sink& sink, Control& control) {
  std::vector<Role> roles = formula.roles;
  ProofWriter writer(sink, size_t(std::ranges::count(input, 0)));
  Premises premises{writer, {}, {}, formula.num_vars()};
  auto [count, plan, learning] = rehearse(std::move(formula), control);

  if (!standard) writer.line("loenda proof 1");
  {
    const Control::Phase phase(control, "justification");
    Ledger ledger(input, std::move(roles), standard, writer, control);
    ledger.replay(plan.formula);
    if (ledger.refuted()) {
      plan.formula.refute();
      normalize(plan.formula, control);
      plan.priority.clear();
    }
    premises.ids = ledger.ids(plan.formula);
    premises.fixed = ledger.fixed();
  }
  if (!standard) {
    writer.all_forgotten();
    writer.line("scpog");
  }

  // The circuit needs no weights, and must hold the defined variables that are left.
  const Control::Phase phase(control, "proof");
  plan.formula.journal = {};
  plan.formula.weights = ByLit<Number>();
  std::ranges::replace(plan.formula.roles, Role::defined, Role::counted);
  Search search(plan.formula, plan.priority, control.memory, learning, nullptr, control, &premises);
  search.start({});
  search.run(unlimited);
  writer.finish();
  return count;
}

}  // namespace loenda
