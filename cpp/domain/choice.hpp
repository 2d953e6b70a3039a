// Which block a search over finite domains branches on.
#pragma once

#include "domain/planes.hpp"

namespace loenda {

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
template <size_t Words>
void for_sizes(const Planes<Words>& problem, const typename Planes<Words>::Node& node,
               Blocks<Words> blocks, float many, auto visit) {
  (blocks - node.three).for_each([&](size_t block) { visit(block, 2.0f); });
  ((blocks & node.three) - node.four).for_each([&](size_t block) { visit(block, 3.0f); });
  if (!(blocks - node.four))
    blocks.for_each([&](size_t block) {
      visit(block, float(std::popcount(problem.domain(node.planes, block))));
    });
  else if (many > 0) (blocks & node.four).for_each([&](size_t block) { visit(block, many); });
}

// In a colouring, of some blocks with two colours, the one whose branches both strike much. A
// neighbour with two colours counts for more, as it will propagate.
template <size_t Words>
size_t most_striking(const Planes<Words>& problem, const typename Planes<Words>::Node& node,
                     Blocks<Words> candidates) {
  Best best;
  Blocks<Words> seen;
  std::array<float, Blocks<Words>::most> firsts;
  for (size_t at = 0; at < problem.width; ++at) {
    const Blocks<Words> plane = node.planes[at] & node.open, own = plane & candidates;
    const auto strength = [&](size_t block) {
      const Blocks<Words> struck = problem.neighbours()[block] & plane;
      return float(1 + struck.size() + 4 * (struck - node.three).size());
    };
    (own - seen).for_each([&](size_t block) { firsts[block] = strength(block); });
    (own & seen).for_each([&](size_t block) {
      best.offer(block, firsts[block] * strength(block));
    });
    seen |= own;
  }
  return best.block;
}

// For counting: the shown block with the fewest values for its links. It also gives the `size` of
// the component.
template <size_t Words>
LOENDA_COUNTS_BITS size_t best_branch(const Planes<Words>& problem,
                                      const typename Planes<Words>::Node& node,
                                      const Blocks<Words>* links, const Blocks<Words>& shown,
                                      bool mostly_fails, size_t& size) noexcept {
  size = node.open.size();
  const Blocks<Words> pairs = node.open - node.three;
  if (mostly_fails && problem.is_colouring && (shown & pairs))
    return most_striking(problem, node, shown & pairs);
  Best best;
  for_sizes(problem, node, shown, float(problem.width + 4) / 2, [&](size_t block, float values) {
    const size_t degree = (links[block] & node.open).size() + (links[block] & pairs).size();
    best.offer(block, float(degree) * (1 / values));
  });
  return best.block;
}

// For finding a solution: of the blocks with the fewest values, the one with the most open
// neighbours (Brélaz).
template <size_t Words>
LOENDA_COUNTS_BITS size_t most_urgent(const Planes<Words>& problem,
                                      const typename Planes<Words>::Node& node,
                                      uint64_t& visits) noexcept {
  const Blocks<Words> pairs = node.open - node.three;
  // Where no block has few values, each is looked up in every plane.
  visits = (pairs ? pairs : node.open).size() * (node.open - node.four ? 1 : problem.width / 2);
  if (problem.is_colouring && pairs) return most_striking(problem, node, pairs);
  Best best;
  for_sizes(problem, node, pairs ? pairs : node.open, 0, [&](size_t block, float values) {
    const Blocks<Words> around = problem.neighbours()[block];
    const size_t degree = 1 + (around & node.open).size() + 2 * (around & pairs).size();
    best.offer(block, float(degree) * (1 / (values * values)));
  });
  return best.block;
}

}  // namespace loenda
