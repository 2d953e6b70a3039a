// Whether a branch has a solution. As the clause-learning solver does, it keeps the
// last one and tries that first.
#pragma once

#include "domain/choice.hpp"

namespace loenda {

// Ends a search over finite domains when the step count reaches its limit.
struct Pace {
  struct Paused {};
  Control& control;
  uint64_t limit = 0;

  void spend(uint64_t steps) {
    control.spend(steps);
    if (control.steps() >= limit) throw Paused();
  }
};

template <size_t Words>
class Witness {
  using Set = Blocks<Words>;
  using Node = typename Planes<Words>::Node;

 public:
  Witness(const Planes<Words>& problem, Pace& pace)
      : problem_(problem), pace_(pace), solution_(problem.width), trial_(problem.width) {}

  // For a branch of the component `all`. The kept solution is a whole one, or there is none, so
  // what is found for the branch replaces a part of it only if all of that is found.
  bool finds(const Node& node, Set all) {
    pace_.control.spend(4 + plane_steps_);
    for (size_t at = 0; at < problem_.width; ++at) trial_[at] = (node.planes[at] & all) - node.open;
    Node part = node;
    for (Set rest = node.open; rest; rest -= part.open) {
      part.open = problem_.component(problem_.neighbours(), rest);
      if (!solve(part, part.open)) return false;
    }
    for (size_t at = 0; at < problem_.width; ++at)
      solution_[at] = (solution_[at] - all) | trial_[at];
    return true;
  }
  Domain value(size_t block) const { return problem_.domain(solution_.data(), block); }

 private:
  // Puts a solution into trial_, if there is one, for the blocks that were open at first: the
  // `whole`.
  bool solve(const Node& node, Set whole) {
    Set misfits = node.open;
    for (size_t at = 0; at < problem_.width; ++at) misfits -= node.planes[at] & solution_[at];
    if (!misfits) {
      for (size_t at = 0; at < problem_.width; ++at)
        trial_[at] |= ((node.planes[at] & whole) - node.open) | (solution_[at] & node.open);
      return true;
    }
    uint64_t visits;
    const size_t block = most_urgent(problem_, node, visits);
    pace_.spend(3 + plane_steps_ + visits * (Words + 1) / 9);
    const Domain kept = value(block);
    for (Domain left = problem_.domain(node.planes, block); left;) {
      const Domain next = left & kept ? kept : left & -left;
      if (Node child; problem_.restrict(node, block, next, child) && solve(child, whole))
        return true;
      left &= ~problem_.twins(node, next, left);
    }
    return false;
  }

  const Planes<Words>& problem_;
  Pace& pace_;
  // For the passes over the planes that a call makes. With a few, they are next to free.
  const uint64_t plane_steps_ = problem_.width / 6 * 3 * Words;
  std::vector<Set> solution_, trial_;  // as planes; the second is being put together
};

}  // namespace loenda
