// A sum, over all values of some variables with finite domains, of a product of full tables.
#pragma once

#include <vector>

#include "base/literal.hpp"
#include "base/number.hpp"

namespace loenda::dense {

using Scope = std::vector<Var>;
using Sizes = std::vector<uint32_t>;  // of the variables' domains

struct Factor {
  Scope scope;                    // the last varies fastest
  std::vector<uint32_t> entries;  // places in `values`
};

struct Factors {
  Sizes sizes;  // each variable lies in some scope
  std::vector<Number> values;
  std::vector<Factor> list;

  size_t bytes() const {
    size_t sum = 0;
    for (const Number& value : values) sum += sizeof(Number) + value.bytes();
    for (const Factor& factor : list) sum += 100 + 4 * factor.entries.size();
    return sum;
  }
};

inline double rows_of(const Scope& scope, const Sizes& sizes) {
  double rows = 1;
  for (Var var : scope) rows *= sizes[var];
  return rows;
}

}  // namespace loenda::dense
