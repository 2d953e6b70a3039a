// A network's own tables, whose variables are its nodes, under evidence.
#pragma once

#include "circuit/rounded.hpp"
#include "dense/summation.hpp"

namespace loenda::dense {

struct Evidence {
  std::vector<uint32_t> tables;  // those that take part
  // By node, a number for each state, or none for all 1.
  std::vector<std::vector<Number>> likelihoods;
  std::vector<Var> wanted;
};

// States with a likelihood of 0 are cut out of the tables, and nodes that have one state left out
// of the graph.
class NetworkSum {
 public:
  NetworkSum(const Factors& network, Evidence evidence, bool rounded, Control& control);

  // Infinite if the network is too wide for the memory.
  double steps_left() const {
    const bool fits = summation_ && control_.fits(summation_->bytes_needed());
    return fits ? summation_->steps_left() : INFINITY;
  }
  // The sum, and the parts of the wanted nodes' states. A rounded one may throw
  // PairPass::OutOfRange.
  RoundedShares run();

 private:
  Factor cut(const Factor& table);

  const Sizes sizes_;
  const std::vector<Var> wanted_;
  Control& control_;
  std::vector<std::vector<uint32_t>> states_;  // that are left of each node
  std::vector<Var> variables_;                 // by node, or no_var
  std::optional<Summation> summation_;
};

}  // namespace loenda::dense
