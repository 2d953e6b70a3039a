// The ledger's changes that bring in new variables, or give old ones another role.
#include <algorithm>
#include <bit>

#include "proof/ledger.hpp"

namespace loenda {
namespace {

// In the checker's order.
std::vector<Clause> clauses_of(const Clause& parity) {
  std::vector<Clause> clauses;
  for (uint32_t negated = 0; negated < 1u << parity.size(); ++negated) {
    if (std::popcount(negated) % 2) continue;
    for (size_t at = 0; Lit& lit : clauses.emplace_back(parity)) lit.code ^= negated >> at++ & 1;
  }
  return clauses;
}

}  // namespace

// Its clauses take the next slots.
Lit Ledger::add_disjunction(const Clause& inputs) {
  whole_.reset();
  const Lit output = Lit::of(Var(roles_.size()), true);
  const auto is_shown = [&](Lit lit) { return roles_[lit.var()] == Role::counted; };
  const auto holds = [&](Lit lit) { return model_[lit.var()] == lit.positive(); };
  roles_.push_back(std::ranges::all_of(inputs, is_shown) ? Role::counted : Role::hidden);
  if (!model_.empty()) model_.push_back(std::ranges::any_of(inputs, holds));
  occurrences_.grow(roles_.size(), {});
  units_.grow(roles_.size(), 0);
  numbers_.push_back(0);

  ClauseId id = writer_.begin('x', 1 + inputs.size());
  writer_.literal(output);
  for (Lit input : inputs) writer_.literal(input);
  writer_.end_list();
  Clause clause = inputs;
  clause.push_back(~output);
  tidy(clause);
  enter(std::move(clause), id, 1);
  for (Lit input : inputs) enter({~input, output}, ++id, 1);
  return output;
}

// Of two inputs, from the slot `first` on.
void Ledger::drop_disjunction(Var var, Slot first) {
  eliminate(var, {first, first + 1, first + 2}, true);
}

// Two variables differ if one of the implications between them fails.
Lit Ledger::add_sum(Lit first, Lit second) {
  const Slot slot = Slot(entries_.size());
  const Lit there = add_disjunction({~first, second}), back = add_disjunction({first, ~second});
  const Lit sum = add_disjunction({~there, ~back});
  drop_disjunction(there.var(), slot);
  drop_disjunction(back.var(), slot + 3);
  return sum;
}

// Where all variables are shown, a short refutation serves when one of these is eliminated.
void Ledger::uncount(const Cube& literals) {
  bool all_shown = true;
  for (Lit lit{0}; lit.var() < roles_.size(); ++lit.code)
    all_shown &= roles_[lit.var()] == Role::counted || with(lit).empty();
  std::vector<Var> vars;
  for (Lit lit : literals) vars.push_back(lit.var());
  if (!all_shown) define(vars);
}

void Ledger::define(const std::vector<Var>& vars) {
  if (vars.empty()) return;
  whole_.reset();
  for (Var var : vars) roles_[var] = Role::defined;
  const Var shift = Var(roles_.size());
  numbers_.resize(2 * size_t(shift));
  const auto twin = [&](Lit lit) {
    return roles_[lit.var()] == Role::counted ? lit : Lit::of(lit.var() + shift, lit.positive());
  };

  // The checker also has the unit clauses of the fixed literals, whose twins take up ids.
  Excerpt both;
  std::vector<std::pair<ClauseId, Clause>> twins;
  for (const Fixed& fixed : fixed_)
    if (!fixed.shown) twins.push_back({fixed.id, {twin(fixed.lit)}});
  for (const Entry& entry : entries_) {
    if (entry.copies == 0) continue;
    control_.spend(4 * entry.clause.size());
    include(both, entry.clause, entry.id);
    Clause copy;
    std::ranges::transform(entry.clause, std::back_inserter(copy), twin);
    if (copy != entry.clause) twins.emplace_back(entry.id, std::move(copy));
  }
  std::ranges::sort(twins, {}, [](const auto& each) { return each.first; });
  writer_.all_forgotten();
  ClauseId id = writer_.begin('f', twins.size());
  for (Var var : vars) writer_.number(var + 1);
  writer_.end_list();
  for (const auto& [original, clause] : twins) include(both, clause, id++);
  start_solver(both);

  // A variable that is hard to equate may be easy once the others are.
  uint64_t budget = 10'000;
  for (std::vector<Var> waiting = vars; !waiting.empty();) {
    const size_t done = std::erase_if(waiting, [&](Var var) {
      const Lit own = Lit::of(var, true);
      const auto hints = prove(both, {~own, twin(own)}, control_.after(budget));
      if (!hints) return false;
      ClauseId next = writer_.begin('q', 2);
      writer_.literal(own).ids(*hints).end_list();
      for (Lit lit : {own, ~own})
        both.solver->add_original({local(both, ~lit), local(both, twin(lit))}, next++);
      return true;
    });
    if (4 * done < waiting.size()) budget *= 2;
  }
  writer_.all_forgotten();
}

void Ledger::replace_parities(std::span<const Clause> lists) {
  whole_.reset();
  const auto gap = std::find(lists.begin() + 1, lists.end(), Clause());
  const std::span<const Clause> olds(lists.begin() + 1, gap), news(gap + 1, lists.end());
  for (const Clause& parity : olds)
    for (const Clause& clause : clauses_of(parity)) strike(slot_of(clause));
  std::vector<Clause> added;
  for (const Clause& parity : news)
    std::ranges::move(clauses_of(parity), std::back_inserter(added));

  writer_.all_forgotten();
  ClauseId id = writer_.begin('g', 1 + added.size());
  for (auto list = lists.begin(); list != lists.end(); ++list) {
    for (Lit lit : *list) writer_.literal(lit);
    writer_.word(list == gap ? '=' : '0');
  }
  writer_.end_line();
  for (Clause& clause : added) enter(std::move(clause), ++id, 1);
}

}  // namespace loenda
