#include "search/lookahead.hpp"

#include <algorithm>

namespace loenda {
namespace {

constexpr float refuted = -1;
constexpr float binary_weight = 4;  // of a binary clause, against a ternary one

}  // namespace

bool Lookahead::suits(const Formula& formula, size_t most_vars) {
  const auto is_ternary = [](const Clause& clause) { return clause.size() == 3; };
  const size_t ternary = size_t(std::ranges::count_if(formula.clauses, is_ternary));
  return formula.num_vars() <= most_vars && 10 * ternary >= 9 * formula.clauses.size() &&
         ternary >= 3 * formula.num_vars();
}

Lookahead::Lookahead(const Formula& formula, Solver& solver, Control& control)
    : solver_(solver),
      control_(control),
      clauses_(formula.num_vars()),
      values_(formula.num_vars()),
      harm_(formula.num_vars(), 1),
      next_harm_(formula.num_vars()),
      ratings_(formula.num_vars()),
      trail_(formula.num_vars() + 1) {
  for (const Clause& clause : formula.clauses) {
    const size_t size = clause.size();
    for (size_t at = 0; at < size && size > 1 && size <= 3; ++at)
      clauses_[clause[at]].push_back({clause[(at + 1) % size], clause[(at + size - 1) % size]});
  }
}

// A literal's harm is summed over its open clauses, from the harm that the others in them could do.
void Lookahead::choose_candidates(std::span<const Var> vars) {
  candidates_.clear();
  for (Var var : vars) {
    ratings_[var] = 0;
    if (!solver_.assigned(var)) candidates_.push_back(var);
  }
  uint64_t visits = 0;
  // By literal: what its clause gains if it is false. A true literal ends the clause.
  for (Lit lit{0}; lit.var() < ratings_.size(); ++lit.code)
    harm_[lit] = values_[lit] > 0 ? 0 : values_[lit] < 0 ? binary_weight : 1;
  for (int round = 0; round < 2; ++round) {
    float total = 0;
    for (Var var : candidates_) {
      for (Lit lit : {Lit::of(var, true), Lit::of(var, false)}) {
        float sum = 0.1f;
        for (auto [first, second] : clauses_[lit])
          sum += harm_[first] * (first == second ? binary_weight : harm_[second]);
        visits += clauses_[lit].size();
        total += next_harm_[~lit] = sum;
      }
    }
    const float scale = 2 * float(candidates_.size()) / total;
    for (Var var : candidates_)
      for (Lit lit : {Lit::of(var, true), Lit::of(var, false)})
        harm_[lit] = next_harm_[lit] * scale;
  }
  control_.spend(visits / 5);
  const size_t size = std::min(candidates_.size(), 10 + candidates_.size() / 8);
  std::ranges::partial_sort(
      candidates_, candidates_.begin() + std::ptrdiff_t(size), {},
      [&](Var v) { return -harm_[Lit::of(v, true)] * harm_[Lit::of(v, false)]; });
  candidates_.resize(size);
}

// The weight of the binary clauses that setting `lit` makes, or `refuted`.
float Lookahead::probe(Lit lit) {
  int8_t* const values = values_.data();
  Lit* end = trail_.data();
  const auto set = [&](Lit unit) {
    values[unit.code] = 1, values[unit.code ^ 1] = -1, *end++ = unit;
  };
  set(lit);
  float weight = 0;
  bool fails = false;
  uint64_t visits = 0;
  for (const Lit* next = trail_.data(); next != end && !fails; ++next) {
    visits += 2 + clauses_[~*next].size();
    for (auto [first, second] : clauses_[~*next]) {
      const int one = values[first.code], other = first == second ? -1 : values[second.code];
      weight += float((one | other) == 0) * harm_[first] * harm_[second];
      if (one + other >= 0) continue;
      if ((fails = one == other)) break;
      set(one == 0 ? first : second);
    }
  }
  for (Lit unit : std::span(trail_.data(), end)) values[unit.code] = values[unit.code ^ 1] = 0;
  control_.spend(visits / 2);
  return fails ? refuted : weight;
}

void Lookahead::follow_solver(size_t from) {
  for (Lit lit : std::span(solver_.trail()).subspan(from)) values_[lit] = 1, values_[~lit] = -1;
}

bool Lookahead::run(std::span<const Var> vars) {
  values_ = solver_.values();
  choose_candidates(vars);
  // Round and round, until a whole round finds nothing.
  for (size_t at = 0, quiet = 0; quiet++ < candidates_.size(); at = (at + 1) % candidates_.size()) {
    const Lit lit = Lit::of(candidates_[at], true);
    if (values_[lit]) continue;
    const float if_true = probe(lit), if_false = if_true == refuted ? 0 : probe(~lit);
    ratings_[lit.var()] = (1 + if_true) * (1 + if_false);
    if (if_true != refuted && if_false != refuted) continue;
    const size_t known = solver_.trail().size();
    if (!solver_.infer(if_true == refuted ? ~lit : lit)) return false;
    follow_solver(known);
    quiet = 0;
  }
  return true;
}

}  // namespace loenda
