#include "base/formula.hpp"

#include <algorithm>
#include <numeric>

namespace loenda {

bool tidy(Clause& clause) {
  std::ranges::sort(clause);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return std::ranges::adjacent_find(clause, {}, &Lit::var) == clause.end();
}

Formula Formula::from_dimacs(std::span<const int32_t> literals, Var num_vars, Control& control) {
  control.require_memory(32 * literals.size() + 16 * size_t(num_vars));
  Formula formula;
  formula.roles.assign(num_vars, Role::counted);
  formula.origin.resize(num_vars);
  std::iota(formula.origin.begin(), formula.origin.end(), 0);
  formula.next_origin = num_vars;
  Clause clause;
  for (int32_t literal : literals) {
    if (std::abs(int64_t(literal)) > num_vars) throw std::invalid_argument("literal out of range");
    if (literal != 0) {
      clause.push_back(Lit::from_dimacs(literal));
      continue;
    }
    control.spend(1 + clause.size());
    if (tidy(clause)) formula.clauses.push_back(clause);
    clause.clear();
  }
  return formula;
}

void Formula::note_all(Change change, std::span<const Clause> lists) {
  if (!journaled) return;
  journal.insert(journal.end(), {uint32_t(change), uint32_t(lists.size())});
  for (const Clause& list : lists) {
    journal.push_back(uint32_t(list.size()));
    for (Lit lit : list) journal.push_back(in_input(lit).code);
  }
}

size_t Formula::size() const {
  size_t literals = 0;
  for (const Clause& clause : clauses) literals += clause.size();
  return literals;
}

size_t Formula::bytes() const {
  size_t numbers = factor.bytes();
  for (Lit lit{0}; !weights.empty() && lit.var() < num_vars(); ++lit.code)
    numbers += sizeof(Number) + weights[lit].bytes();
  return 500 * size_t(num_vars()) + 160 * clauses.size() + 40 * size() + 16 * journal.size() +
         numbers;
}

bool Formula::has(Role role) const { return std::ranges::find(roles, role) != roles.end(); }

size_t Formula::number_of(Role role) const { return size_t(std::ranges::count(roles, role)); }

void Formula::uncount(Var var) {
  roles[var] = Role::defined;
  if (weights.empty()) return;
  factor *= weights[Lit::of(var, true)];
  weights[Lit::of(var, true)] = weights[Lit::of(var, false)] = 1;
}

Var Formula::add_function(std::span<const Lit> inputs, Role role, bool value) {
  // A checker may not yet know that an input is defined, and then does not count the function.
  for (Lit lit : inputs)
    if (journaled || roles[lit.var()] == Role::hidden) role = std::max(role, roles[lit.var()]);
  roles.push_back(role);
  origin.push_back(journaled ? next_origin++ : origin[inputs.back().var()]);
  if (!model.empty()) model.push_back(value);
  if (!weights.empty()) weights.grow(num_vars(), 1);
  return num_vars() - 1;
}

bool Formula::is_normalized() const {
  std::vector<bool> occurs(num_vars());
  for (const Clause& clause : clauses) {
    Clause tidied = clause;
    if (clause.size() < 2 || !tidy(tidied) || tidied != clause) return refuted();
    for (Lit lit : clause) occurs[lit.var()] = true;
  }
  return std::find(occurs.begin(), occurs.end(), false) == occurs.end();
}

bool Formula::model_holds() const {
  const auto is_true = [&](Lit lit) { return model[lit.var()] == lit.positive(); };
  const auto holds = [&](const Clause& clause) { return std::ranges::any_of(clause, is_true); };
  return model.empty() || (model.size() == num_vars() && std::ranges::all_of(clauses, holds));
}

void Formula::renumber(const std::vector<Var>& order) {
  std::vector<Var> number(num_vars(), no_var), new_origin;
  std::vector<Role> new_roles;
  std::vector<uint8_t> new_model;
  ByLit<Number> new_weights(weights.empty() ? 0 : order.size());
  for (Var var : order) {
    number[var] = Var(new_roles.size());
    new_roles.push_back(roles[var]);
    new_origin.push_back(origin[var]);
    if (!model.empty()) new_model.push_back(model[var]);
    if (weights.empty()) continue;
    for (bool value : {true, false})
      new_weights[Lit::of(number[var], value)] = weights[Lit::of(var, value)];
  }
  const bool keeps_order = std::ranges::is_sorted(order);
  for (Clause& clause : clauses) {
    for (Lit& lit : clause) lit = Lit::of(number[lit.var()], lit.positive());
    if (!keeps_order) std::ranges::sort(clause);
  }
  roles = std::move(new_roles);
  model = std::move(new_model);
  origin = std::move(new_origin);
  weights = std::move(new_weights);
}

}  // namespace loenda
