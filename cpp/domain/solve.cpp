// Propagation in a network, and the search for one solution.
#include <cstring>

#include "domain/backtracker.hpp"

namespace loenda {
namespace {

// Of the blocks with the fewest values, the one with the most open neighbours (Brélaz). Those with
// two values count for more, as they will propagate.
LOENDA_COUNTS_BITS size_t most_urgent(const Network& network, const Backtracker::Node& node,
                                      uint64_t& visits) noexcept {
  Best best;
  const Blocks pairs = node.open - node.three;
  for_sizes(network, node, pairs ? pairs : node.open, 0, [&](size_t block, float values) {
    const Blocks around = network.neighbours[block];
    const size_t degree = 1 + (around & node.open).size() + 2 * (around & pairs).size();
    best.offer(block, float(degree) * (1 / (values * values)));
    ++visits;
  });
  return best.block;
}

using Both [[gnu::vector_size(sizeof(Blocks))]] = uint64_t;  // the two words in one register

}  // namespace

void Backtracker::spend(uint64_t steps) {
  control_.spend(steps);
  if (control_.steps() >= limit_) throw Paused();
}

// Gives the node the planes `before`, less what is not `allowed`. Blocks that are left with one
// value are no longer open, and strike what does not go with it. False if a block has nothing left.
bool Backtracker::settle(const Blocks* before, const Blocks* allowed, Node& node) {
  const size_t width = network_.width;
  Blocks* const planes = node.planes;
  const Blocks all = node.open;
  uint64_t passes = 0;
  for (;; before = planes) {
    Both one{}, two{}, three{}, four{};
    for (size_t at = 0; at < width; ++at) {
      const Both plane = std::bit_cast<Both>(before[at]) & std::bit_cast<Both>(allowed[at]);
      std::memcpy(static_cast<void*>(&planes[at]), &plane, sizeof plane);
      four |= three & plane;
      three |= two & plane;
      two |= one & plane;
      one |= plane;
    }
    ++passes;
    const Blocks empty = all - Blocks{one[0], one[1]}, settled = node.open - Blocks{two[0], two[1]};
    if (empty || !settled) {
      control_.spend(1 + passes * (width + 8) / 8);
      node.three = {three[0], three[1]}, node.four = {four[0], four[1]};
      return !empty;
    }
    const size_t block = settled.first();
    node.open -= Blocks::of(block);
    allowed = network_.beside(block, network_.domain(planes, block));
  }
}

bool Backtracker::restrict(const Node& parent, size_t block, Domain domain, Node& child) {
  child = {parent.planes + network_.width, parent.open, {}, {}};
  if (!(domain & (domain - 1))) {
    child.open -= Blocks::of(block);
    return settle(parent.planes, network_.beside(block, domain), child);
  }
  for (size_t at = 0; at < network_.width; ++at)
    child.planes[at] = parent.planes[at] - Blocks::of(block, !(domain >> at & 1));
  return settle(child.planes, child.planes, child);
}

// Puts a solution into trial_, if there is one, for the blocks that were open at first: the
// `whole`.
bool Backtracker::solve(const Node& node, Blocks whole) {
  Blocks misfits = node.open;
  for (size_t at = 0; at < network_.width; ++at) misfits -= node.planes[at] & solution_[at];
  if (!misfits) {
    for (size_t at = 0; at < network_.width; ++at)
      trial_[at] |= ((node.planes[at] & whole) - node.open) | (solution_[at] & node.open);
    return true;
  }
  uint64_t visits = 0;
  const size_t block = most_urgent(network_, node, visits);
  spend(3 + visits / 3);
  const Domain kept = network_.domain(solution_.data(), block);
  for (Domain left = network_.domain(node.planes, block); left;) {
    const Domain value = left & kept ? kept : left & -left;
    left &= ~value;
    if (Node child; restrict(node, block, value, child) && solve(child, whole)) return true;
  }
  return false;
}

// For a branch of the component `all`. The kept solution is a whole one, or there is none, so what
// is found for the branch replaces a part of it only if all of that is found.
bool Backtracker::has_solution(const Node& node, Blocks all) {
  control_.spend(4);
  for (size_t at = 0; at < network_.width; ++at) trial_[at] = (node.planes[at] & all) - node.open;
  Node part = node;
  for (Blocks rest = node.open; rest; rest -= part.open)
    if (part.open = network_.component(rest); !solve(part, part.open)) return false;
  for (size_t at = 0; at < network_.width; ++at) solution_[at] = (solution_[at] - all) | trial_[at];
  return true;
}

}  // namespace loenda
