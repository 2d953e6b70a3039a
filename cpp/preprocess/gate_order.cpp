// Reading a formula as a circuit, from the counted variables forwards.
#include <algorithm>
#include <numeric>

#include "preprocess/gates.hpp"
#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

std::vector<uint8_t> counted_flags(const Formula& formula) {
  std::vector<uint8_t> is_counted;
  for (Role role : formula.roles) is_counted.push_back(role == Role::counted);
  return is_counted;
}

}  // namespace

std::vector<Gate> gates_in_order(const Formula& formula, std::vector<uint8_t> known,
                                 std::span<const Var> guesses, uint64_t limit, Control& control) {
  const Var n = formula.num_vars();
  std::vector<uint8_t> queued(n);
  // A clause is a candidate for the gate of the last of its variables to become known.
  std::vector<std::vector<uint32_t>> occurrences(n), candidates(n);
  std::vector<uint32_t> unknown(formula.clauses.size());
  std::vector<Var> queue;
  const auto offer = [&](uint32_t index) {
    const Clause& clause = formula.clauses[index];
    const Var var = std::ranges::find_if(clause, [&](Lit l) { return !known[l.var()]; })->var();
    candidates[var].push_back(index);
    if (!std::exchange(queued[var], true)) queue.push_back(var);
  };
  const auto learn = [&](Var var) {
    known[var] = true;
    control.spend(2 * occurrences[var].size());
    for (uint32_t index : occurrences[var])
      if (--unknown[index] == 1) offer(index);
  };
  for (uint32_t index = 0; index < unknown.size(); ++index) {
    control.spend(formula.clauses[index].size());
    for (Lit lit : formula.clauses[index])
      if (!known[lit.var()]) ++unknown[index], occurrences[lit.var()].push_back(index);
    if (unknown[index] == 1) offer(index);
  }

  auto guess = guesses.begin();
  Gates finder(formula.clauses, n, control);
  std::vector<Gate> gates;
  for (size_t next = 0; control.steps() < limit;) {
    if (next < queue.size()) {
      const Var var = queue[next++];
      queued[var] = false;
      if (finder.find(var, candidates[var]).empty()) continue;
      gates.push_back({var, std::move(candidates[var])});
      learn(var);
    } else if (guess == guesses.end()) {
      break;
    } else if (const Var var = *guess++; !known[var]) {
      learn(var);
    }
  }
  return gates;
}

bool compatible(const Clause& first, const Clause& second, Var var) {
  const auto clashes = [&](Lit lit) { return std::ranges::binary_search(second, ~lit); };
  return !clashes(*std::ranges::find(first, var, &Lit::var)) ||
         std::ranges::count_if(first, clashes) > 1;
}

void define_by_gates(Formula& formula, Goal, uint64_t limit, Control& control) {
  if (!formula.has(Role::hidden)) return;
  for (const Gate& gate : gates_in_order(formula, counted_flags(formula), {}, limit, control))
    formula.roles[gate.output] = Role::defined;
}

std::vector<Gate> total_gates(const Formula& formula, Control& control) {
  if (formula.number_of(Role::counted) == formula.num_vars()) return {};
  constexpr size_t most_clauses = 200;
  // Encoders tend to number a gate after its inputs.
  std::vector<Var> by_origin(formula.num_vars());
  std::iota(by_origin.begin(), by_origin.end(), 0);
  std::ranges::sort(by_origin, {}, [&](Var var) { return formula.origin[var]; });
  std::vector<Gate> gates = gates_in_order(formula, counted_flags(formula), by_origin,
                                           control.after(50 * formula.size()), control);
  for (auto& [output, clauses] : gates) {
    std::vector<uint32_t> kept;
    for (uint32_t index : std::span(clauses).first(std::min(clauses.size(), most_clauses))) {
      control.spend(2 * kept.size());
      const auto fits = [&, var = output](uint32_t other) {
        return compatible(formula.clauses[index], formula.clauses[other], var);
      };
      if (std::ranges::all_of(kept, fits)) kept.push_back(index);
    }
    clauses = std::move(kept);
  }
  return gates;
}

}  // namespace loenda
