// SCPOG, of Bryant, Tan and Heule: "Certifying Projected Knowledge Compilation".
#include "checker/checker.hpp"

namespace checker {

void Checker::set_root(Words& words) {
  if (root_) refuse("there is a root already");
  root_ = words.number();
  root_line_ = line_;
}

void Checker::add_clause(int64_t id, Kind kind, Words& words) {
  read_clause(words);
  refute(words, kind == Kind::structural ? Hints::structural : Hints::any);
  steps_.add(id, kind, literals_);
}

void Checker::add_product(int64_t id, Kind kind, Words& words) {
  if (kind == Kind::skolem && !may_hide_) refuse("a Skolem node needs a projection");
  const int64_t variable = words.number();
  while (const int64_t number = words.number())
    literals_.push_back(kind == Kind::skolem ? hidden(number) : child(number));
  declare(id, kind, variable);
}

void Checker::add_sum(int64_t id, Words& words) {
  const int64_t variable = words.number();
  for (int side = 0; side < 2; ++side) {
    literals_.push_back(child(words.number()));
    propagation_.falsify(negation(literals_.back()));
  }
  refute(words, Hints::structural);
  declare(id, Kind::sum, variable);
}

// The ids of some clauses that hold a variable, which is not shown and is in no earlier gate.
Checker::Ids Checker::read_gate(uint32_t variable, Words& words) {
  hidden(variable);
  if (is_placed_[variable]) refuse("an earlier gate holds the variable #", {variable});
  is_placed_[variable] = true;
  Ids members(limits_);
  while (const int64_t member = words.number()) {
    const Literals clause = formula_clause(member);
    if (!std::ranges::count(clause, variable, variable_of))
      refuse("the clause # does not hold the variable #", {member, variable});
    for (Literal literal : clause) is_placed_[variable_of(literal)] = true;
    members.push_back(member);
  }
  return members;
}

// Its clauses can always be satisfied.
void Checker::add_gate(int64_t id, Words& words) {
  const int64_t node = words.number();
  const uint32_t variable = known_variable(words.number());
  const Literal output = positive(variable);
  std::array<Ids, 2> sides{Ids(limits_), Ids(limits_)};
  for (int64_t member : read_gate(variable, words))
    sides[std::ranges::count(formula_clause(member), output)].push_back(member);
  for (int64_t first : sides[0]) {
    for (int64_t second : sides[1]) {
      note_all_but(output, first);
      note_all_but(output, second);
      if (!is_tautology()) refuse("the clauses # and # have a resolvent", {first, second});
      drop_clause();
    }
  }
  literals_.push_back(output);
  declare(id, Kind::gate, node);
  for (const Ids& side : sides)
    for (int64_t member : side) circuit_.gates.emplace(member, steps_.find(id).node);
}

void Checker::declare(int64_t id, Kind kind, int64_t variable) {
  if (variable <= in_order_ || renumbered_.contains(variable))
    refuse("the variable # is not new", {variable});
  const uint32_t own = circuit_.num_vars + circuit_.nodes.size() + 1;
  if (own > most_variables) throw OverLimit();
  if (variable == own && renumbered_.empty()) in_order_ = own;
  else renumbered_.emplace(variable, own);
  propagation_.make_room(own);
  circuit_.nodes.push_back({&steps_.add(id, kind, literals_, positive(own)), line_});
}

Literal Checker::child(int64_t number) const {
  const Literal literal = known(number);
  if (circuit_.is_node(literal) ? number < 0 : roles_[variable_of(literal)] == Role::hidden)
    refuse("# is neither a node nor a literal of a shown variable", {number});
  return literal;
}

Literal Checker::hidden(int64_t number) const {
  const Literal literal = known(number);
  if (circuit_.is_node(literal) || roles_[variable_of(literal)] == Role::shown)
    refuse("# is no literal of a hidden variable", {number});
  return literal;
}

// The root's unit clause, or for the root 0 the empty clause.
bool Checker::has_root_clause() const {
  const Literals wanted(&circuit_.root, circuit_.root != 0);
  bool found = false;
  steps_.for_each([&](const Step& step) {
    if (step.node == 0) found |= std::ranges::equal(step.literals(), wanted);
    else found |= step.node == circuit_.root && step.ids() == 1;
  });
  return found;
}

mpq_class Checker::finish() {
  if (stage_ == Stage::done) return result_;
  if (!root_) refuse_at(last_line_, "the proof ends without a root");
  try {
    if (*root_) circuit_.root = child(*root_);
  } catch (const Refusal& refusal) {
    refuse_at(root_line_, refusal.cause);
  }
  if (!has_root_clause())
    refuse_at(last_line_, *root_ ? "the proof ends without the root's unit clause"
                                 : "the proof ends without the empty clause");
  const Survey survey(circuit_, limits_);
  const mpq_class total = count(circuit_, survey, roles_, weights_, limits_);
  if (!circuit_.root) return total;
  Vector<const Step*> clauses(limits_);
  steps_.for_each([&](const Step& step) {
    if (step.kind == Kind::formula) clauses.push_back(&step);
  });
  if (const auto id = first_not_implied(circuit_, survey, std::move(clauses), limits_))
    refuse("the root does not imply the clause #", {*id}, root_line_);
  return total;
}

}  // namespace checker
