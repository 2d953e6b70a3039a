// Counting from the leaves of a decomposition to its root, by dynamic programming.
//
// Each bag hands its parent a relation: the assignments to their shared variables that extend
// below, each with the summed weight of its extensions. A row costs a few steps, where a node of
// the search rereads a whole component, so this wins whenever the relations stay small.
//
// Hidden variables must not be summed over, so a row does not assign them. It holds a condition
// instead: the values of the shared hidden variables under which its extensions have a model.
// Extensions add up only where their conditions are equal. There can be doubly exponentially many
// conditions (Fichte, Hecher, Morak and Woltran), but reachability and counters, say, need few.
#pragma once

#include <array>
#include <optional>

#include "join/joiner.hpp"

namespace loenda {

class Joins {
 public:
  using TooLarge = Bdds::TooLarge;

  // With `dnnf`, every "count" is the number of a node that is recorded there.
  Joins(const Formula& formula, const Decomposition& decomposition, Dnnf* dnnf, Control& control);

  // The count without the formula's factor, or none if it pauses, which it does between two bags
  // once the step count has reached `pause`. It throws TooLarge, and cannot go on, rather than go
  // past `memory`, or take more than `patience` steps with no end in sight. Large bags are shared
  // among the `threads`, unless they are recorded.
  std::optional<Number> run(uint64_t pause, uint64_t patience, size_t memory, size_t threads = 1);
  // A forecast from the sizes of the bags, or infinity while too few are done.
  double steps_left() const;
  double share_done() const { return std::min(done_[0] / all_[0], done_[1] / all_[1]); }
  bool is_late() const { return control_.steps() >= limit_; }
  // Whether most of the recent work that several threads were given for kept them busy. Rows that
  // differ only in their conditions cannot be shared out.
  bool keeps_threads_busy() const { return 2 * busy_steps_ >= offered_steps_; }
  size_t bytes() const;

 private:
  // join.cpp
  bool finish_bag(Var var);
  void tally(Var var, std::array<double, 2>& sums) const;

  // slices.cpp
  Sliced work_in_slices(Var var, std::vector<Sliced> children);
  uint64_t key_for(Var var, const std::vector<Sliced>& children) const;
  std::vector<Relation> make_slices(size_t count, bool at_once, auto make);

  // record.cpp
  int64_t record_root(bool has_models);

  const Schema schema_;
  Dnnf* const dnnf_;
  Control& control_;
  const bool has_conditions_;
  const size_t sliced_rows_;  // the fewest that are worth starting threads for
  uint64_t limit_ = 0;
  size_t memory_ = 0, threads_ = 1;
  Joiner joiner_;
  std::vector<std::vector<Sliced>> inbox_;
  size_t waiting_bytes_ = 0;

  size_t next_ = 0;  // in the order of elimination
  Product total_;
  std::vector<int32_t> roots_;
  uint64_t steps_ = 0, offered_steps_ = 0, busy_steps_ = 0;
  // The rows of the finished bags and of all: if they are full, and if they hold its square root.
  std::array<double, 2> done_{}, all_{};
};

}  // namespace loenda
