#include "preprocess/gates.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace loenda {
namespace {

using Id = ClauseSet::Id;

// A set of literals over at most 64 variables.
struct Literals {
  uint64_t positive = 0, negative = 0;
};

// A short DPLL search. True if it refutes the clauses; `used` then marks some that suffice.
bool refute(const std::vector<Literals>& clauses, std::vector<uint8_t>& used, Control& control) {
  std::vector<Literals> branches(1);
  for (int nodes = 0; nodes < 200; ++nodes) {
    if (branches.empty()) return true;
    Literals set = branches.back();
    branches.pop_back();
    uint64_t shortest = 0;
    bool conflict = false;
    for (bool changed = true; changed && !conflict;) {
      changed = false;
      shortest = 0;
      control.spend(clauses.size());
      for (size_t at = 0; at < clauses.size() && !conflict; ++at) {
        const Literals clause = clauses[at];
        if ((clause.positive & set.positive) | (clause.negative & set.negative)) continue;
        const uint64_t open = (clause.positive | clause.negative) & ~(set.positive | set.negative);
        if (open & (open - 1)) {
          if (!shortest || std::popcount(open) < std::popcount(shortest)) shortest = open;
          continue;
        }
        used[at] = changed = true;
        conflict = open == 0;
        set.positive |= open & clause.positive;
        set.negative |= open & clause.negative;
      }
    }
    if (conflict) continue;
    if (!shortest) return false;
    const uint64_t bit = shortest & -shortest;
    branches.push_back({set.positive | bit, set.negative});
    branches.push_back({set.positive, set.negative | bit});
  }
  return false;
}

}  // namespace

std::vector<Id> Gates::find(Var var, std::span<const Id> candidates) {
  std::vector<Id> gate = find_conjunction(Lit::of(var, true), candidates);
  if (gate.empty()) gate = find_conjunction(Lit::of(var, false), candidates);
  if (gate.empty()) gate = find_by_search(var, candidates);
  std::ranges::sort(gate);
  return gate;
}

// output = a and b and ...: the clauses (-output a), (-output b), ... and (output -a -b ...).
std::vector<Id> Gates::find_conjunction(Lit output, std::span<const Id> candidates) {
  const auto holds = [&](Id id, Lit lit) { return std::ranges::binary_search(clauses_[id], lit); };
  const auto mark_inputs = [&](bool on) {
    for (Id id : candidates)
      if (clauses_[id].size() == 2 && holds(id, ~output))
        for (Lit lit : clauses_[id]) marks_[lit] = on ? id + 1 : 0;
  };
  control_.spend(3 * candidates.size());
  mark_inputs(true);
  std::vector<Id> gate;
  for (Id id : candidates) {
    const Clause& clause = clauses_[id];
    if (!gate.empty() && clause.size() >= gate.size()) continue;
    if (!holds(id, output)) continue;
    if (!std::ranges::all_of(clause, [&](Lit lit) { return lit == output || marks_[~lit]; }))
      continue;
    gate.clear();
    for (Lit lit : clause) gate.push_back(lit == output ? id : marks_[~lit] - 1);
  }
  mark_inputs(false);
  return gate;
}

std::vector<Id> Gates::find_by_search(Var var, std::span<const Id> candidates) {
  double excluded = 0;  // the share of all assignments, if none were excluded twice
  for (Id id : candidates) excluded += std::ldexp(2.0, -int(clauses_[id].size()));
  if (excluded < 1) return {};
  std::vector<Var> neighbours;
  std::vector<Id> ids;
  std::vector<Literals> rests;
  for (Id id : candidates) {
    const Clause& clause = clauses_[id];
    control_.spend(clause.size());
    const auto is_new = [&](Lit lit) { return lit.var() != var && !columns_[lit.var()]; };
    if (neighbours.size() + size_t(std::ranges::count_if(clause, is_new)) > 64) continue;
    Literals rest;
    for (Lit lit : clause) {
      if (is_new(lit)) {
        columns_[lit.var()] = uint64_t(1) << neighbours.size();
        neighbours.push_back(lit.var());
      }
      (lit.positive() ? rest.positive : rest.negative) |= columns_[lit.var()];
    }
    ids.push_back(id);
    rests.push_back(rest);
  }
  for (Var neighbour : neighbours) columns_[neighbour] = 0;

  std::vector<uint8_t> used(ids.size());
  std::vector<Id> gate;
  if (refute(rests, used, control_))
    for (size_t at = 0; at < ids.size(); ++at)
      if (used[at]) gate.push_back(ids[at]);
  return gate;
}

}  // namespace loenda
