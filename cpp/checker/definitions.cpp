// The steps that define a new variable, and that show old ones to be defined.
#include "checker/checker.hpp"

namespace checker {

void Checker::add_variable(int64_t id, Words& words) {
  const uint32_t variable = circuit_.num_vars + 1;
  if (words.number() != variable) refuse("the next new variable is #", {variable});
  if (variable > most_variables) throw OverLimit();
  read_clause(words);
  if (is_tautology()) refuse("the clause holds a literal and its negation");
  const auto is_shown = [&](Literal x) { return roles_[variable_of(x)] == Role::shown; };
  roles_.push_back(std::ranges::all_of(literals_, is_shown) ? Role::shown : Role::hidden);
  in_order_ = circuit_.num_vars = variable;
  propagation_.make_room(variable);
  holding_.resize(positive(variable + 1), Ids(limits_));

  literals_.push_back(negation(positive(variable)));
  index(steps_.add(id, Kind::formula, literals_));
  literals_.pop_back();
  for (Literal input : literals_)
    index(steps_.add(++id, Kind::formula, std::array{positive(variable), negation(input)}));
}

// From here on the lemmas speak of two models that agree on the shown variables.
void Checker::begin_twins(int64_t id, Words& words) {
  forget_lemmas();
  for (uint32_t variable : read_variables(words)) {
    uncount(variable, Role::defined);
    unequated_.insert(variable);
  }
  if (unequated_.empty()) refuse("the step lists no variable");
  if (2 * circuit_.num_vars > most_variables) throw OverLimit();
  propagation_.make_room(in_order_ = 2 * circuit_.num_vars);
  may_hide_ = true;
  stage_ = Stage::twins;

  Ids originals(limits_);
  for (Literal literal = positive(1); literal < holding_.size(); ++literal)
    if (roles_[variable_of(literal)] != Role::shown)
      std::ranges::copy(holders(literal), std::back_inserter(originals));
  std::ranges::sort(originals);
  originals.erase(std::unique(originals.begin(), originals.end()), originals.end());
  if (originals.empty()) steps_.claim(id);
  for (int64_t original : originals) {
    for (Literal literal : formula_clause(original))
      note(literal + (roles_[variable_of(literal)] == Role::shown ? 0 : 2 * circuit_.num_vars));
    steps_.add(id, Kind::lemma, literals_);
    lemmas_.push_back(id++);
    limits_.spend(8 + literals_.size());
    drop_clause();
  }
}

// The two models can change places, so one direction proves the other.
void Checker::equate_twins(int64_t id, Words& words) {
  const uint32_t variable = known_variable(words.number());
  if (!unequated_.erase(variable)) refuse("the variable # waits for no proof", {variable});
  const Literal own = positive(variable), twin = positive(variable + circuit_.num_vars);
  note(negation(own));
  note(twin);
  refute(words, Hints::any);
  steps_.add(id, Kind::lemma, literals_);
  steps_.add(id + 1, Kind::lemma, std::array{own, negation(twin)});
  lemmas_.insert(lemmas_.end(), {id, id + 1});
  if (!unequated_.empty()) return;
  forget_lemmas();
  in_order_ = circuit_.num_vars;
  stage_ = Stage::first;
}

}  // namespace checker
