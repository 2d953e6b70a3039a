// Padoa's method: a set of variables defines x if two copies of the formula that agree on the set
// cannot differ on x. A selector for each variable, when assumed, makes its two copies agree.
//
// Candidates are tested in turn against all that are untested or kept. Halving the list keeps the
// number of assumptions that are made and undone near n log n, where the plain way needs n * n.
#include <algorithm>
#include <ranges>

#include "preprocess/preprocess.hpp"
#include "sat/solver.hpp"

namespace loenda {
namespace {

// Variable v has its copy at n + v and its selector at 2n + v.
Formula doubled(const Formula& formula) {
  const Var n = formula.num_vars();
  Formula both;
  both.roles.resize(3 * size_t(n));
  both.model.resize(3 * size_t(n), true);
  for (Var var = 0; var < n; ++var) both.model[var] = both.model[n + var] = formula.model[var];
  both.clauses = formula.clauses;
  for (Clause clause : formula.clauses) {
    for (Lit& lit : clause) lit = Lit::of(n + lit.var(), lit.positive());
    both.clauses.push_back(std::move(clause));
  }
  for (Var var = 0; var < n; ++var)
    for (bool value : {true, false})
      both.clauses.push_back(
          {Lit::of(var, value), Lit::of(n + var, !value), Lit::of(2 * n + var, false)});
  return both;
}

class Padoa {
 public:
  Padoa(Formula& formula, uint64_t limit, Control& control)
      : formula_(formula),
        control_(control),
        n_(formula.num_vars()),
        solver_(doubled(formula), control),
        limit_(limit) {}

  void run(std::vector<Var> candidates, Goal goal) {
    for (Var var = 0; var < n_; ++var)
      if (formula_.roles[var] == Role::counted && !may_uncount(formula_, goal, var))
        agree({&var, 1});
    const auto is_counted = [&](Var var) { return formula_.roles[var] == Role::counted; };
    const auto others = std::ranges::stable_partition(candidates, is_counted);
    const std::span<const Var> counted(candidates.begin(), others.begin());

    untested_ = candidates.size();
    const uint32_t level = solver_.level();
    agree(counted);
    for (Var var : others) {
      if (formula_.roles[var] == Role::hidden && !is_defined(var)) continue;
      formula_.roles[var] = Role::defined;
      agree({&var, 1});
    }
    solver_.backtrack(level);
    untested_ = counted.size();
    shrink(counted);
    Cube uncounted;  // each is defined by those that are still counted, and those before it here
    for (Var var : std::views::reverse(counted))
      if (!is_counted(var)) uncounted.push_back(Lit::of(var, true));
    formula_.note(Change::uncount, uncounted);
  }

 private:
  // Two equal copies of a model satisfy every selector, so these assumptions never fail.
  void agree(std::span<const Var> vars) {
    for (Var var : vars) solver_.assume(Lit::of(2 * n_ + var, true));
  }

  bool is_defined(Var var) {
    if (control_.steps() >= limit_) return false;
    // A test may take many times its even share of what is left, since most take far less.
    const uint64_t left = limit_ - control_.steps();
    const uint64_t stop = control_.after(std::min(left / 4, 8 * left / untested_--));
    const Lit lit = Lit::of(var, solver_.model()[var]);
    const uint32_t level = solver_.level();
    const bool defined = !solver_.assume_and_learn(lit) ||
                         solver_.satisfy_with(Lit::of(n_ + var, !lit.positive()), stop, false) ==
                             Answer::unsatisfiable;
    solver_.backtrack(level);
    return defined;
  }

  // The recursion is only as deep as the logarithm of the number of variables.
  void shrink(std::span<const Var> vars) {
    if (vars.empty() || control_.steps() >= limit_) return;
    if (vars.size() == 1) {
      if (is_defined(vars[0])) formula_.uncount(vars[0]);
      return;
    }
    const auto first = vars.first(vars.size() / 2), second = vars.subspan(vars.size() / 2);
    const uint32_t level = solver_.level();
    agree(second);
    shrink(first);
    solver_.backtrack(level);
    for (Var var : first)
      if (formula_.roles[var] == Role::counted) agree({&var, 1});
    shrink(second);
    solver_.backtrack(level);
  }

  Formula& formula_;
  Control& control_;
  const Var n_;
  Solver solver_;
  const uint64_t limit_;
  size_t untested_ = 0;
};

}  // namespace

void find_defined(Formula& formula, Goal goal, uint64_t limit, Control& control) {
  if (formula.model.empty() || !control.fits(3 * formula.bytes())) return;
  // Rare variables go first: they are the cheapest to eliminate afterwards.
  std::vector<uint32_t> occurrences(formula.num_vars());
  for (const Clause& clause : formula.clauses)
    for (Lit lit : clause) ++occurrences[lit.var()];
  std::vector<Var> candidates;
  for (Var var = formula.num_vars(); var-- > 0;)
    if (may_uncount(formula, goal, var)) candidates.push_back(var);
  std::ranges::stable_sort(candidates, {}, [&](Var var) { return occurrences[var]; });
  Padoa(formula, limit, control).run(std::move(candidates), goal);
}

}  // namespace loenda
