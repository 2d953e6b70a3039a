// A formula read as constraints between pairs of finite-domain variables.
//
// Colourings, timetables and puzzles reach a counter as clauses, with a group of Boolean variables
// for each choice: one for each value, or the bits of its number. Here such a group is a block, and
// its values are the assignments that the clauses within it allow. No clause touches three blocks.
#pragma once

#include <array>
#include <optional>

#include "base/formula.hpp"

namespace loenda {

using Domain = uint64_t;  // some of a block's values

struct DomainProblem {
  static constexpr size_t most_blocks = 256, most_values = 64;
  struct Value {
    Domain alike = 0;  // the block's values that agree with it on the counted variables
    Number weight;
    uint32_t rank = 0;  // among the block's values, in lexicographic order
  };
  // The values of one block that go with none of those of another.
  struct Ban {
    std::array<size_t, 2> blocks;
    std::array<Domain, 2> values;
  };
  std::vector<Domain> domains;
  std::vector<std::vector<Value>> values;  // by block and number; a domain may leave gaps
  std::vector<Ban> bans;
  Number factor;
  bool is_colouring = false;  // whether all the bans say is that neighbours differ in number

  std::vector<std::vector<Var>> members;  // by block, in `formula`
  Formula formula;                        // only under a proof

  size_t size() const { return domains.size(); }
  size_t width() const;
  size_t number_of_values() const;
};

// A problem with the same count as a normalized formula, or none if its blocks are too many or
// too large.
std::optional<DomainProblem> as_domains(const Formula& formula, Control& control);

// Renumbers the values, if that shows the problem to be a colouring.
void find_colours(DomainProblem& problem, Control& control);

}  // namespace loenda
