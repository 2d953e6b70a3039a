// The diagrams of one formula, module after module.
#pragma once

#include "diagram/harvest.hpp"
#include "method/trail.hpp"

namespace loenda {

class DiagramWork {
 public:
  // Finds the gates of a normalized formula that is not refuted.
  DiagramWork(Formula formula, Goal goal, Control& control);
  double gate_share() const { return gate_share_; }  // of the clauses
  // Finds the modules, and must come before the rest.
  void split();
  size_t most_inputs() const;  // of a module
  size_t all_inputs() const;
  bool has_hidden_inputs() const;

  // Goes on until about the step count `limit`, and says whether the harvest is complete.
  bool run(uint64_t limit, size_t memory);
  Harvest& harvest() const { return *harvest_; }
  Trail trail() const;
  double done() const;
  // The steps of the work that comes next and cannot pause.
  uint64_t next_piece() const;
  size_t bytes() const {
    return fixed_bytes_ + harvest_->bytes() + (builder_ ? builder_->bytes() : 0);
  }

 private:
  void keep_order(const Module& module);

  Formula formula_;  // without its clauses, unless a proof needs them
  const Goal goal_;
  Control& control_;
  const size_t fixed_bytes_;
  Recovered recovered_;
  double gate_share_;
  std::vector<Module> modules_;
  size_t next_ = 0;  // of those
  size_t edges_ = 0, edges_done_ = 0, nodes_ = 0;
  std::vector<std::vector<Var>> orders_;  // by module: its variables, with those of inner ones
  std::optional<Builder> builder_;
  std::unique_ptr<Harvest> harvest_;
};

}  // namespace loenda
