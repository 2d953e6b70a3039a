// That k pigeons fill k holes, and take one each. Resolution needs exponential time for that. So
// new variables count the holes that are taken after each pigeon, and are eliminated at the end.
// That number grows by at least the pigeon's true literals, and cannot pass k.
#include <algorithm>
#include <array>
#include <deque>
#include <ranges>

#include "proof/ledger.hpp"

namespace loenda {

class Filling {
 public:
  Filling(Ledger& ledger, std::span<const Clause> holes)
      : ledger_(ledger),
        holes_(holes),
        size_(holes.size()),
        first_var_(Var(ledger.roles_.size())),
        first_slot_(Ledger::Slot(ledger.entries_.size())),
        taken_(size_, no),
        members_(size_),
        takings_(size_),
        before_(counter(taken_, 0, 1)) {}

  void add_pigeon(const Clause& pigeon) {
    std::vector<Lit> own(size_, no);  // by hole
    const std::vector<Lit> was_taken = taken_;
    std::vector<Facts> about_hole;
    for (size_t hole = 0; hole < size_; ++hole) {
      const auto lit = std::ranges::find_first_of(pigeon, holes_[hole]);
      about_hole.push_back(lit == pigeon.end() ? Facts() : occupy(hole, own[hole] = *lit));
    }
    // It matters only whether as many holes are taken as there are pigeons, or one more.
    const size_t placed = pigeons_.size();
    const Counter mine = counter(own, 0, 2), after = counter(taken_, placed, placed + 2);

    // Among the first holes: if t were taken, and the pigeon takes s, then t + s are.
    std::vector<std::array<Facts, 3>> grown(size_ + 2), earlier;
    for (size_t holes = 1; holes <= size_; ++holes) {
      earlier = std::exchange(grown, decltype(grown)(size_ + 2));
      for (size_t t = least_among(holes, placed); t <= std::min(holes, placed + 1); ++t) {
        for (size_t s = 0; s <= 2 && t + s <= placed + 2; ++s) {
          const Cell &old = before_[holes][t], &some = mine[holes][s], &sum = after[holes][t + s];
          Facts facts = all_of({old.facts, some.facts, sum.facts, about_hole[holes - 1],
                                earlier[t][s], earlier[t - (t > 0)][s], earlier[t][s - (s > 0)]});
          for (Lit split : {own[holes - 1], was_taken[holes - 1]})
            append(facts, lemma({~old.lit, ~some.lit, sum.lit, ~split}, facts));
          grown[t][s] = lemma({~old.lit, ~some.lit, sum.lit}, facts);
        }
      }
    }
    Facts counting = definitions(mine);
    counting.push_back(known(pigeon));
    append(totals_, lemma({mine[size_][1].lit}, counting));
    for (const auto& by_amount : grown) append(totals_, all_of({by_amount[1], by_amount[2]}));
    pigeons_.push_back({&pigeon, mine[size_][2].lit, std::move(counting)});
    before_ = after;
  }

  // Each of the clauses is a hole, or says that a pigeon lacks one of two literals.
  void conclude(std::span<const Clause> clauses) {
    for (Pigeon& pigeon : pigeons_) append(pigeon.facts, lemma({~pigeon.twice}, totals_));
    Facts full = lemma({before_[size_][size_].lit}, totals_);
    for (size_t holes = size_; holes > 0; --holes) append(full, before_[holes][holes].facts);
    for (const Clause& clause : clauses) {
      const size_t hole = size_t(std::ranges::find(holes_, clause) - holes_.begin());
      const auto pigeon = std::ranges::find_if(pigeons_, [&](const Pigeon& each) {
        const auto has = [&](Lit lit) { return std::ranges::binary_search(*each.clause, ~lit); };
        return std::ranges::all_of(clause, has);
      });
      if (hole == size_ && pigeon == pigeons_.end()) throw Unproved(mistake);
      ledger_.keep(clause,
                   hints(clause, hole < size_ ? all_of({full, takings_[hole]}) : pigeon->facts));
    }
    for (Var var = Var(ledger_.roles_.size()); var-- > first_var_;)
      ledger_.drop_disjunction(var, first_slot_ + 3 * (var - first_var_));
  }

 private:
  static constexpr const char* mistake = "preprocessing has miscounted some pigeons";
  static constexpr Lit no = no_lit, yes = ~no_lit;

  struct Fact {
    Clause clause;
    ClauseId id;
  };
  using Facts = std::vector<const Fact*>;
  struct Cell {
    Lit lit = no;
    Facts facts = {};  // that define it
  };
  // By n and t: whether at least t of the first n literals are true.
  using Counter = std::vector<std::vector<Cell>>;
  struct Pigeon {
    const Clause* clause;
    Lit twice;
    Facts facts;
  };

  static void append(Facts& facts, const Facts& more) {
    facts.insert(facts.end(), more.begin(), more.end());
  }
  static Facts all_of(std::initializer_list<Facts> lists) {
    Facts facts;
    for (const Facts& list : lists) append(facts, list);
    return facts;
  }
  static Facts definitions(const Counter& counter) {
    Facts facts;
    for (const Cell& cell : std::views::join(counter)) append(facts, cell.facts);
    return facts;
  }
  const Fact* known(Clause clause) {
    tidy(clause);
    return &facts_.emplace_back(Fact{clause, ledger_.entries_[ledger_.slot_of(clause)].id});
  }

  Lit either(Lit first, Lit second, Facts& definition) {
    if (first == yes || second == yes || first == ~second) return yes;
    if (first == no || second == no || first == second) return first == no ? second : first;
    const Lit output = ledger_.add_disjunction({first, second});
    for (const Ledger::Entry& entry : std::span(ledger_.entries_).last(3))
      definition.push_back(&facts_.emplace_back(Fact{entry.clause, entry.id}));
    return output;
  }
  // So many of the first holes must be taken, for `least` of all to be.
  size_t least_among(size_t first, size_t least) const {
    return std::max(least + first, size_) - size_;
  }
  // It has the cells that lead to the totals from `least` to `most`.
  Counter counter(const std::vector<Lit>& literals, size_t least, size_t most) {
    Counter cells(size_ + 1, std::vector<Cell>(most + 1));
    for (size_t n = 0; n <= size_; ++n) {
      cells[n][0].lit = yes;
      for (size_t t = std::max<size_t>(1, least_among(n, least)); t <= std::min(n, most); ++t) {
        auto& [lit, facts] = cells[n][t];
        const Lit by_last = ~either(~cells[n - 1][t - 1].lit, ~literals[n - 1], facts);
        lit = either(cells[n - 1][t].lit, by_last, facts);
      }
    }
    return cells;
  }

  // Gives the facts that the hole was free if `lit` is true, and when it is taken now.
  Facts occupy(size_t hole, Lit lit) {
    Facts exclusions, facts;
    for (Lit member : members_[hole]) exclusions.push_back(known({~member, ~lit}));
    const Facts was_free = lemma({~lit, ~taken_[hole]}, all_of({exclusions, takings_[hole]}));
    taken_[hole] = either(taken_[hole], lit, facts);
    members_[hole].push_back(lit);
    append(takings_[hole], facts);
    return all_of({facts, was_free});
  }

  // Nothing, if it is trivially true.
  Facts lemma(Clause clause, const Facts& facts) {
    std::erase(clause, no);
    if (std::ranges::count(clause, yes) || !tidy(clause)) return {};
    const std::vector<ClauseId> found = hints(clause, facts);
    const ClauseId id = ledger_.writer_.begin('a');
    for (Lit lit : clause) ledger_.writer_.literal(lit);
    ledger_.writer_.word('0').ids(found).end_list();
    return {&facts_.emplace_back(Fact{std::move(clause), id})};
  }

  // By propagation over the facts alone, since over all clauses it would run through every counter.
  std::vector<ClauseId> hints(const Clause& clause, const Facts& facts) {
    falsified_.grow(ledger_.roles_.size(), 0);
    ++step_;
    for (Lit lit : clause) falsified_[lit] = step_;
    const auto is_open = [&](Lit lit) { return falsified_[lit] != step_; };
    std::vector<ClauseId> found;
    for (size_t before = SIZE_MAX; std::exchange(before, found.size()) != found.size();) {
      ledger_.control_.spend(facts.size());
      for (const Fact* fact : facts) {
        const auto open = std::ranges::count_if(fact->clause, is_open);
        if (open == 0) return found.push_back(fact->id), found;
        const Lit unit = *std::ranges::find_if(fact->clause, is_open);
        if (open > 1 || !is_open(~unit)) continue;
        falsified_[~unit] = step_;
        found.push_back(fact->id);
      }
    }
    throw Unproved(mistake);
  }

  Ledger& ledger_;
  const std::span<const Clause> holes_;
  const size_t size_;
  const Var first_var_;
  const Ledger::Slot first_slot_;
  std::deque<Fact> facts_;
  ByLit<uint64_t> falsified_;
  uint64_t step_ = 0;

  // By hole, after the pigeons so far: whether it is taken, by which literals, and the definitions.
  std::vector<Lit> taken_;
  std::vector<std::vector<Lit>> members_;
  std::vector<Facts> takings_;
  Counter before_;
  Facts totals_;  // how the number of all taken holes grows
  std::vector<Pigeon> pigeons_;
};

void Ledger::fill(std::span<const Clause> lists) {
  const size_t size = lists[0].size();
  const Control::Hold hold(control_, 1000 * size * size * size);
  Filling filling(*this, lists.subspan(size, size));
  for (const Clause& pigeon : lists.first(size)) filling.add_pigeon(pigeon);
  filling.conclude(lists.subspan(2 * size));
}

}  // namespace loenda
