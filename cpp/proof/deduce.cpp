// The ledger's changes whose hints take a solver to find.
#include <algorithm>
#include <utility>

#include "proof/ledger.hpp"

namespace loenda {

Lit Ledger::local(Excerpt& excerpt, Lit lit) {
  Formula& formula = excerpt.formula;
  Var& number = numbers_[lit.var()];
  if (number >= formula.num_vars() || formula.origin[number] != lit.var()) {
    if (excerpt.solver) throw Unproved("preprocessing used a variable that was gone");
    number = formula.num_vars();
    formula.origin.push_back(lit.var());
    formula.roles.push_back(Role::counted);
  }
  return Lit::of(number, lit.positive());
}

void Ledger::include(Excerpt& excerpt, const Clause& clause, ClauseId id) {
  Clause& copy = excerpt.formula.clauses.emplace_back(clause);
  for (Lit& lit : copy) lit = local(excerpt, lit);
  excerpt.ids.push_back(id);
}

Ledger::Excerpt& Ledger::whole() {
  if (whole_) return *whole_;
  Excerpt& excerpt = *(whole_ = std::make_unique<Excerpt>());
  for (Entry& entry : entries_) {
    if (entry.copies == 0) continue;
    entry.index = uint32_t(excerpt.ids.size());
    include(excerpt, entry.clause, entry.id);
  }
  start_solver(excerpt);
  return excerpt;
}

// A twin starts with the value of its original.
void Ledger::start_solver(Excerpt& excerpt) {
  if (!model_.empty())
    for (Var var : excerpt.formula.origin)
      excerpt.formula.model.push_back(model_[var % model_.size()]);
  control_.require_memory(excerpt.formula.bytes());
  excerpt.solver = std::make_unique<Solver>(excerpt.formula, control_, &writer_, excerpt.ids);
}

// A deletion forgets the lemmas, so the units that the solver rests on must join the formula. They
// follow by propagation, so the kernel finds them too. No pass both learns and deletes.
void Ledger::keep_units() {
  Solver& solver = *whole_->solver;
  if (solver.refuted()) return add({});
  for (size_t& at = whole_->units_kept; solver.conflicts() == 0 && at < solver.trail().size();) {
    const Lit lit = solver.trail()[at++];
    Step step;
    solver.begin_step(step);
    solver.justify(lit, 0, step);
    solver.fix(lit, keep({whole_->formula.in_input(lit)}, step.hints));
  }
}

// None once the step count reaches `limit`.
std::optional<std::vector<ClauseId>> Ledger::prove(Excerpt& excerpt, const Clause& clause,
                                                   uint64_t limit) {
  Solver& solver = *excerpt.solver;
  Step step;
  for (Lit lit : clause) step.clause.push_back(local(excerpt, lit));
  const Answer answer =
      std::ranges::all_of(step.clause, [&](Lit lit) { return solver.assume(~lit); })
          ? solver.satisfy(limit, false)
          : Answer::unsatisfiable;
  if (answer == Answer::satisfiable)
    throw Unproved("preprocessing took a clause to be implied that is not");
  if (answer == Answer::unsatisfiable) {
    solver.begin_step(step);
    solver.justify_failure(0, step);
  }
  solver.backtrack(0);
  if (answer == Answer::unknown) return {};
  return std::move(step.hints);
}

// Keeps a clause, and hands it to the solver if it is new.
void Ledger::adopt(const Clause& clause, std::span<const ClauseId> hints) {
  const size_t before = entries_.size();
  const ClauseId id = keep(clause, hints);
  if (entries_.size() == before) return;
  if (clause.size() == 1) {
    whole_->solver->fix(local(*whole_, clause[0]), id);
    keep_units();
  } else if (clause.size() > 1) {
    entries_.back().index = uint32_t(whole_->ids.size());
    include(*whole_, clause, id);
    whole_->solver->add_original(whole_->formula.clauses.back(), id);
  }
}

void Ledger::add(const Clause& clause) {
  adopt(clause, find(clause) == no_slot ? prove(clause) : std::vector<ClauseId>());
}

// The solver may know more than the pass did, and find that the cause fails.
void Ledger::imply(Lit cause, const Cube& effects) {
  Solver& solver = *whole().solver;
  const Lit assumed = local(*whole_, cause);
  std::vector<Step> steps(effects.size(), {{~assumed}, {}});
  const bool consistent = solver.assume(assumed);
  for (size_t at = 0; at < effects.size(); ++at) {
    solver.begin_step(steps[at]);
    if (consistent) solver.justify(local(*whole_, effects[at]), 0, steps[at]);
    else solver.justify_failure(0, steps[at]);
  }
  solver.backtrack(0);
  for (size_t at = 0; at < effects.size(); ++at)
    adopt(implication(cause, effects[at]), steps[at].hints);
}

void Ledger::remove(Slot slot) {
  Excerpt& excerpt = whole();
  const Entry& entry = entries_[slot];
  excerpt.solver->set_enabled(entry.index, excerpt.formula.clauses[entry.index], false);
  write_deletion(entry.id, prove(entry.clause));
  strike(slot);
}

// Refutes the struck clauses of a gate, whose ids begin at `first`. If they do not suffice
// `alone`, ever more of the clauses around them are taken in, the nearest first.
void Ledger::refute(const std::vector<Clause>& struck, ClauseId first, bool alone) {
  Excerpt excerpt;
  for (const Clause& clause : struck)
    include(excerpt, clause, first + ClauseId(excerpt.ids.size()));
  for (Var next = 0;;) {
    const size_t enough = 4 * excerpt.ids.size();
    for (; !alone && next < excerpt.formula.num_vars() && excerpt.ids.size() < enough; ++next)
      for (bool value : {true, false})
        for (Slot slot : with(Lit::of(excerpt.formula.origin[next], value)))
          if (std::exchange(entries_[slot].taken, first) != first)
            include(excerpt, entries_[slot].clause, entries_[slot].id);
    const bool last = alone || next == excerpt.formula.num_vars();
    Solver solver(excerpt.formula, control_, &writer_, excerpt.ids);
    const uint64_t limit = last ? unlimited : control_.after(1000 * excerpt.ids.size());
    if (solver.satisfy(limit) == Answer::unsatisfiable) {
      Step step;
      solver.begin_step(step);
      solver.justify_failure(0, step);
      writer_.add(step, {});
      return;
    }
    if (last) throw Unproved("preprocessing took a variable to be defined that is not");
  }
}

}  // namespace loenda
