// Counting a network by backtracking with forward checking (Haralick and Elliott), with components
// and a cache. It learns no clauses, but a node is a few operations on words, where a conflict of
// the solver costs hundreds of times as much.
//
// Under a projection it branches on classes of alike values, and enters a branch only if that has a
// solution. As the main search does, it keeps the last solution and tries that first.
#pragma once

#include <cmath>

#include "domain/network.hpp"
#include "search/cache.hpp"

namespace loenda {

class Backtracker {
 public:
  Backtracker(Network network, size_t memory, Control& control);

  // The count, or none once the step count reaches `limit`. Another run starts from the top, but
  // finds in the cache what this one has finished.
  std::optional<Number> run(uint64_t limit);
  // A forecast that takes all values of a block to be equally hard.
  double steps_left() const { return done_ > 0 ? double(steps_) * (1 / done_ - 1) : INFINITY; }
  size_t bytes() const { return fixed_bytes_ + cache_.bytes(); }

  // The state of a branch. The planes of the branches below follow its own.
  struct Node {
    Blocks* planes;
    Blocks open, three, four;  // the blocks with two values or more, three or more, and so on
  };

 private:
  struct Paused {};
  // The cache's record for components of one size.
  struct Yield {
    uint64_t counts = 0, steps = 0, lookups = 0, hits = 0;
  };

  // solve.cpp
  void spend(uint64_t steps);
  bool restrict(const Node& parent, size_t block, Domain domain, Node& child);
  bool settle(const Blocks* before, const Blocks* allowed, Node& node);
  bool solve(const Node& node, Blocks whole);
  bool has_solution(const Node& node, Blocks all);

  // count.cpp
  const Number& count_branch(const Node& node, Blocks all, Blocks shown, size_t depth);
  const Number& count_alone(const Node& node, size_t block, size_t depth);
  const Number& count_component(const Node& node, Blocks shown, size_t depth);
  void note_progress(size_t depth, Domain domain, Domain left, Domain next);
  Key write_key(const Node& node, size_t depth);

  const Network network_;
  const size_t fixed_bytes_, memory_;
  Control& control_;
  uint64_t limit_ = 0, steps_ = 0;
  double done_ = 0;
  std::vector<Blocks> planes_;
  std::vector<Blocks> solution_, trial_;  // as planes; the second is being put together
  Cache cache_;
  std::array<Yield, Blocks::most + 1> yields_;
  struct Level {
    Number product, sum;
    double begin = 0, share = 1;  // of the whole count, if all values are equally hard
    std::array<uint64_t, 2 * 64 + 2> key;
  };
  std::vector<Level> levels_;
};

// The block with the highest score.
struct Best {
  size_t block = 0;
  float score = -1;

  void offer(size_t other, float other_score) {
    block = other_score > score ? other : block;
    score = std::max(other_score, score);
  }
};

// Visits some open blocks with their numbers of values. While any has three or fewer, it is not
// worth finding those of the others, and they are given as `many`, or left out if that is 0.
void for_sizes(const Network& network, const Backtracker::Node& node, Blocks blocks, float many,
               auto visit) {
  (blocks - node.three).for_each([&](size_t block) { visit(block, 2.0f); });
  ((blocks & node.three) - node.four).for_each([&](size_t block) { visit(block, 3.0f); });
  if (!(blocks - node.four))
    blocks.for_each([&](size_t block) {
      visit(block, float(std::popcount(network.domain(node.planes, block))));
    });
  else if (many > 0) (blocks & node.four).for_each([&](size_t block) { visit(block, many); });
}

}  // namespace loenda
