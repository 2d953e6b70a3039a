#include "diagram/netlist.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "preprocess/gates.hpp"
#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

// The likeliest inputs come first: variables that have no gate at all, and then those whose gate is
// no conjunction, as a parity can be read in any direction. Encoders tend to number inputs first.
std::vector<Var> likely_inputs(const Formula& formula, const std::vector<uint8_t>& known,
                               uint64_t limit, Control& control) {
  std::vector<std::vector<uint32_t>> occurrences(formula.num_vars());
  for (uint32_t index = 0; index < formula.clauses.size(); ++index) {
    control.spend(formula.clauses[index].size());
    for (Lit lit : formula.clauses[index]) occurrences[lit.var()].push_back(index);
  }
  Gates finder(formula.clauses, formula.num_vars(), control);
  std::vector<uint8_t> rank(formula.num_vars(), 1);
  for (Var var = 0; var < formula.num_vars() && control.steps() < limit; ++var) {
    if (known[var]) continue;
    const std::vector<uint32_t> gate = finder.find(var, occurrences[var]);
    const auto is_long = [&](uint32_t index) { return formula.clauses[index].size() > 2; };
    rank[var] = gate.empty() ? 0
                : std::ranges::count_if(gate, is_long) > 1
                    ? 1 + (formula.roles[var] != Role::counted)
                    : 3;
  }
  std::vector<Var> variables(formula.num_vars());
  std::iota(variables.begin(), variables.end(), 0);
  std::ranges::stable_sort(variables, {},
                           [&](Var var) { return std::pair(rank[var], formula.origin[var]); });
  return variables;
}

std::vector<Gate> find_gates(const Formula& formula, Goal goal, Control& control) {
  const uint64_t budget = 50 * formula.size();
  std::vector<uint8_t> known(formula.num_vars());
  for (Var var = 0; var < formula.num_vars(); ++var)
    known[var] = formula.roles[var] == Role::counted && !may_uncount(formula, goal, var);
  const std::vector<Var> guesses = likely_inputs(formula, known, control.after(budget), control);
  return gates_in_order(formula, std::move(known), guesses, control.after(4 * budget), control);
}

}  // namespace

std::vector<Var> Netlist::cone(Control& control) const {
  std::vector<Var> nodes;
  std::vector<uint8_t> seen(size());
  const auto arrive = [&](Var node) { return control.spend(1), !std::exchange(seen[node], true); };
  if (root != no_lit) walk(root.var(), arrive, [&](Var node) { nodes.push_back(node); });
  return nodes;
}

// A gate's clauses leave its output one value at most. So it is true just if those in which it is
// negated allow that. Each of the others then holds by itself, or else stays as a constraint.
Recovered recover(const Formula& formula, Goal goal, Control& control) {
  const Var n = formula.num_vars();
  Recovered result{Netlist(n), std::vector<uint8_t>(n)};
  Netlist& netlist = result.netlist;
  std::vector<Lit> wires;
  std::vector<uint8_t> is_open, is_used(formula.clauses.size());  // open: not fixed by the counted
  for (Var var = 0; var < n; ++var) {
    wires.push_back(Lit::of(var, true));
    is_open.push_back(formula.roles[var] != Role::counted);
  }
  const auto any_of = [&](const Clause& clause, Var except) {
    control.spend(4 + clause.size());
    std::vector<Lit> negations;
    for (Lit lit : clause)
      if (lit.var() != except)
        negations.push_back(lit.positive() ? ~wires[lit.var()] : wires[lit.var()]);
    return ~netlist.all_of(std::move(negations));
  };

  for (const Gate& gate : find_gates(formula, goal, control)) {
    const Var output = gate.output;
    std::vector<uint32_t> allowing, forcing;
    bool has_open_input = false;
    for (uint32_t index : gate.clauses)
      for (Lit lit : formula.clauses[index])
        if (lit.var() == output) (lit.positive() ? forcing : allowing).push_back(index);
        else has_open_input |= is_open[lit.var()];
    if (allowing.empty() || (has_open_input && !is_open[output])) continue;
    std::vector<Lit> conditions;
    for (uint32_t index : allowing) {
      conditions.push_back(any_of(formula.clauses[index], output));
      is_used[index] = true;
    }
    for (uint32_t index : forcing)
      is_used[index] = std::ranges::all_of(allowing, [&](uint32_t other) {
        const Clause &first = formula.clauses[index], &second = formula.clauses[other];
        control.spend(2);
        return first.size() < second.size() ? compatible(first, second, output)
                                            : compatible(second, first, output);
      });
    wires[output] = netlist.all_of(std::move(conditions));
    is_open[output] = has_open_input;
    result.replaced[output] = true;
    if (goal == Goal::proof) result.gates.push_back(gate);
  }

  std::vector<Lit> constraints;
  for (uint32_t index = 0; index < formula.clauses.size(); ++index)
    if (!is_used[index]) constraints.push_back(any_of(formula.clauses[index], no_var));
  result.constraints = constraints.size();
  if (!constraints.empty()) netlist.root = netlist.all_of(std::move(constraints));
  return result;
}

}  // namespace loenda
