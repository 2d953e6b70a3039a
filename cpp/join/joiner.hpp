// The work within a bag: from the relations of its children to the one for its parent.
#pragma once

#include "circuit/dnnf.hpp"
#include "decompose/decomposition.hpp"
#include "join/relation.hpp"

namespace loenda {

// Variables that share a bag get different bits of a word, so a row is one word in every relation.
struct Schema {
  Schema(const Formula& formula, const Decomposition& decomposition);

  const Formula& formula;
  const Decomposition& decomposition;
  std::vector<Var> place;  // in the order of elimination
  std::vector<uint64_t> bit;
  std::vector<std::vector<const Clause*>> led_by;  // by the variable that is eliminated first
};

class Joiner {
 public:
  using TooLarge = Bdds::TooLarge;

  // With `dnnf`, every "count" is the number of a node that is recorded there.
  Joiner(const Schema& schema, Dnnf* dnnf, Control& control)
      : schema_(schema), bit_(schema.bit), dnnf_(dnnf), control_(control), bdds_(control) {}
  // For another thread. `base` must rest until that is done, and then absorb() its relation.
  Joiner(const Joiner& base, Control& control)
      : schema_(base.schema_),
        bit_(base.bit_),
        dnnf_(nullptr),
        control_(control),
        bdds_(control, &base.bdds_) {}
  void absorb(const Joiner& helper, Relation& relation) {
    bdds_.absorb(helper.bdds_, relation.rows);
  }

  // It throws TooLarge rather than go past the step count `limit` or past `memory`.
  void allow(uint64_t limit, size_t memory) { bdds_.allow(limit_ = limit, (memory_ = memory) / 2); }
  size_t bytes() const { return bdds_.bytes(); }  // between two bags

  Relation finish_bag(Var var, std::vector<Relation> children);
  // A copy of the rows that belong in slice `at` of `count`, by their bits on `key`. It has them
  // all if the relation lacks one of those bits.
  Relation pick(Sliced& whole, uint64_t key, size_t at, size_t count);

 private:
  using Row = Relation::Row;
  // A clause. Of the rows that show `pattern` on `mask`, it asks that a hidden literal be true.
  struct Ban {
    uint64_t scope = 0, mask = 0, pattern = 0;
    Bdds::Node unless = Bdds::never;
  };

  // joiner.cpp
  Relation gather(Var var, std::vector<Relation> relations);
  void collect_bans(Var var);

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

  const Schema& schema_;
  const std::vector<uint64_t>& bit_;
  Dnnf* const dnnf_;
  Control& control_;
  uint64_t limit_ = 0;
  size_t memory_ = 0;
  Bdds bdds_;
  uint64_t hidden_ = 0;       // the bits of the current bag's hidden variables
  size_t waiting_bytes_ = 0;  // of its children that are not yet joined
  std::vector<Ban> bans_;
  Var unweighed_ = no_var;  // the bag's own variable, until its weights are in the values
};

}  // namespace loenda
