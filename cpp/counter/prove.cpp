#include "counter/prove.hpp"

#include <algorithm>
#include <utility>

#include "counter/counter.hpp"
#include "preprocess/gates.hpp"
#include "proof/derivation.hpp"
#include "search/search.hpp"

namespace loenda {
namespace {

const char* const disagreement = "two runs have found different counts";

// All methods take part, as in any count. If the winner leaves no trail, the others go on.
std::pair<Number, Trail> find_count(Formula formula, const CountSink& report, Control& control) {
  formula.journaled = true;
  Counter counter(std::move(formula), Goal::proof, control);
  const Number count = counter.run()->count();
  report(count);
  if (!counter.keep_provers() && counter.run()->count() != count) throw Unproved(disagreement);
  Trail trail = counter.winner()->trail();
  if (std::vector<uint8_t> model = counter.model(); !model.empty() && trail.blocks.empty())
    trail.formula.model = std::move(model);
  return {count, std::move(trail)};
}

// A defined variable that the checker takes to be hidden cannot be branched on, and one that it
// counts cannot be an idle gate. The others stay as it has them. Afterwards the roles are its own.
void agree_on_roles(Formula& formula, bool has_idle_gates, Ledger& ledger, Control& control) {
  const auto checkers = [&](Var var) { return ledger.roles()[formula.origin[var]]; };
  std::vector<Var> vars;
  std::vector<uint8_t> listed(formula.num_vars());
  bool is_needed = false;
  const auto list = [&](Var var, bool if_counted) {
    if (formula.roles[var] != Role::defined || (checkers(var) == Role::counted && !if_counted))
      return;
    if (!std::exchange(listed[var], true)) vars.push_back(formula.origin[var]);
    is_needed |= checkers(var) != Role::defined;
  };
  for (const Gate& gate : total_gates(formula, control)) list(gate.output, has_idle_gates);
  for (Var var = 0; var < formula.num_vars(); ++var) list(var, false);
  if (is_needed) ledger.define(vars);
  for (Var var = 0; var < formula.num_vars(); ++var) formula.roles[var] = checkers(var);
}

void write_vars(const Formula& formula, std::span<const Var> vars, ProofWriter& writer) {
  for (Var var : vars) writer.number(formula.origin[var] + 1);
}

void write_blocks(const Trail& trail, ProofWriter& writer) {
  for (const auto& [vars, numbers] : trail.blocks) {
    write_vars(trail.formula, vars, writer.word('b'));
    writer.word('0');
    for (uint32_t number : numbers) writer.number(number + 1);
    writer.end_list();
  }
  writer.line("search");
}

// Searches the formula once more, and gives the count that this finds.
Residue write_circuit(const Trail& trail, const Premises& premises, Control& control) {
  const Control::Phase phase(control, "proof");
  Derivation derivation(premises);
  Search search(trail.formula, trail.priority, control.memory, trail.learning, derivation, control);
  if (trail.looks_ahead) search.look_ahead();
  search.start({});
  search.run(unlimited);
  return derivation.count() * Residue::of(trail.formula.factor);
}

// None if the proof needs no second stage.
std::optional<Premises> write_first_stage(Trail& trail, Ledger ledger, bool standard,
                                          ProofWriter& writer, Control& control) {
  const Control::Phase phase(control, "justification");
  Formula& formula = trail.formula;
  ledger.replay(formula);
  if (ledger.refuted()) {
    formula.refute();
    normalize(formula, control);
    trail = {std::move(formula)};
  }
  const bool has_circuit = standard || (trail.blocks.empty() && trail.order.empty());
  agree_on_roles(formula, has_circuit && control.parameters.idle_gates, ledger, control);
  if (!standard) writer.all_forgotten();
  if (has_circuit) {
    if (!standard) writer.line("scpog");
    return Premises{writer, ledger.ids(formula), ledger.fixed(), Var(ledger.roles().size())};
  }
  if (trail.blocks.empty())
    write_vars(formula, trail.order, writer.word("join")), writer.end_list();
  else write_blocks(trail, writer);
  return {};
}

}  // namespace

void prove(Formula formula, std::span<const int32_t> input, bool standard,
           const ProofWriter::Sink& sink, const CountSink& report, Control& control) {
  std::vector<Role> roles = formula.roles;
  ProofWriter writer(sink, size_t(std::ranges::count(input, 0)));
  auto [count, trail] = find_count(std::move(formula), report, control);
  control.done = 0;
  if (!standard) writer.line("loenda proof 2");
  const std::optional<Premises> premises = write_first_stage(
      trail, Ledger(input, std::move(roles), standard, writer, control), standard, writer, control);
  if (premises && write_circuit(trail, *premises, control) != Residue::of(count))
    throw Unproved(disagreement);
  writer.finish();
}

}  // namespace loenda
