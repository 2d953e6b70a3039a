// Reading, and what the two stages share.
#include "checker/checker.hpp"

#include <cstdlib>

namespace checker {

Checker::Checker(Formula formula, Limits& limits)
    : limits_(limits),
      roles_(formula.num_vars + 1, formula.shown ? Role::hidden : Role::shown, limits),
      weights_(std::move(formula.weights)),
      may_hide_(formula.shown),
      circuit_(formula.num_vars, limits),
      in_order_(formula.num_vars) {
  if (formula.shown)
    for (uint32_t variable : *formula.shown) roles_.at(variable) = Role::shown;
  std::erase_if(weights_, [&](const auto& entry) { return roles_.at(entry.first) != Role::shown; });
  propagation_.make_room(formula.num_vars);
  int64_t id = 0;
  for (int32_t number : formula.literals) {
    limits_.spend(4);
    if (number) {
      note(known(number));
      continue;
    }
    if (is_tautology()) steps_.claim(++id);
    else steps_.add(++id, Kind::formula, literals_);
    drop_clause();
  }
}

void Checker::read(std::string_view whole_lines) try {
  if (!whole_lines.ends_with('\n')) throw std::invalid_argument("the text must end a line");
  const char* const end = whole_lines.data() + whole_lines.size();
  for (const char* next = whole_lines.data(); next != end;) {
    ++line_;
    Words words(next, end);
    if (const char first = words.peek(); first != 'c' && first != '\n') {
      step(words);
      words.expect_end();
      drop_clause();
      last_line_ = line_;
    }
    next = words.next_line();
  }
} catch (const Refusal& refusal) {
  refuse_at(line_, refusal.cause);
}

// Children that share a variable come to light only in a later pass. It is made now, so that the
// line which is named is the first that is wrong.
void Checker::refuse_at(uint64_t line, const std::string& cause) {
  count(circuit_, Survey(circuit_, limits_), roles_, {}, limits_);
  throw Refusal{cause, line};
}

void Checker::step(Words& words) {
  const char first = words.peek();
  const bool numbered = first >= '0' && first <= '9';
  const int64_t id = numbered ? words.number() : 0;
  const std::string_view rule = words.word();
  if (stage_ == Stage::start) {
    stage_ = !numbered && rule == "loenda" ? Stage::first : Stage::second;
    if (stage_ == Stage::first) return begin_first_stage(words);
  }
  if (stage_ == Stage::done) refuse("the proof goes on after its end");
  if (stage_ == Stage::blocks) {
    if (!numbered && rule == "b") return add_block(words);
    if (!numbered && rule == "search") return search();
    refuse("only blocks and their search can follow a block");
  }
  if (stage_ == Stage::outputs) {
    if (!numbered && rule == "o") return add_output(words);
    if (!numbered && rule == "diagram") return diagram(words);
    refuse("only outputs and their diagram can follow an output");
  }
  if (!numbered && rule == "D") return forget(words);
  if (stage_ == Stage::second) {
    if (numbered && rule == "a") return add_clause(id, Kind::lemma, words);
    if (numbered && rule == "p") return add_product(id, Kind::product, words);
    if (numbered && rule == "s") return add_sum(id, words);
    if (numbered && rule == "t") return add_product(id, Kind::skolem, words);
    if (numbered && rule == "as") return add_clause(id, Kind::structural, words);
    if (!numbered && rule == "r") return set_root(words);
    if (numbered && rule == "u" && version_ > 1) return add_gate(id, words);
    refuse("this is no step of SCPOG");
  }
  if (numbered && rule == "a") return add_lemma(id, words);
  if (stage_ == Stage::refutation)
    refuse("the refutation for the last elimination is not finished");
  if (stage_ == Stage::twins) {
    if (numbered && rule == "q") return equate_twins(id, words);
    refuse("the variable # may still differ from its twin", {*unequated_.begin()});
  }
  if (numbered && rule == "k") return keep(id, words);
  if (numbered && rule == "e") return eliminate(id, words);
  if (!numbered && rule == "d") return delete_clause(words);
  if (!numbered && rule == "m") return move_weights(words);
  if (!numbered && rule == "scpog") return end_first_stage(Stage::second);
  if (version_ > 1) {
    if (numbered && rule == "x") return add_variable(id, words);
    if (numbered && rule == "f") return begin_twins(id, words);
    if (numbered && rule == "g") return replace_parities(id, words);
    if (!numbered && rule == "join") return join(words);
    if (!numbered && rule == "b") return add_block(words);
    if (!numbered && rule == "o") return add_output(words);
    if (!numbered && rule == "diagram") return diagram(words);
  }
  refuse("this is no step of the first stage");
}

void Checker::forget(Words& words) {
  while (const int64_t id = words.number()) {
    if (steps_.find(id).kind != Kind::lemma) refuse("the clause # is no lemma", {id});
    steps_.remove(id);
  }
}

Literal Checker::known(int64_t number) const {
  const int64_t variable = std::abs(number);
  if (variable > 0 && variable <= in_order_) {
    if (variable <= circuit_.num_vars && roles_[variable] == Role::eliminated)
      refuse("the variable # has been eliminated", {variable});
    return positive(variable) + (number < 0);
  }
  const auto found = renumbered_.find(variable);
  if (found == renumbered_.end()) refuse("there is no variable #", {variable});
  return positive(found->second) + (number < 0);
}

uint32_t Checker::known_variable(int64_t number) const {
  if (number < 0 || number > circuit_.num_vars) refuse("there is no variable #", {number});
  return variable_of(known(number));
}

// A list of different variables.
Checker::Variables Checker::read_variables(Words& words) {
  Variables variables(limits_);
  while (const int64_t number = words.number()) {
    variables.push_back(known_variable(number));
    if (propagation_.is_false(positive(number))) refuse("the variable # is listed twice", {number});
    note(positive(number));
  }
  drop_clause();
  return variables;
}

void Checker::read_clause(Words& words) {
  while (const int64_t number = words.number()) note(known(number));
}

void Checker::note(Literal literal) {
  if (propagation_.is_false(literal)) return;
  propagation_.falsify(literal);
  literals_.push_back(literal);
}

bool Checker::is_tautology() const {
  return std::ranges::any_of(literals_,
                             [&](Literal x) { return propagation_.is_false(negation(x)); });
}

void Checker::drop_clause() {
  propagation_.clear();
  literals_.clear();
}

// Follows the hints from the literals that are false now, to a conflict.
void Checker::refute(Words& words, Hints allowed) {
  const auto is_hidden = [&](Literal x) { return roles_[variable_of(x)] != Role::shown; };
  for (bool conflict = false; !conflict;) {
    const int64_t id = words.number();
    if (id == 0) refuse("the hints end without a conflict");
    const Step& hint = steps_.find(id);
    if (allowed == Hints::structural && (hint.kind == Kind::formula || hint.kind == Kind::lemma))
      refuse("the hint # is not structural", {id});
    if (allowed == Hints::shown && std::ranges::any_of(hint.literals(), is_hidden))
      refuse("the hint # holds a hidden variable", {id});
    conflict = propagation_.conflicts(hint, id);
    limits_.spend(hint.size);
  }
  while (const int64_t id = words.number())
    if (id < 0) refuse("there is no clause #", {id});
}

}  // namespace checker
