// The fast checker of the proofs that docs/proof-format.md specifies. This folder includes nothing
// from outside it, so that no fault can be both the counter's and the checker's.
#pragma once

#include <set>
#include <string_view>

#include "checker/circuit.hpp"
#include "checker/endings.hpp"
#include "checker/propagation.hpp"
#include "checker/words.hpp"

namespace checker {

struct Formula {
  uint32_t num_vars;
  std::span<const int32_t> literals;  // each clause ends in 0
  std::optional<std::vector<uint32_t>> shown;
  Weights weights;
};

using Parity = Vector<Literal>;  // an odd number of these is true

// Takes a proof a piece at a time. Any call may throw a Refusal or OverLimit, and is then the last.
class Checker {
 public:
  Checker(Formula formula, Limits& limits);

  void read(std::string_view whole_lines);
  // The count that the proof establishes.
  mpq_class finish();

 private:
  enum class Stage { start, first, refutation, twins, second, blocks, outputs, done };
  enum class Hints { any, structural, shown };
  using Ids = Vector<int64_t>;
  using Variables = Vector<uint32_t>;
  static constexpr uint32_t most_variables = 1 << 30;  // the nodes and the twins included

  // checker.cpp
  [[noreturn]] void refuse_at(uint64_t line, const std::string& cause);
  void step(Words& words);
  void forget(Words& words);
  Literal known(int64_t number) const;
  uint32_t known_variable(int64_t number) const;
  Variables read_variables(Words& words);
  // The current clause is `literals_`, and those are false in `propagation_`.
  void read_clause(Words& words);
  void note(Literal literal);
  bool is_tautology() const;
  void drop_clause();
  void refute(Words& words, Hints allowed);

  // first_stage.cpp
  void begin_first_stage(Words& words);
  void add_lemma(int64_t id, Words& words);
  void keep(int64_t id, Words& words);
  void delete_clause(Words& words);
  void move_weights(Words& words);
  void eliminate(int64_t id, Words& words);
  int64_t add_resolvents(int64_t id, Literal pivot, const Ids& gate);
  void end_first_stage(Stage next);
  void uncount(uint32_t variable, Role role);
  const Ids& holders(Literal literal);
  void derive(Words& words, Hints allowed);
  void note_all_but(Literal pivot, int64_t id);
  void index(const Step& clause);
  void forget_lemmas();
  Literals formula_clause(int64_t id) const;

  // definitions.cpp
  void add_variable(int64_t id, Words& words);
  void begin_twins(int64_t id, Words& words);
  void equate_twins(int64_t id, Words& words);

  // parities.cpp
  void replace_parities(int64_t id, Words& words);
  Parity read_parity(Words& words);
  void for_clauses(const Parity& parity, auto visit);
  void delete_current_clause();

  // endings.cpp
  void add_block(Words& words);
  void place(const Variables& variables);
  void conclude(auto count);
  void join(Words& words);
  void search();
  void add_output(Words& words);
  void diagram(Words& words);

  // second_stage.cpp
  void set_root(Words& words);
  void add_clause(int64_t id, Kind kind, Words& words);
  void add_product(int64_t id, Kind kind, Words& words);
  void add_sum(int64_t id, Words& words);
  Ids read_gate(uint32_t variable, Words& words);
  void add_gate(int64_t id, Words& words);
  void declare(int64_t id, Kind kind, int64_t variable);
  Literal child(int64_t number) const;
  Literal hidden(int64_t number) const;
  bool has_root_clause() const;

  Limits& limits_;
  Roles roles_;
  Weights weights_;
  bool may_hide_;  // whether there is a projection, or a step has defined variables
  Steps steps_{limits_};
  Propagation propagation_{limits_};
  Vector<Literal> literals_{limits_};
  Stage stage_ = Stage::start;
  int64_t version_ = 1;
  uint64_t line_ = 0, last_line_ = 1;  // the current one, and the last that held a step

  // These two also list clauses that have been deleted since.
  Ids lemmas_{limits_};
  Vector<Ids> holding_{limits_};  // by literal: the formula's clauses, by rising id
  Hints lemma_hints_ = Hints::any;
  std::set<uint32_t, std::less<>, Booked<uint32_t>> unequated_{
      limits_};  // the variables that may yet differ from their twins

  // Whether a join's order, a block or a gate node has mentioned each variable.
  Vector<bool> is_placed_{limits_};
  Vector<Block> blocks_{limits_};
  Vector<Output> outputs_{limits_};
  mpq_class result_;

  Circuit circuit_;
  // The variables up to `in_order_` have the same numbers here as in the file, and the rest these.
  int64_t in_order_;
  Map<int64_t, uint32_t> renumbered_{limits_};
  std::optional<int64_t> root_;
  uint64_t root_line_ = 0;
};

}  // namespace checker
