// A long clause joins all its variables, and so makes every decomposition wide. It is replaced by a
// tree of short disjunctions. Their outputs are new variables that the old ones define, so the
// count stays the same.
#include <algorithm>

#include "decompose/decomposition.hpp"
#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

// Adds a variable that is the disjunction of `inputs`.
Lit define_disjunction(Formula& formula, Goal goal, std::span<const Lit> inputs,
                       std::vector<Clause>& gates) {
  const Role role = goal == Goal::circuit ? Role::defined : Role::counted;
  const auto holds = [&](Lit lit) { return formula.model[lit.var()] == lit.positive(); };
  const bool value = !formula.model.empty() && std::ranges::any_of(inputs, holds);
  const Lit output = Lit::of(formula.add_function(inputs, role, value), true);
  formula.note(Change::define, Clause{output}, Clause(inputs.begin(), inputs.end()));
  gates.emplace_back(inputs.begin(), inputs.end()).push_back(~output);
  tidy(gates.back());
  for (Lit input : inputs) gates.push_back({~input, output});
  return output;
}

// Each of the two follows from the other and the gates. This comes after the last definition, so
// that one solver can find all hints.
void note_exchange(Formula& formula, std::span<const Clause> olds, std::span<const Clause> news) {
  for (const Clause& clause : news) formula.note(Change::add, clause);
  for (const Clause& clause : olds) formula.note(Change::remove, clause);
}

// The length above which clauses may be split without more than tripling the variables.
size_t longest_kept(const Formula& formula, size_t least) {
  for (size_t longest = least;; longest += 1 + longest / 2) {
    size_t literals = 0;
    for (const Clause& clause : formula.clauses)
      if (clause.size() > longest) literals += clause.size();
    if (literals <= 4 * size_t(formula.num_vars())) return longest;
  }
}

// A decomposition of the graph in which each long clause is a vertex, next to its variables.
Decomposition around(const Formula& formula, const std::vector<Clause>& long_clauses,
                     uint64_t limit, Control& control) {
  Graph graph = primal_graph(formula, control);
  for (const Clause& clause : long_clauses) {
    for (Lit lit : clause) graph[lit.var()].push_back(Var(graph.size()));
    std::ranges::transform(clause, std::back_inserter(graph.emplace_back()), &Lit::var);
  }
  const uint64_t now = control.steps();
  return find_decomposition(graph, (limit - std::min(limit, now)) / 4, now, control);
}

}  // namespace

// Each clause is gathered from the leaves of the decomposition towards its own vertex, so that a
// subtree hands on two of its literals at most.
void split_along_decomposition(Formula& formula, Goal goal, uint64_t limit, Control& control) {
  constexpr size_t fan_in = 3;
  const size_t longest = longest_kept(formula, control.parameters.clause_trees);
  const auto is_long = [&](const Clause& clause) { return clause.size() > longest; };
  std::vector<Clause> long_clauses;
  std::ranges::copy_if(formula.clauses, std::back_inserter(long_clauses), is_long);
  if (long_clauses.empty()) return;
  std::erase_if(formula.clauses, is_long);
  const Decomposition tree = around(formula, long_clauses, limit, control);
  std::vector<Var> place(tree.order.size());
  for (Var at = 0; at < place.size(); ++at) place[tree.order[at]] = at;

  Var own = formula.num_vars();
  std::vector<Clause> shortened;
  for (const Clause& clause : long_clauses) {
    std::map<Var, Clause> waiting;  // by the place of the vertex that the literals have reached
    for (Lit lit : clause) waiting[std::min(place[lit.var()], place[own])].push_back(lit);
    for (; waiting.begin()->first != place[own]; waiting.erase(waiting.begin())) {
      control.spend(8);
      auto& [at, inputs] = *waiting.begin();
      if (inputs.size() >= fan_in)
        inputs = {define_disjunction(formula, goal, inputs, formula.clauses)};
      Clause& above = waiting[place[tree.parent[tree.order[at]]]];
      above.insert(above.end(), inputs.begin(), inputs.end());
    }
    tidy(formula.clauses.emplace_back(waiting.begin()->second));
    if (formula.journaled) shortened.push_back(formula.clauses.back());
    ++own;
  }
  note_exchange(formula, long_clauses, shortened);
}

// A very long clause would also make the search quadratic in its length, so it is always split.
void split_long_clauses(Formula& formula, Goal goal, uint64_t, Control& control) {
  const size_t longest = std::max<size_t>(2, control.parameters.longest_clause);
  const size_t fan_in = std::min(longest, size_t(8));
  std::vector<Clause> gates, olds, news;
  for (Clause& clause : formula.clauses) {
    if (clause.size() <= longest) continue;
    if (formula.journaled) olds.push_back(clause);
    while (clause.size() > fan_in) {
      Clause outputs;
      for (std::span<const Lit> rest = clause; !rest.empty();) {
        const auto inputs = rest.first(std::min(fan_in, rest.size()));
        control.spend(4 * inputs.size());
        outputs.push_back(define_disjunction(formula, goal, inputs, gates));
        rest = rest.subspan(inputs.size());
      }
      clause = std::move(outputs);
    }
    if (formula.journaled) news.push_back(clause);
  }
  note_exchange(formula, olds, news);
  formula.clauses.insert(formula.clauses.end(), gates.begin(), gates.end());
}

}  // namespace loenda
