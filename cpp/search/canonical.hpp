// Keys under which components that differ only in the names and signs of their variables meet in
// the cache (van Bremen and others, SymGanak).
//
// Such a key spells out all that is left of a component, in an order that its structure suggests:
// the clauses, each literal's opposite and weight, and whether it is counted. So equal keys mean
// equal counts, however good or bad the order is. One costs as much as dozens of plain decisions.
#pragma once

#include "search/key.hpp"
#include "search/partition.hpp"

namespace loenda {

class CanonicalKeys {
 public:
  CanonicalKeys(const Formula& formula, const Components& components, Control& control);

  // Valid until the next call.
  Key write(const Component& part);

  // How symmetric a component seems. Both figures may be too high.
  struct Measure {
    double alike;  // the literals for each kind of literal
    double bits;   // the logarithm of the number of symmetries
  };
  Measure measure(const Component& part);

  size_t bytes() const { return 40 * edges_.capacity() + 100 * graph_.starts.capacity(); }

 private:
  void draw(const Component& part);

  const Components& components_;
  Control& control_;
  ByLit<uint32_t> colours_;   // equal for literals that weigh the same, and are counted or are not
  std::vector<Var> numbers_;  // of the variables of the component that is being drawn, or no_var
  std::vector<std::pair<uint32_t, uint32_t>> edges_;
  Partition::Graph graph_;
  Partition partition_;
  std::vector<uint32_t> header_, items_, starts_;
  KeyWriter key_writer_;
};

}  // namespace loenda
