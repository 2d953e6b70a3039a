// The endings in which the checker counts for itself, in the way that the proof suggests. No
// suggestion can change the count.
#pragma once

#include "checker/numbers.hpp"

namespace checker {

// What is to be counted. No clause is empty. A defined variable may be summed over like a shown
// one, or be taken as hidden.
struct Problem {
  Vector<Literals> clauses;
  const Roles& roles;
  const WholeWeights& weights;
};

inline constexpr size_t most_table_variables = 64;

// Sums out the variables in `order`, among which are all that the clauses hold.
mpz_class count_by_tables(const Problem& problem, std::span<const uint32_t> order, Limits& limits);

// A variable that is not shown, and some clauses that hold it.
struct Output {
  uint32_t variable;
  Vector<Literals> clauses;  // which are among the problem's
};

// Works out the outputs in turn, each as a decision diagram over the `inputs`. No output is in the
// clauses of an earlier one. Every variable of a clause is an input or an output.
mpz_class count_by_diagrams(const Problem& problem, std::span<const uint32_t> inputs,
                            std::span<const Output> outputs, Limits& limits);

// Some variables, and assignments to them that satisfy the clauses within the block.
struct Block {
  static constexpr size_t most = 256, most_variables = 64, most_values = 64;
  struct Value {
    uint32_t number;  // below most_values, and different for each
    uint64_t trues;   // by the variables' places
  };
  Vector<uint32_t> variables;
  Vector<Value> values;
};

// The literals that a clause has within one block, by their variables' places.
struct Part {
  uint64_t positives = 0, negatives = 0;

  void add(Literal literal, size_t place) {
    (literal % 2 ? negatives : positives) |= uint64_t(1) << place;
  }
  bool holds(uint64_t trues) const { return (trues & positives) | (~trues & negatives); }
};

// Searches through the values of the blocks, which hold all the variables of the clauses.
mpz_class count_by_blocks(const Problem& problem, std::span<const Block> blocks, Limits& limits);

}  // namespace checker
