// Builds the diagram of a module, gate by gate, and improves the order of its variables on the way.
#pragma once

#include <optional>

#include "bdd/sifter.hpp"
#include "diagram/modules.hpp"
#include "diagram/order.hpp"

namespace loenda {

class Builder {
 public:
  // `module` outlasts it.
  Builder(const Module& module, Control& control);

  // Goes on until the step count reaches `limit`, and says whether it has finished.
  bool run(uint64_t limit, size_t memory);
  double done() const { return double(next_) / double(order_.steps.size()); }
  size_t bytes() const { return bdds_ ? bdds_->bytes() : Sifter::bytes_for(sifted_); }

  // Once it has finished, these hold just the module's function, without the hidden inputs.
  const Bdds& bdds() const { return *bdds_; }
  Bdds::Node root() const { return nodes_[module_.netlist.root.var()]; }
  const std::vector<Var>& inputs() const { return order_.inputs; }  // by level

 private:
  void take_step(uint64_t limit, size_t memory);
  Bdds::Levels last_needed_now();
  void tidy_up(size_t memory);
  bool sift(uint64_t limit, size_t memory);

  const Module& module_;
  Control& control_;
  const Parameters& parameters_ = control_.parameters;
  Order order_;
  uint32_t next_ = 0;       // step
  bool is_paused_ = false;  // within it, so that the nodes that seem dead are its results so far
  uint64_t worked_ = 0;     // on it, in steps
  std::optional<Bdds> bdds_;
  std::optional<Sifter> sifter_;   // which has the diagrams instead
  std::vector<Bdds::Node> nodes_;  // by node of the netlist, for as long as it has uses
  std::vector<uint32_t> uses_;

  // The nodes at which it next frees the dead ones, and the living ones at which it next sifts.
  size_t sift_at_ = parameters_.sifted_nodes, tidy_at_ = 2 * sift_at_;
  uint64_t building_ = 0, sifting_ = 0;  // steps
  double gain_ = 1;                      // by what factor all sifting has shrunk the diagrams
  size_t sifted_ = 1;                    // the nodes with which the last sifting began
  uint64_t last_sifting_ = 0;            // and its steps
};

}  // namespace loenda
