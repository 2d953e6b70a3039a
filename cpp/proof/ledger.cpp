// The changes whose hints can be written down at once.
#include "proof/ledger.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace loenda {
namespace {

uint64_t hash_of(const Clause& clause) {
  uint64_t hash = 0;
  for (Lit lit : clause) hash = (std::rotl(hash, 23) + lit.code + 1) * 0x9e3779b97f4a7c15;
  return hash;
}

Clause without(Clause clause, Var var) {
  std::erase_if(clause, [&](Lit lit) { return lit.var() == var; });
  return clause;
}

}  // namespace

Ledger::Ledger(std::span<const int32_t> input, std::vector<Role> roles, bool standard,
               ProofWriter& writer, Control& control)
    : roles_(std::move(roles)),
      standard_(standard),
      writer_(writer),
      control_(control),
      hold_(control, 72 * roles_.size() + 64 * input.size()),
      occurrences_(roles_.size()),
      units_(roles_.size()),
      names_(roles_.size()),
      numbers_(roles_.size()) {
  std::iota(names_.begin(), names_.end(), 0);
  ClauseId id = 0;
  Clause clause;
  for (int32_t literal : input) {
    if (literal != 0) {
      clause.push_back(Lit::from_dimacs(literal));
      continue;
    }
    ++id;
    if (tidy(clause)) enter(clause, id, 1);
    clause.clear();
  }
}

Ledger::Slot Ledger::find(const Clause& clause) const {
  for (auto [at, end] = by_hash_.equal_range(hash_of(clause)); at != end; ++at)
    if (entries_[at->second].clause == clause) return at->second;
  return no_slot;
}

Ledger::Slot Ledger::slot_of(const Clause& clause) const {
  const Slot slot = find(clause);
  if (slot == no_slot) throw Unproved("preprocessing used a clause that it had not derived");
  return slot;
}

const std::vector<Ledger::Slot>& Ledger::with(Lit lit) {
  control_.spend(occurrences_[lit].size());
  std::erase_if(occurrences_[lit], [&](Slot slot) { return entries_[slot].copies == 0; });
  return occurrences_[lit];
}

// Takes in a clause that the checker has. Of two equal ones it keeps the older.
void Ledger::enter(Clause clause, ClauseId id, uint32_t copies) {
  control_.spend(4 + clause.size());
  if (const Slot old = find(clause); old != no_slot) {
    entries_[old].copies += copies;
    return write_deletion(id, std::array{entries_[old].id});
  }
  const Slot slot = Slot(entries_.size());
  refuted_ |= clause.empty();
  if (clause.size() == 1) new_units_.push_back(slot);
  for (Lit lit : clause) occurrences_[lit].push_back(slot);
  by_hash_.emplace(hash_of(clause), slot);
  entries_.push_back({std::move(clause), id, copies});
}

void Ledger::strike(Slot slot) {
  Entry& entry = entries_[slot];
  auto at = by_hash_.equal_range(hash_of(entry.clause)).first;
  while (at->second != slot) ++at;
  by_hash_.erase(at);
  entry.copies = 0;
  Clause().swap(entry.clause);
}

ClauseId Ledger::keep(const Clause& clause, std::span<const ClauseId> hints, uint32_t copies) {
  if (const Slot old = find(clause); old != no_slot) {
    entries_[old].copies += copies;
    return entries_[old].id;
  }
  const ClauseId id = writer_.begin(standard_ ? 'a' : 'k');
  for (Lit lit : clause) writer_.literal(lit);
  writer_.word('0').ids(hints).end_list();
  enter(clause, id, copies);
  return id;
}

void Ledger::write_deletion(ClauseId id, std::span<const ClauseId> hints) {
  if (standard_) return;
  writer_.all_forgotten();
  writer_.word('d').number(id).ids(hints).end_list();
}

// Deletes all copies of a clause.
void Ledger::drop(Slot slot, ClauseId subsumer) {
  write_deletion(entries_[slot].id, std::array{subsumer});
  strike(slot);
}

void Ledger::replay(Formula& formula) {
  std::vector<Clause> clauses;
  for (auto next = formula.journal.begin(); next != formula.journal.end() && !refuted_;) {
    const Change change = Change(*next++);
    clauses.resize(*next++);
    for (Clause& clause : clauses) {
      clause.resize(*next++);
      for (Lit& lit : clause) {
        lit.code = *next++;
        if (lit.var() < names_.size()) lit = Lit::of(names_[lit.var()], lit.positive());
      }
      if (change != Change::merge && change != Change::uncount) std::ranges::sort(clause);
    }
    apply(change, clauses);
  }
  whole_.reset();
  formula.journal = {};
  if (refuted_) return;
  for (Var& origin : formula.origin) origin = names_[origin];
  for (Var var = 0; var < formula.model.size(); ++var) {
    model_.resize(roles_.size());
    model_[formula.origin[var]] = formula.model[var];
  }
}

std::vector<ClauseId> Ledger::ids(const Formula& formula) {
  std::vector<ClauseId> ids;
  for (Clause clause : formula.clauses) {
    control_.spend(clause.size());
    for (Lit& lit : clause) lit = formula.in_input(lit);
    std::ranges::sort(clause);
    ids.push_back(entries_[slot_of(clause)].id);
  }
  return ids;
}

void Ledger::apply(Change change, std::vector<Clause>& clauses) {
  control_.spend(10);
  switch (change) {
    case Change::add:
      return add(clauses[0]);
    case Change::imply:
      return imply(clauses[0][0], clauses[1]);
    case Change::shorten:
      return shorten(clauses[0], clauses[1]);
    case Change::normalize:
      return normalize();
    case Change::merge:
      return merge(clauses);
    case Change::remove: {
      const Slot slot = slot_of(clauses[0]);
      if (entries_[slot].copies > 1) return void(--entries_[slot].copies);
      if (clauses.size() == 1 || whole_) return remove(slot);
      return drop(slot, entries_[slot_of(clauses[1])].id);
    }
    case Change::eliminate: {
      const Var var = clauses[0][0].var();
      std::vector<Slot> gate;
      for (const Clause& clause : std::span(clauses).subspan(1)) gate.push_back(slot_of(clause));
      const bool has_gate = !gate.empty();
      if (!has_gate && roles_[var] == Role::counted)
        for (bool value : {true, false})
          for (Slot slot : with(Lit::of(var, value))) gate.push_back(slot);
      return eliminate(var, std::move(gate), has_gate);
    }
    case Change::define:
      return names_.push_back(add_disjunction(clauses[1]).var());
    case Change::sum:
      return names_.push_back(add_sum(clauses[1][0], clauses[1][1]).var());
    case Change::uncount:
      return uncount(clauses[0]);
    case Change::parities:
      return replace_parities(clauses);
    case Change::fill:
      return fill(clauses);
    case Change::model:
      model_.resize(roles_.size());
      for (Lit lit : clauses[0]) model_[lit.var()] = lit.positive();
  }
}

// `by` would subsume the clause but for one opposite literal, which goes.
void Ledger::shorten(const Clause& clause, const Clause& by) {
  Clause shorter = clause;
  std::erase_if(shorter, [&](Lit lit) { return std::ranges::binary_search(by, ~lit); });
  const Slot slot = slot_of(clause);
  const ClauseId id = keep(shorter, std::array{entries_[slot_of(by)].id, entries_[slot].id});
  if (entries_[slot].copies > 1) --entries_[slot].copies;
  else drop(slot, id);
}

// The unit clauses stay in the checker's formula, but no other clause holds their variables.
void Ledger::normalize() {
  whole_.reset();
  std::erase_if(new_units_, [&](Slot slot) { return entries_[slot].copies == 0; });
  std::vector<ClauseId> hints;
  for (size_t at = 0; at < new_units_.size() && !refuted_; ++at) {
    const Lit lit = entries_[new_units_[at]].clause[0];
    units_[lit] = entries_[new_units_[at]].id;
    // Only a clause that becomes a unit, or empty, is shortened yet.
    for (Slot slot : std::vector(with(~lit))) {
      Clause rest;
      for (Lit other : entries_[slot].clause)
        if (!units_[~other] && rest.size() < 2) rest.push_back(other);
      control_.spend(entries_[slot].clause.size() / 4);
      if (rest.size() == 2 || refuted_) continue;
      hints.clear();
      for (Lit other : entries_[slot].clause)
        if (units_[~other]) hints.push_back(units_[~other]);
      hints.push_back(entries_[slot].id);
      keep(rest, hints);
    }
  }
  if (refuted_) return;

  const size_t first = fixed_.size();
  for (Slot unit : std::exchange(new_units_, {})) {
    const Lit lit = entries_[unit].clause[0];
    fixed_.push_back({lit, units_[lit], roles_[lit.var()] == Role::counted});
    strike(unit);
    for (Slot slot : with(lit)) drop(slot, units_[lit]);
  }
  for (const Fixed& fixed : std::span(fixed_).subspan(first)) {
    for (Slot slot : with(~fixed.lit)) {
      Clause rest;
      hints.clear();
      for (Lit lit : entries_[slot].clause) {
        if (units_[~lit]) hints.push_back(units_[~lit]);
        else rest.push_back(lit);
      }
      hints.push_back(entries_[slot].id);
      drop(slot, keep(rest, hints, entries_[slot].copies));
    }
  }
}

// Each pair is a variable and the literal that stands for its class of equivalent ones. This proves
// that the literal implies each member, by a walk along the binary clauses within the class.
void Ledger::link_classes(const std::vector<Clause>& pairs) {
  ByLit<Lit> head_of(roles_.size(), no_lit);  // until the walk has been there
  for (const Clause& pair : pairs) head_of[pair[0]] = pair[1], head_of[~pair[0]] = ~pair[1];
  for (const Clause& pair : pairs) {
    for (Lit member : {pair[0], ~pair[0]}) {
      const Lit head = head_of[member];
      if (head == no_lit) continue;
      std::vector<std::pair<Lit, ClauseId>> reached{{head, 0}};
      for (size_t at = 0; at < reached.size(); ++at) {
        const auto [lit, id] = reached[at];
        for (Slot slot : std::vector(with(~lit))) {
          const Clause& edge = entries_[slot].clause;
          if (edge.size() != 2) continue;
          const Lit next = edge[edge[0] == ~lit];
          if (head_of[next] != head) continue;
          head_of[next] = no_lit;
          // A neighbour of the head needs no hints, as the edge is the very clause.
          reached.emplace_back(next,
                               keep(implication(head, next), std::array{id, entries_[slot].id}));
        }
      }
    }
  }
}

// The two clauses that equate a variable with its literal are its gate.
void Ledger::merge(const std::vector<Clause>& pairs) {
  link_classes(pairs);
  for (const Clause& pair : pairs) {
    const Slot there = slot_of(implication(pair[0], pair[1]));
    const Slot back = slot_of(implication(pair[1], pair[0]));
    if (roles_[pair[0].var()] == Role::counted) {
      writer_.word('m').literal(pair[0]).literal(pair[1]);
      writer_.number(entries_[there].id).number(entries_[back].id).end_line();
    }
    eliminate(pair[0].var(), {there, back}, true);
  }
}

void Ledger::eliminate(Var var, std::vector<Slot> gate, bool gate_suffices) {
  std::ranges::sort(gate);
  const auto in_gate = [&](Slot slot) {
    return gate.empty() || std::ranges::binary_search(gate, slot);
  };
  const std::vector<Slot> positive = with(Lit::of(var, true)), negative = with(Lit::of(var, false));
  std::vector<Slot> negative_gate;
  std::ranges::copy_if(negative, std::back_inserter(negative_gate), in_gate);
  std::vector<std::pair<Clause, uint32_t>> resolvents;
  for (Slot first : positive) {
    for (Slot second : in_gate(first) ? negative : negative_gate) {
      Clause both;
      std::ranges::set_union(entries_[first].clause, entries_[second].clause,
                             std::back_inserter(both));
      control_.spend(both.size());
      both = without(std::move(both), var);
      const auto copies = [&](Slot slot) { return in_gate(slot) ? 1 : entries_[slot].copies; };
      if (tidy(both)) resolvents.emplace_back(std::move(both), copies(first) * copies(second));
    }
  }

  writer_.all_forgotten();
  ClauseId id = writer_.begin('e', std::max<size_t>(1, gate.size() + resolvents.size()));
  const ClauseId first = id;
  writer_.number(var + 1);
  std::vector<Clause> struck;
  for (Slot slot : gate) {
    writer_.number(entries_[slot].id);
    struck.push_back(without(entries_[slot].clause, var));
  }
  writer_.end_list();
  for (const auto* side : {&positive, &negative})
    for (Slot slot : *side) strike(slot);
  // The resolvents come in only now, as a repeated one is deleted at once. A refutation needs none
  // of them: with the whole of a variable's clauses struck, each resolvent is subsumed.
  if (!gate.empty()) refute(struck, first, gate_suffices);
  writer_.all_forgotten();
  id += ClauseId(gate.size());
  for (auto& [clause, copies] : resolvents) enter(std::move(clause), id++, copies);
}

}  // namespace loenda
