#include "proof/endings.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "preprocess/gates.hpp"

namespace loenda {
namespace {

// The checker must know of a defined variable that it is, or else take it to be shown. Only if it
// knows can the variable be an idle gate, or be left out of a diagram.
void agree_on_roles(Trail& trail, Ledger& ledger, Control& control) {
  Formula& formula = trail.formula;
  const bool is_diagram = trail.ending == Trail::Ending::diagram;
  const bool has_idle_gates =
      trail.ending == Trail::Ending::circuit && control.parameters.idle_gates;
  const auto checkers = [&](Var var) { return ledger.roles()[formula.origin[var]]; };
  std::vector<Var> vars;
  std::vector<uint8_t> listed(formula.num_vars());
  bool is_needed = false;
  const auto list = [&](Var var, bool if_shown) {
    if (formula.roles[var] != Role::defined || (checkers(var) == Role::counted && !if_shown))
      return;
    if (!std::exchange(listed[var], true)) vars.push_back(formula.origin[var]);
    is_needed |= checkers(var) != Role::defined;
  };
  for (const Gate& gate : trail.gates)
    if (formula.roles[gate.output] == Role::counted) formula.uncount(gate.output);
  for (const Gate& gate : is_diagram ? trail.gates : total_gates(formula, control))
    list(gate.output, has_idle_gates || is_diagram);
  for (Var var = 0; var < formula.num_vars(); ++var) list(var, is_diagram);
  if (is_needed) ledger.define(vars);
  for (Var var = 0; var < formula.num_vars(); ++var) formula.roles[var] = checkers(var);
}

// A gate that can always be satisfied, and that nothing else needs, is eliminated without a
// resolvent. The diagrams never built it, and it may be far too large.
std::vector<const Gate*> without_idle(const Trail& trail, Ledger& ledger) {
  const std::vector<Clause>& clauses = trail.formula.clauses;
  std::vector<size_t> uses(trail.formula.num_vars());
  for (Lit lit : std::views::join(clauses)) ++uses[lit.var()];
  std::vector<const Gate*> needed;
  for (const Gate& gate : std::views::reverse(trail.gates)) {
    bool is_idle = uses[gate.output] == gate.clauses.size();
    for (uint32_t first : gate.clauses)
      for (auto second = gate.clauses.begin(); is_idle && *second != first; ++second)
        is_idle = compatible(clauses[first], clauses[*second], gate.output);
    if (!is_idle) {
      needed.push_back(&gate);
      continue;
    }
    ledger.forget(trail.formula.origin[gate.output]);
    for (uint32_t index : gate.clauses)
      for (Lit lit : clauses[index]) --uses[lit.var()];
  }
  std::ranges::reverse(needed);
  return needed;
}

}  // namespace

void write_first_stage(Trail& trail, Ledger& ledger, Control& control) {
  ledger.replay(trail.formula);
  if (ledger.refuted()) {
    trail.formula.refute();
    normalize(trail.formula, control);
    trail = {std::move(trail.formula)};
  }
  agree_on_roles(trail, ledger, control);
}

void write_ending(const Trail& trail, Ledger& ledger, ProofWriter& writer) {
  const auto begin = [&](std::string_view rule, std::span<const Var> vars) -> ProofWriter& {
    writer.word(rule);
    for (Var var : vars) writer.number(trail.formula.origin[var] + 1);
    return writer;
  };
  writer.all_forgotten();
  switch (trail.ending) {
    case Trail::Ending::circuit:
      return writer.line("scpog");
    case Trail::Ending::order:
      return begin("join", trail.order).end_list();
    case Trail::Ending::blocks:
      for (const auto& [vars, numbers] : trail.blocks) {
        begin("b", vars).word('0');
        for (uint32_t number : numbers) writer.number(number + 1);
        writer.end_list();
      }
      return writer.line("search");
    case Trail::Ending::diagram:
      const std::vector<ClauseId> ids = ledger.ids(trail.formula);
      for (const Gate* gate : without_idle(trail, ledger)) {
        begin("o", {&gate->output, 1});
        for (uint32_t index : gate->clauses) writer.number(ids[index]);
        writer.end_list();
      }
      return begin("diagram", trail.order).end_list();
  }
}

}  // namespace loenda
