// Counting arguments, which resolution needs exponential time for.
//
// A pigeon is a clause, so at least one of its literals is true. A hole is a set of literals of
// which binary clauses allow at most one. If k pigeons share no literal, and k holes take in all
// their literals, then every pigeon and every hole has exactly one true literal. That is so for the
// rows of a Latin square, and for a clique that takes all the colours of a colouring. Once these
// clauses are there, probing refutes any further pigeon.
#include <algorithm>
#include <set>

#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

constexpr size_t bytes_per_clause = 400;  // in the set, and in what is built from the formula

class Pigeonholes {
 public:
  Pigeonholes(const Formula& formula, Control& control)
      : clauses_(formula.clauses),
        journaled_(formula.journaled),
        control_(control),
        excluded_(formula.num_vars()),
        occurrences_(formula.num_vars()),
        placed_(formula.num_vars()) {
    for (const Clause& clause : clauses_) {
      control.spend(clause.size());
      if (clause.size() != 2) continue;
      excluded_[~clause[0]].push_back(~clause[1]);
      excluded_[~clause[1]].push_back(~clause[0]);
    }
    for (auto& others : excluded_) std::ranges::sort(others);
    for (uint32_t index = 0; index < clauses_.size(); ++index)
      if (std::ranges::all_of(clauses_[index], [&](Lit lit) { return excluded_[lit].size() > 1; }))
        for (Lit lit : clauses_[index]) occurrences_[lit].push_back(index);
  }

  // The clauses that are implied, and new.
  std::set<Clause> run(uint64_t limit) {
    std::set<Clause> found;
    Patience patience(limit, control_);
    for (const Clause& seed : clauses_) {
      if (patience.exhausted() || !control_.fits(2 * bytes_per_clause * found.size())) break;
      if (seed.size() < 3 || seed.size() > most_holes || !fill_holes(seed)) continue;
      std::vector<Clause> news;
      const auto add = [&](const Clause& clause) {
        if (found.insert(clause).second) news.push_back(clause);
      };
      for (Clause& hole : holes_)
        if (tidy(hole) && !is_known(hole)) add(hole);
      for (const Clause* pigeon : pigeons_)
        for (auto first = pigeon->begin(); first != pigeon->end(); ++first)
          for (Lit second : std::span(first + 1, pigeon->end()))
            if (!exclude(*first, second)) add({~*first, ~second});
      if (news.empty()) continue;
      patience.reward();
      if (!journaled_) continue;
      std::vector<Clause>& lists = arguments.emplace_back();
      for (const Clause* pigeon : pigeons_) lists.push_back(*pigeon);
      lists.insert(lists.end(), holes_.begin(), holes_.end());
      lists.insert(lists.end(), news.begin(), news.end());
    }
    return found;
  }

  std::vector<std::vector<Clause>> arguments;  // for Change::fill

 private:
  static constexpr size_t most_holes = 64;

  bool exclude(Lit first, Lit second) {
    control_.spend(1);
    return std::ranges::binary_search(excluded_[first], second);
  }
  bool is_known(const Clause& clause) {
    return std::ranges::any_of(occurrences_[clause[0]],
                               [&](uint32_t index) { return clauses_[index] == clause; });
  }

  // Each literal of the seed opens a hole. Further pigeons are taken greedily, from among the
  // clauses with a literal that one of those excludes. True if there are as many as holes.
  bool fill_holes(const Clause& seed) {
    const auto degree = [&](Lit lit) { return excluded_[lit].size(); };
    if (degree(std::ranges::min(seed, {}, degree)) < 2) return false;
    ++round_;
    holes_.clear();
    pigeons_.assign(1, &seed);
    for (Lit lit : seed) holes_.push_back({lit}), placed_[lit] = round_;
    for (Lit lit : seed) {
      for (Lit other : excluded_[lit]) {
        for (uint32_t index : occurrences_[other]) {
          if (placed_[other] == round_) break;
          if (place(clauses_[index]) && pigeons_.size() == holes_.size()) return true;
        }
      }
      if (pigeons_.size() == 1) break;
    }
    return false;
  }

  // Puts each literal into a different hole, all of whose members exclude it.
  bool place(const Clause& pigeon) {
    control_.spend(1);
    if (pigeon.size() > holes_.size()) return false;
    uint64_t taken = 0;
    targets_.clear();
    for (Lit lit : pigeon) {
      const auto admits = [&](size_t hole) {
        return !(taken >> hole & 1) &&
               std::ranges::all_of(holes_[hole], [&](Lit member) { return exclude(lit, member); });
      };
      size_t hole = placed_[lit] == round_ ? holes_.size() : 0;
      while (hole < holes_.size() && !admits(hole)) ++hole;
      if (hole == holes_.size()) return false;
      taken |= uint64_t(1) << hole;
      targets_.push_back(hole);
    }
    for (size_t at = 0; at < pigeon.size(); ++at) {
      holes_[targets_[at]].push_back(pigeon[at]);
      placed_[pigeon[at]] = round_;
    }
    pigeons_.push_back(&pigeon);
    return true;
  }

  const std::vector<Clause>& clauses_;
  const bool journaled_;
  Control& control_;
  ByLit<std::vector<Lit>> excluded_;          // by a binary clause; sorted
  ByLit<std::vector<uint32_t>> occurrences_;  // in the clauses that might be pigeons
  ByLit<uint64_t> placed_;                    // the last round in which a literal was in a hole
  uint64_t round_ = 0;
  std::vector<const Clause*> pigeons_;
  std::vector<Clause> holes_;
  std::vector<size_t> targets_;
};

}  // namespace

void tighten_pigeonholes(Formula& formula, Goal, uint64_t limit, Control& control) {
  Pigeonholes finder(formula, control);
  const std::set<Clause> found = finder.run(limit);
  if (!control.fits(formula.bytes() + bytes_per_clause * found.size())) return;
  formula.clauses.insert(formula.clauses.end(), found.begin(), found.end());
  for (const auto& lists : finder.arguments) formula.note_all(Change::fill, lists);
}

}  // namespace loenda
