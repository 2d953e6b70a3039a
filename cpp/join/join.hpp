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

#include "circuit/dnnf.hpp"
#include "decompose/decomposition.hpp"
#include "join/relation.hpp"

namespace loenda {

class Joins {
 public:
  using TooLarge = Bdds::TooLarge;

  // With `dnnf`, every "count" is the number of a node that is recorded there.
  Joins(const Formula& formula, const Decomposition& decomposition, Dnnf* dnnf, Control& control);

  // The count without the formula's factor, or none if it pauses, which it does between two bags
  // once the step count has reached `pause`. It throws TooLarge, and cannot go on, rather than go
  // past the step count `limit` or past `memory`.
  std::optional<Number> run(uint64_t pause, uint64_t limit, size_t memory);
  // A forecast from the sizes of the bags, or infinity while too few are done.
  double steps_left() const;
  size_t bytes() const;

 private:
  using Row = Relation::Row;
  // A clause. Of the rows that show `pattern` on `mask`, it asks that a hidden literal be true.
  struct Ban {
    uint64_t scope = 0, mask = 0, pattern = 0;
    Bdds::Node unless = Bdds::never;
  };

  // join.cpp
  bool finish_bag(Var var);
  Relation gather(Var var);
  void collect_bans(Var var);
  void tally(Var var, std::array<double, 2>& sums) const;

  // operations.cpp
  std::vector<Ban> new_bans(uint64_t old, uint64_t scope) const;
  Bdds::Node narrow(uint64_t bits, Bdds::Node condition, const std::vector<Ban>& bans);
  void require(const Relation& relation, size_t more_bytes) const;
  void for_rows(std::span<Row> rows, uint64_t eighths, auto visit);
  Numbers weights_of(Var var) const;
  void weigh(Var var, Relation& relation);
  Relation join(Relation left, Relation right);
  void extend(Relation& relation, uint64_t missing);
  Relation sum_out(Var var, Relation whole);
  Numbers add_up(Relation& whole, const Large<uint32_t>& sums, size_t count);

  // record.cpp
  Numbers record_sums(Var var, const Relation& whole, const Large<uint32_t>& sums, size_t count);
  int64_t record_root(bool has_models);

  const Formula& formula_;
  const Decomposition& decomposition_;
  Dnnf* const dnnf_;
  Control& control_;
  uint64_t limit_ = 0;
  size_t memory_ = 0;
  Bdds bdds_;
  std::vector<Var> place_;  // in the order of elimination
  std::vector<uint64_t> bit_;
  uint64_t hidden_ = 0;      // the bits of the current bag's hidden variables
  std::vector<Var> in_bag_;  // the latest bag that held each variable
  std::vector<std::vector<const Clause*>> led_by_;  // by the variable that is eliminated first
  std::vector<std::vector<Relation>> inbox_;
  size_t waiting_bytes_ = 0;
  std::vector<Ban> bans_;
  Var unweighed_ = no_var;  // the bag's own variable, until its weights are in the values

  size_t next_ = 0;  // in the order of elimination
  Product total_;
  std::vector<int32_t> roots_;
  uint64_t steps_ = 0;
  // The rows of the finished bags and of all: if they are full, and if they hold its square root.
  std::array<double, 2> done_{}, all_{};
};

}  // namespace loenda
