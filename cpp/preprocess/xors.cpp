// Gaussian elimination. Clause learning needs exponential time for a dense system of XORs, so they
// are recovered from the clauses. A row whose pivot occurs in no other clause only says what that
// variable is. The row goes, and the variable is fixed instead, which keeps the count.
#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "preprocess/preprocess.hpp"

namespace loenda {
namespace {

constexpr size_t longest_recovered = 8, longest_written = 4;  // in variables
constexpr size_t most_rows = 2000, most_columns = 20'000;     // of a dense matrix

// Of these variables, which are in order, an odd number is true, or an even one.
struct Xor {
  std::vector<Var> vars;
  bool odd = false;
  std::vector<uint32_t> clauses = {};  // that it was recovered from
};
using System = std::vector<Xor>;

size_t gates_in(const System& system) {
  size_t gates = 0;
  for (const Xor& row : system) gates += std::max<size_t>(row.vars.size(), 2) - 2;
  return gates;
}

// An XOR of k variables is the 2^(k-1) clauses on them whose numbers of negations have one parity.
System recover(const Formula& formula, size_t shortest, size_t longest, Control& control) {
  std::vector<std::pair<uint64_t, uint32_t>> keys;  // a hash of a clause's variables, and its place
  for (uint32_t at = 0; at < formula.clauses.size(); ++at) {
    const Clause& clause = formula.clauses[at];
    if (clause.size() < shortest || clause.size() > longest) continue;
    uint64_t hash = 0;
    for (Lit lit : clause) hash = (std::rotl(hash, 23) + lit.var() + 1) * 0x9e3779b97f4a7c15;
    keys.emplace_back(hash, at);
    control.hasten(clause.size());
  }
  std::ranges::sort(keys);
  System found;
  for (auto first = keys.begin(), last = first; first != keys.end(); first = last) {
    last = std::find_if(first, keys.end(), [&](auto key) { return key.first != first->first; });
    const Clause& model = formula.clauses[first->second];
    const size_t needed = size_t(1) << (model.size() - 1);
    if (size_t(last - first) < needed) continue;
    std::array<Xor, 2> rows;  // by the parity of the negations
    std::array<std::vector<uint32_t>, 2> patterns;
    for (const auto& [hash, at] : std::span(first, last)) {
      const Clause& clause = formula.clauses[at];
      if (!std::ranges::equal(clause, model, {}, &Lit::var, &Lit::var)) continue;
      uint32_t signs = 0;
      for (Lit lit : clause) signs = 2 * signs + !lit.positive();
      rows[std::popcount(signs) % 2].clauses.push_back(at);
      patterns[std::popcount(signs) % 2].push_back(signs);
    }
    for (size_t parity : {0, 1}) {
      std::ranges::sort(patterns[parity]);
      if (patterns[parity].size() - std::ranges::unique(patterns[parity]).size() < needed) continue;
      for (Lit lit : model) rows[parity].vars.push_back(lit.var());
      rows[parity].odd = parity == 0;
      found.push_back(std::move(rows[parity]));
    }
  }
  return found;
}

// The rows in groups. Two rows are in one if they share a variable that `links`.
std::vector<System> linked(System rows, auto links) {
  std::vector<uint32_t> parents(rows.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](uint32_t at) {
    while (parents[at] != at) at = parents[at] = parents[parents[at]];
    return at;
  };
  std::map<Var, uint32_t> first_rows;
  for (uint32_t at = 0; at < rows.size(); ++at)
    for (Var var : rows[at].vars)
      if (links(var)) parents[root(first_rows.emplace(var, at).first->second)] = root(at);
  std::vector<System> groups(rows.size());
  for (uint32_t at = 0; at < rows.size(); ++at) groups[root(at)].push_back(std::move(rows[at]));
  std::erase_if(groups, [](const System& group) { return group.empty(); });
  return groups;
}

class XorReducer {
 public:
  XorReducer(Formula& formula, Control& control) : formula_(formula), control_(control) {}

  void run() {
    const size_t fewest_gates = control_.parameters.xors;
    System rows = recover(formula_, 3, longest_recovered, control_);
    if (gates_in(rows) < fewest_gates) return;
    for (Xor& pair : recover(formula_, 2, 2, control_)) rows.push_back(std::move(pair));
    find_uses(rows);
    for (const System& system : linked(std::move(rows), [](Var) { return true; })) {
      const size_t gates = gates_in(system);
      if (gates < fewest_gates) continue;
      const std::optional<System> shorter = shortened(system);
      if (!shorter || 100 * gates_in(*shorter) > control_.parameters.xor_percent * gates) continue;
      for (const Xor& row : system)
        for (uint32_t at : row.clauses) replaced_[at] = true;
      for (const Xor& row : *shorter) write(row);
      if (formula_.journaled) note(system);
    }
    if (std::find(replaced_.begin(), replaced_.end(), true) == replaced_.end()) return;
    for (size_t at = 0; at < replaced_.size(); ++at)
      if (!replaced_[at]) written_.push_back(std::move(formula_.clauses[at]));
    formula_.clauses = std::move(written_);
    normalize(formula_, control_);
    LOENDA_INVARIANT(formula_.model_holds());
  }

 private:
  // Variables of a higher rank become pivots first. Those of the lowest cannot be eliminated.
  enum Rank : uint8_t { needed, counted, uncounted };

  void find_uses(const System& rows) {
    uses_.resize(formula_.num_vars());
    in_others_.resize(formula_.num_vars());
    ranks_.resize(formula_.num_vars());
    std::vector<bool> in_xor(formula_.clauses.size());
    for (const Xor& row : rows) {
      for (Var var : row.vars) ++uses_[var];
      for (uint32_t at : row.clauses) in_xor[at] = true;
    }
    for (size_t at = 0; at < in_xor.size(); ++at)
      for (Lit lit : formula_.clauses[at]) in_others_[lit.var()] |= !in_xor[at];
    replaced_.resize(in_xor.size());
  }

  // A counted variable may go only if counted ones define it. A row with an uncounted variable
  // that stays would not show that.
  std::vector<Var> ranked_vars(const System& system) {
    std::vector<Var> vars;
    for (const Xor& row : system) vars.insert(vars.end(), row.vars.begin(), row.vars.end());
    std::ranges::sort(vars);
    vars.erase(std::unique(vars.begin(), vars.end()), vars.end());
    const auto is_counted = [&](Var var) { return formula_.roles[var] == Role::counted; };
    const bool defines =
        std::ranges::all_of(vars, [&](Var var) { return is_counted(var) || !in_others_[var]; });
    for (Var var : vars) {
      ranks_[var] = in_others_[var]                     ? needed
                    : !is_counted(var)                  ? uncounted
                    : defines && formula_.balanced(var) ? counted
                                                        : needed;
    }
    std::ranges::stable_sort(vars, {}, [&](Var var) { return ranks_[var]; });
    return vars;
  }

  // The rows of a connected system that must stay, and one that fixes each eliminated variable.
  std::optional<System> shortened(const System& system) {
    std::vector<Var> columns = ranked_vars(system);
    // Long XORs arrive cut into pieces. Adding those up takes linear time. A variable for each cut
    // is eliminated by it, and any other one between the pieces becomes free.
    const Rank best = ranks_[columns.back()];
    const auto is_cut = [&](Var var) { return uses_[var] == 2 && ranks_[var] == best && best; };
    System whole, result;
    size_t length = 0;
    for (const System& pieces : linked(system, is_cut)) {
      Xor& sum = whole.emplace_back();
      std::map<Var, size_t> times;
      for (const Xor& piece : pieces) {
        for (Var var : piece.vars) ++times[var];
        sum.odd ^= piece.odd;
        length += piece.vars.size();
        control_.spend(10 * piece.vars.size());
      }
      size_t cuts = pieces.size() - 1;
      for (const auto& [var, n] : times) {
        if (n % 2) sum.vars.push_back(var);
        else if (is_cut(var) && cuts > 0) --cuts, result.push_back(fixing(var));
      }
    }
    std::erase_if(columns, is_cut);
    if (!eliminate_rows(whole, columns, length, result)) return {};
    return result;
  }

  // Adds the reduced echelon form of `rows` to `result`, with a fixed variable in place of each row
  // whose pivot can go. False if the matrix is too large, or the rest longer than `most_length`.
  bool eliminate_rows(const System& rows, const std::vector<Var>& columns, size_t most_length,
                      System& result) {
    using Bits = std::vector<uint64_t>;  // bit 0 is the parity, and bit n is for column n - 1
    const size_t words = columns.size() / 64 + 1;
    if (rows.size() > most_rows || columns.size() > most_columns ||
        !control_.fits(formula_.bytes() + 8 * words * rows.size()))
      return false;
    const auto has = [](const Bits& bits, size_t at) { return bits[at / 64] >> at % 64 & 1; };
    const auto add = [&](Bits& bits, const Bits& other) {
      for (size_t at = 0; at < words; ++at) bits[at] ^= other[at];
      control_.spend(1 + words / 8);
    };
    std::map<Var, size_t> places;
    for (Var var : columns) places.emplace(var, places.size() + 1);
    std::vector<Bits> basis(columns.size() + 1);  // by the highest bit
    for (const Xor& row : rows) {
      Bits bits(words);
      bits[0] = row.odd;
      for (Var var : row.vars) bits[places.at(var) / 64] |= uint64_t(1) << places.at(var) % 64;
      for (size_t at = basis.size(); at-- > 0;) {
        if (!has(bits, at)) continue;
        if (basis[at].empty()) {
          basis[at] = std::move(bits);
          break;
        }
        add(bits, basis[at]);
      }
    }
    if (!basis[0].empty()) return result = {{{}, true}}, true;
    for (size_t pivot = 1, length = 0; pivot < basis.size(); ++pivot) {
      Bits& bits = basis[pivot];
      if (bits.empty()) continue;
      if (ranks_[columns[pivot - 1]] != needed) {
        result.push_back(fixing(columns[pivot - 1]));
        continue;
      }
      for (size_t at = pivot - 1; at > 0; --at)
        if (has(bits, at) && !basis[at].empty()) add(bits, basis[at]);
      Xor& row = result.emplace_back(Xor{{}, bool(has(bits, 0))});
      for (size_t at = 1; at <= pivot; ++at)
        if (has(bits, at)) row.vars.push_back(columns[at - 1]);
      if ((length += row.vars.size()) > most_length) return false;
    }
    return true;
  }

  Xor fixing(Var var) const { return {{var}, formula_.model.empty() || formula_.model[var]}; }

  // A long row becomes a chain of new variables, each the sum of the row so far.
  void write(const Xor& row) {
    std::span<const Var> vars = row.vars;
    if (vars.size() <= longest_written) return write_clauses(vars, row.odd);
    Var sum = vars[0];
    for (Var var : vars.subspan(1, vars.size() - 3)) {
      const bool value = !formula_.model.empty() && formula_.model[sum] != formula_.model[var];
      const Lit inputs[] = {Lit::of(sum, true), Lit::of(var, true)};
      const Var next = formula_.add_function(inputs, Role::counted, value);
      formula_.note(Change::sum, Clause{Lit::of(next, true)}, Clause{inputs[0], inputs[1]});
      write_clauses(std::array{sum, var, next}, false);
      if (formula_.journaled) sums_.push_back(parities_.back());
      sum = next;
    }
    write_clauses(std::array{sum, vars[vars.size() - 2], vars.back()}, row.odd);
  }
  void write_clauses(std::span<const Var> vars, bool odd) {
    if (formula_.journaled) parities_.push_back(as_parity(vars, odd));
    for (uint32_t trues = 0; trues < 1u << vars.size(); ++trues) {
      if (std::popcount(trues) % 2 == odd) continue;
      Clause& clause = written_.emplace_back();
      for (size_t at = 0; at < vars.size(); ++at)
        clause.push_back(Lit::of(vars[at], !(trues >> at & 1)));
      tidy(clause);
    }
  }

  // An odd number of its literals is true.
  static Clause as_parity(std::span<const Var> vars, bool odd) {
    Clause parity;
    for (Var var : vars) parity.push_back(Lit::of(var, odd || !parity.empty()));
    return parity;
  }
  // A proof eliminates the variables that are fixed here. It has defined the chains' sums already,
  // so they are among both the old parities and the new.
  void note(const System& system) {
    std::vector<Clause> lists(1);
    for (const Xor& row : system) {
      for (Var var : row.vars)
        if (ranks_[var] != needed) lists[0].push_back(Lit::of(var, true));
      lists.push_back(as_parity(row.vars, row.odd));
    }
    tidy(lists[0]);
    for (Clause& parity : std::exchange(sums_, {})) lists.push_back(std::move(parity));
    lists.emplace_back();
    for (Clause& parity : std::exchange(parities_, {}))
      if (parity.size() != 1 || ranks_[parity[0].var()] == needed)
        lists.push_back(std::move(parity));
    formula_.note_all(Change::parities, lists);
  }

  Formula& formula_;
  Control& control_;
  std::vector<uint32_t> uses_;      // by variable: the rows that it is in
  std::vector<uint8_t> in_others_;  // and whether other clauses have it too
  std::vector<Rank> ranks_;
  std::vector<bool> replaced_;  // by clause
  std::vector<Clause> written_;
  std::vector<Clause> parities_, sums_;  // written for the present system, under a proof
};

}  // namespace

void reduce_xors(Formula& formula, Control& control) { XorReducer(formula, control).run(); }

}  // namespace loenda
