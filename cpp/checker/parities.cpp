// The step that replaces a system of parities, by Gaussian elimination.
#include <bit>

#include "checker/checker.hpp"

namespace checker {
namespace {

constexpr size_t longest_parity = 8;

// Equations modulo 2. Bit 0 of a row is its constant, and each other bit is a variable.
class Echelon {
 public:
  explicit Echelon(Limits& limits) : rows_(limits), limits_(limits) {}

  // What is left of a row once no other begins with its highest bit.
  mpz_class reduced(mpz_class row) const {
    for (auto other = rows_.end(); row != 0 && (other = rows_.find(top(row))) != rows_.end();) {
      limits_.prepare_arithmetic(mpz_size(row.get_mpz_t()) / 16 + 1);
      row ^= *other->second;
    }
    return row;
  }
  void add(const mpz_class& row) {
    if (const mpz_class rest = reduced(row); rest != 0) rows_.try_emplace(top(rest), rest, limits_);
  }
  bool begins_a_row(size_t bit) const { return rows_.contains(bit); }
  // Whether the other's rows imply those of these that begin below `bit`.
  bool follows_from(const Echelon& other, size_t bit) const {
    return other.begins_a_row(0) ||
           std::all_of(rows_.begin(), rows_.lower_bound(bit),
                       [&](const auto& row) { return other.reduced(*row.second) == 0; });
  }

 private:
  static size_t top(const mpz_class& row) { return mpz_sizeinbase(row.get_mpz_t(), 2) - 1; }

  Map<size_t, Kept> rows_;  // by the highest bit
  Limits& limits_;
};

}  // namespace

Parity Checker::read_parity(Words& words) {
  Parity parity(limits_);
  while (const int64_t number = words.number()) {
    const Literal literal = known(number);
    if (std::ranges::count(parity, variable_of(literal), variable_of) ||
        parity.size() == longest_parity)
      refuse("a parity has at most # literals, of different variables", {longest_parity});
    parity.push_back(literal);
  }
  return parity;
}

// Makes each of its clauses the current one: its literals, with an even number of them negated.
void Checker::for_clauses(const Parity& parity, auto visit) {
  for (uint32_t negated = 0; negated < 1u << parity.size(); ++negated) {
    if (std::popcount(negated) % 2) continue;
    for (size_t at = 0; at < parity.size(); ++at) note(parity[at] ^ (negated >> at & 1));
    visit();
    drop_clause();
  }
}

// Of equal clauses, the one with the lowest id.
void Checker::delete_current_clause() {
  if (literals_.empty()) refuse("an old parity is empty");
  const auto is_noted = [&](Literal x) { return propagation_.is_false(x); };
  const auto rarity = [&](Literal x) { return holding_[x].size(); };
  for (int64_t id : holders(std::ranges::min(literals_, {}, rarity))) {
    const Literals clause = formula_clause(id);
    if (clause.size() == literals_.size() && std::ranges::all_of(clause, is_noted))
      return steps_.remove(id);
  }
  refuse("the formula lacks a clause of an old parity");
}

void Checker::replace_parities(int64_t id, Words& words) {
  forget_lemmas();
  Variables gone = read_variables(words);
  Vector<Parity> olds(limits_), news(limits_);
  while (words.peek() != '=') olds.push_back(read_parity(words));
  if (words.word() != "=") refuse("expected a number");
  while (words.peek() != '\n') news.push_back(read_parity(words));
  for (const Parity& parity : olds) for_clauses(parity, [&] { delete_current_clause(); });
  steps_.claim(id);
  for (const Parity& parity : news)
    for_clauses(parity, [&] { index(steps_.add(++id, Kind::formula, literals_)); });

  // The variables that stay get the lowest bits, and those that go and are not shown the highest.
  const auto is_shown = [&](uint32_t variable) { return roles_[variable] == Role::shown; };
  const bool drops_shown = std::ranges::any_of(gone, is_shown);
  Map<uint32_t, size_t> bits(limits_);
  for (uint32_t variable : gone) bits[variable] = 0;
  size_t next_bit = 1;
  for (const auto* parities : {&olds, &news}) {
    for (const Parity& parity : *parities) {
      for (Literal literal : parity) {
        if (!bits.emplace(variable_of(literal), next_bit).second) continue;
        ++next_bit;
        if (drops_shown && !is_shown(variable_of(literal)))
          refuse("the hidden variable # stays, while a shown one goes", {variable_of(literal)});
      }
    }
  }
  const size_t first_gone = next_bit;
  std::ranges::stable_partition(gone, is_shown);
  for (uint32_t variable : gone) bits[variable] = next_bit++;

  const auto echelon = [&](const Vector<Parity>& parities) {
    Echelon rows(limits_);
    for (const Parity& parity : parities) {
      limits_.prepare_arithmetic(next_bit / 64);
      mpz_class row = 1;
      for (Literal literal : parity) {
        mpz_setbit(row.get_mpz_t(), bits[variable_of(literal)]);
        if (literal % 2) mpz_combit(row.get_mpz_t(), 0);
      }
      rows.add(row);
    }
    return rows;
  };
  const Echelon before = echelon(olds), after = echelon(news);
  if (!before.follows_from(after, first_gone) || !after.follows_from(before, next_bit))
    refuse("the new parities do not say what the old ones leave");

  for (uint32_t variable : gone) {
    if (!holders(positive(variable)).empty() || !holders(negation(positive(variable))).empty())
      refuse("another clause holds the variable #", {variable});
    if (is_shown(variable) && !before.begins_a_row(bits[variable]))  // it takes both values
      for (mpq_class& weight : weights_.try_emplace(variable, plain_weights).first->second)
        weight *= 2;
    uncount(variable, Role::eliminated);
  }
}

}  // namespace checker
