#include "proof/endings.hpp"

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
      for (const Gate& gate : trail.gates) {
        begin("o", {&gate.output, 1});
        for (uint32_t index : gate.clauses) writer.number(ids[index]);
        writer.end_list();
      }
      return begin("diagram", trail.order).end_list();
  }
}

}  // namespace loenda
