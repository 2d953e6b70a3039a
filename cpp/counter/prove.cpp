#include "counter/prove.hpp"

#include <algorithm>
#include <utility>

#include "counter/counter.hpp"
#include "proof/derivation.hpp"
#include "proof/endings.hpp"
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
  if (std::vector<uint8_t> model = counter.model();
      !model.empty() && trail.formula.journal == counter.plan().formula.journal &&
      trail.formula.origin == counter.plan().formula.origin)
    trail.formula.model = std::move(model);
  return {count, std::move(trail)};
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

}  // namespace

void prove(Formula formula, std::span<const int32_t> input, bool standard,
           const ProofWriter::Sink& sink, const CountSink& report, Control& control) {
  std::vector<Role> roles = formula.roles;
  ProofWriter writer(sink, size_t(std::ranges::count(input, 0)));
  auto [count, trail] = find_count(std::move(formula), report, control);
  control.done = 0;
  if (!standard) writer.line("loenda proof 2");
  if (standard) trail.ending = Trail::Ending::circuit;
  std::optional<Premises> premises;
  {
    const Control::Phase phase(control, "justification");
    Ledger ledger(input, std::move(roles), standard, writer, control);
    write_first_stage(trail, ledger, control);
    if (!standard) write_ending(trail, ledger, writer);
    if (trail.ending == Trail::Ending::circuit)
      premises.emplace(
          Premises{writer, ledger.ids(trail.formula), ledger.fixed(), Var(ledger.roles().size())});
  }
  if (premises && write_circuit(trail, *premises, control) != Residue::of(count))
    throw Unproved(disagreement);
  writer.finish();
}

}  // namespace loenda
