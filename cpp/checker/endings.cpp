// Reading the endings, and what they share.

#include "checker/checker.hpp"

namespace checker {
namespace {

// A variable of a block, and the clauses that hold it.
struct Member {
  struct Use {
    Part part;  // before this variable
    bool value;
    bool is_within, ends_here;
  };
  bool is_hidden;
  Vector<Use> uses;
};

// Visits the values of a block. A hidden variable takes a value only if a clause may need it.
void for_values(std::span<const Member> members, Limits& limits, auto visit, size_t at = 0,
                uint64_t trues = 0) {
  if (at == members.size()) return visit(trues);
  limits.spend(1 + members[at].uses.size());
  std::array<bool, 2> needed{}, allowed{true, true};
  for (const auto& [part, value, is_within, ends_here] : members[at].uses) {
    if (is_within && part.holds(trues)) continue;
    needed[value] = true;
    allowed[!value] &= !(is_within && ends_here);
  }
  for (bool value : {false, true})
    if (allowed[value] && (!members[at].is_hidden || needed[value] || !(value || needed[true])))
      for_values(members, limits, visit, at + 1, trues | uint64_t(value) << at);
}

}  // namespace

void Checker::place(const Variables& variables) {
  for (uint32_t variable : variables) {
    if (is_placed_[variable]) refuse("the variable # is listed twice", {variable});
    is_placed_[variable] = true;
  }
}

void Checker::add_block(Words& words) {
  end_first_stage(Stage::blocks);
  Block block{read_variables(words), Vector<Block::Value>(limits_)};
  const Variables& members = block.variables;
  if (members.size() > Block::most_variables || blocks_.size() == Block::most)
    refuse("there are at most # blocks, of at most # variables",
           {Block::most, Block::most_variables});
  place(members);

  Vector<Member> details(limits_);
  for (uint32_t variable : members) {
    const size_t own = details.size();
    details.push_back({roles_[variable] == Role::hidden, Vector<Member::Use>(limits_)});
    for (bool value : {false, true}) {
      for (int64_t id : holders(positive(variable) + !value)) {
        Member::Use use{{}, value, true, true};
        for (Literal literal : formula_clause(id)) {
          const size_t at = std::ranges::find(members, variable_of(literal)) - members.begin();
          if (at < own) use.part.add(literal, at);
          use.is_within &= at < members.size();
          use.ends_here &= at <= own;
          limits_.spend(1 + at / 4);
        }
        details.back().uses.push_back(use);
      }
    }
  }
  const char* const misnumbered = "each value of the block needs a number of its own, from 1 to #";
  for_values(details, limits_, [&](uint64_t trues) {
    const int64_t number = words.number() - 1;
    if (uint64_t(number) >= Block::most_values ||
        std::ranges::count(block.values, number, &Block::Value::number))
      refuse(misnumbered, {Block::most_values});
    block.values.push_back({uint32_t(number), trues});
  });
  if (words.number() != 0) refuse(misnumbered, {Block::most_values});
  blocks_.push_back(std::move(block));
}

// `count` deals with the variables that are placed. Any other may occur in unit clauses only.
void Checker::conclude(auto count) {
  const WholeWeights weights(weights_, roles_, limits_);
  Problem problem{Vector<Literals>(limits_), roles_, weights};
  const auto is_placed = [&](Literal x) -> bool { return is_placed_[variable_of(x)]; };
  Product total(limits_);
  steps_.for_each([&](const Step& clause) {
    const Literals literals = clause.literals();
    if (literals.empty()) total *= 0;
    else if (std::ranges::all_of(literals, is_placed)) problem.clauses.push_back(literals);
    else if (literals.size() == 1) propagation_.falsify(negation(literals[0]));
    else refuse("the clause # holds a variable that is not listed", {int64_t(clause.id)});
  });
  for (uint32_t variable = 1; variable < roles_.size(); ++variable) {
    limits_.spend(1);
    const Literal yes = positive(variable), no = negation(yes);
    if (propagation_.is_false(yes) && propagation_.is_false(no)) total *= 0;
    if (is_placed_[variable] || roles_[variable] != Role::shown) continue;
    if (propagation_.is_false(yes)) total *= weights.of(no);
    else if (propagation_.is_false(no)) total *= weights.of(yes);
    else total *= weights.sum_of(variable);
  }
  total *= count(problem);
  result_ = weights.true_count(total.take());
  stage_ = Stage::done;
}

void Checker::join(Words& words) {
  end_first_stage(Stage::done);
  const Variables order = read_variables(words);
  words.expect_end();
  place(order);
  conclude([&](const Problem& problem) { return count_by_tables(problem, order, limits_); });
}

void Checker::add_output(Words& words) {
  end_first_stage(Stage::outputs);
  Output output{known_variable(words.number()), Vector<Literals>(limits_)};
  for (int64_t id : read_gate(output.variable, words)) output.clauses.push_back(formula_clause(id));
  outputs_.push_back(std::move(output));
}

void Checker::diagram(Words& words) {
  end_first_stage(Stage::done);
  const Variables inputs = read_variables(words);
  words.expect_end();
  is_placed_.assign(roles_.size(), false);
  for (const Output& output : outputs_) is_placed_[output.variable] = true;
  place(inputs);
  conclude([&](const Problem& problem) {
    return count_by_diagrams(problem, inputs, outputs_, limits_);
  });
}

void Checker::search() {
  conclude([&](const Problem& problem) { return count_by_blocks(problem, blocks_, limits_); });
}

}  // namespace checker
