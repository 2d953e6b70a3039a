// Looks for an order of the variables in which some diagrams are smaller, by sifting (Rudell): one
// variable after another is moved through all levels, and left where there were the fewest nodes.
// It works on a copy whose nodes can change in place, which would slow down the other operations.
#pragma once

#include "bdd/bdd.hpp"

namespace loenda {

class Sifter {
 public:
  // `bdds` holds nothing but the diagrams of the `roots`.
  Sifter(const Bdds& bdds, std::span<const Bdds::Node> roots, uint32_t levels, Control& control);

  // Sifts the variables with the most nodes first, and pauses between two of them once the step
  // count has reached `limit`. Says whether all are done.
  bool run(uint64_t limit);
  // For each level, the one that its variable had at first.
  const std::vector<uint32_t>& order() const { return order_; }
  // Makes the diagrams anew in another set, in the present order, and renumbers their roots.
  void copy(Bdds& bdds, std::span<Bdds::Node> roots) const;

  size_t size() const { return size_; }
  static size_t bytes_for(size_t nodes) { return 96 * nodes; }

 private:
  using Node = Bdds::Node;
  struct Entry {
    uint32_t variable;
    Node low, high;
    uint32_t uses;
  };

  void sift(uint32_t variable);
  void swap(uint32_t level);
  Node make(uint32_t variable, Node low, Node high);
  uint32_t& slot(Node low, Node high);

  Control& control_;
  Large<Entry> entries_;
  size_t size_;
  std::vector<uint32_t> unused_;               // entries
  std::vector<std::vector<uint32_t>> layers_;  // each variable's entries
  std::vector<uint32_t> order_, waiting_;      // variables
  // For one swap: a hash table of the upper variable's entries, and those that have to change.
  std::vector<uint32_t> slots_, changing_;
};

}  // namespace loenda
