// A pass in pairs of doubles, with a bound on its error.
//
// Each table has a binary exponent of its own, and bounds on its entries other than 0. They show
// before each operation that no product can overflow or underflow. If they do not, the operands are
// measured and scaled anew.
//
// Let A be the table that the absolute values of the leaves give. A table has a number K such that
// each entry is off by at most K 2^-100 times that of A. The K of a product is the sum of its
// operands', and one for each term of its sum, and one for scaling. That is twice what rows.hpp
// needs, which covers the products of errors as long as K is below 2^42.
#pragma once

#include "dense/pass.hpp"

namespace loenda::dense {

class PairPass final : public Pass {
 public:
  // A table spans more than doubles do, or a value is known to too few bits.
  struct OutOfRange {};

  // Unless it has `signs`, it takes the absolute values.
  PairPass(const Factors& factors, const Program& program, bool signs);

  // The entries of the program's results, in a row.
  struct Entry {
    double high, low;
    int64_t exponent;
    uint64_t errors;  // K
  };
  std::vector<Entry> results() const;

 private:
  struct Range {
    int64_t exponent = 0;         // by which all entries are scaled
    int64_t least = 0, most = 1;  // those other than 0 are from 2^least to 2^most before that
    uint64_t errors = 0;
  };

  void prepare(const Operation& operation) override;
  void load(const Operation& operation);
  void centre(uint32_t table);

  const bool signs_;
  std::vector<Entry> values_;
  std::vector<Range> ranges_;
};

// A ball that holds the exact value of an entry, given that of the pass without signs.
Number enclose(const PairPass::Entry& entry, const PairPass::Entry& absolute);

}  // namespace loenda::dense
