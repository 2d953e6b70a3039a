// The steps that simplify the formula and keep its count.
#include "checker/checker.hpp"

namespace checker {
namespace {

bool holds(Literals clause, Literal literal) {
  return std::ranges::find(clause, literal) != clause.end();
}

bool is_binary(Literals clause, Literal one, Literal other) {
  return clause.size() == 2 && holds(clause, one) && holds(clause, other);
}

size_t words_in(const mpq_class& number) {
  return mpz_size(number.get_num_mpz_t()) + mpz_size(number.get_den_mpz_t());
}

}  // namespace

void Checker::begin_first_stage(Words& words) {
  if (words.word() != "proof") refuse("this is no step of SCPOG");
  if (version_ = words.number(); version_ != 1 && version_ != 2)
    refuse("the format has version #, and this checker knows only 1 and 2", {version_});
  holding_.resize(positive(circuit_.num_vars + 1), Ids(limits_));
  steps_.for_each([&](const Step& clause) { index(clause); });
}

void Checker::end_first_stage(Stage next) {
  forget_lemmas();
  if (next == Stage::second) holding_ = Vector<Ids>(limits_);
  is_placed_.resize(roles_.size());
  stage_ = next;
}

void Checker::add_lemma(int64_t id, Words& words) {
  derive(words, lemma_hints_);
  steps_.add(id, Kind::lemma, literals_);
  lemmas_.push_back(id);
  if (stage_ == Stage::refutation && literals_.empty()) {
    forget_lemmas();
    stage_ = Stage::first;
    lemma_hints_ = Hints::any;
  }
}

void Checker::keep(int64_t id, Words& words) {
  derive(words, Hints::any);
  index(steps_.add(id, Kind::formula, literals_));
}

void Checker::delete_clause(Words& words) {
  forget_lemmas();
  const int64_t id = words.number();
  for (Literal literal : formula_clause(id)) note(literal);
  steps_.remove(id);
  refute(words, Hints::any);
}

void Checker::move_weights(Words& words) {
  forget_lemmas();
  const int64_t number = words.number();
  const Literal from = known(number), to = known(words.number());
  if (number < 0 || variable_of(from) == variable_of(to) ||
      roles_[variable_of(from)] != Role::shown || roles_[variable_of(to)] != Role::shown)
    refuse("weights move only from a shown variable to a literal of another");
  if (!is_binary(formula_clause(words.number()), negation(from), to) ||
      !is_binary(formula_clause(words.number()), from, negation(to)))
    refuse("the two clauses do not say that the variable equals the literal");
  const auto moved = weights_.extract(variable_of(from));
  if (!moved) return;
  auto& target = weights_.try_emplace(variable_of(to), plain_weights).first->second;
  for (uint32_t sign : {0, 1}) {
    mpq_class &weight = target[sign ^ (to % 2)], &factor = moved.mapped()[sign];
    limits_.prepare_arithmetic(words_in(weight) + words_in(factor));
    weight *= factor;
  }
}

void Checker::eliminate(int64_t id, Words& words) {
  forget_lemmas();
  const uint32_t variable = known_variable(words.number());
  const Literal pivot = positive(variable);

  Ids gate(limits_);
  while (const int64_t member = words.number()) {
    const Literals clause = formula_clause(member);
    if (!holds(clause, pivot) && !holds(clause, negation(pivot)))
      refuse("the clause # does not hold the variable #", {member, variable});
    note_all_but(pivot, member);
    lemmas_.push_back(id + gate.size());
    steps_.add(lemmas_.back(), Kind::lemma, literals_);
    drop_clause();
    gate.push_back(member);
  }
  std::ranges::sort(gate);
  if (std::ranges::adjacent_find(gate) != gate.end()) refuse("the gate holds a clause twice");

  if (roles_[variable] == Role::shown) {
    if (gate.empty()) refuse("the shown variable # needs a gate", {variable});
    lemma_hints_ = Hints::shown;
  }

  if (add_resolvents(id + gate.size(), pivot, gate) == id) steps_.claim(id);
  for (Literal literal : {pivot, negation(pivot)}) {
    for (int64_t clause : holding_[literal]) steps_.remove(clause);
    holding_[literal] = Ids(limits_);
  }
  uncount(variable, Role::eliminated);
  if (!gate.empty()) stage_ = Stage::refutation;
}

// Numbers them from `id` on, and gives the id after the last. `gate` is sorted.
int64_t Checker::add_resolvents(int64_t id, Literal pivot, const Ids& gate) {
  const Ids &with = holders(pivot), &against = holders(negation(pivot));
  Ids gate_against(limits_);
  std::ranges::set_intersection(against, gate, std::back_inserter(gate_against));
  for (int64_t first : with) {
    const bool meets_all = gate.empty() || std::ranges::binary_search(gate, first);
    for (int64_t second : meets_all ? against : gate_against) {
      note_all_but(pivot, first);
      note_all_but(pivot, second);
      if (!is_tautology()) index(steps_.add(id++, Kind::formula, literals_));
      drop_clause();
    }
  }
  return id;
}

// Gives a variable a role other than shown. Its weight is then a factor of the count.
void Checker::uncount(uint32_t variable, Role role) {
  const auto weights = weights_.find(variable);
  if (weights != weights_.end() && weights->second[0] != weights->second[1])
    refuse(std::string("the variable # is ") + (role == Role::defined ? "defined" : "eliminated") +
               ", but its two weights differ",
           {variable});
  roles_[variable] = role;
}

const Checker::Ids& Checker::holders(Literal literal) {
  limits_.spend(holding_[literal].size());
  std::erase_if(holding_[literal], [&](int64_t id) { return !steps_.has(id); });
  return holding_[literal];
}

// Reads a clause and checks its hints. Elimination is sound only while no clause is a tautology.
void Checker::derive(Words& words, Hints allowed) {
  read_clause(words);
  if (is_tautology()) refuse("the clause holds a literal and its negation");
  refute(words, allowed);
}

void Checker::note_all_but(Literal pivot, int64_t id) {
  const Literals clause = formula_clause(id);
  for (Literal literal : clause)
    if (variable_of(literal) != variable_of(pivot)) note(literal);
  limits_.spend(8 + clause.size());
}

void Checker::index(const Step& clause) {
  for (Literal literal : clause.literals()) holding_[literal].push_back(clause.id);
}

void Checker::forget_lemmas() {
  for (int64_t id : lemmas_)
    if (steps_.has(id)) steps_.remove(id);
  lemmas_.clear();
}

Literals Checker::formula_clause(int64_t id) const {
  const Step& step = steps_.find(id);
  if (step.kind != Kind::formula) refuse("the clause # is not one of the formula", {id});
  return step.literals();
}

}  // namespace checker
