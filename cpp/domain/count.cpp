// The counting search over a network. Its recursion is no deeper than there are blocks.
#include "domain/backtracker.hpp"

namespace loenda {
namespace {

constexpr uint64_t steps_per_lookup = 16;
constexpr size_t progress_depth = 12;

// The shown block with the fewest values for its open neighbours.
LOENDA_COUNTS_BITS size_t best_branch(const Network& network, const Backtracker::Node& node,
                                      Blocks shown, size_t& size) noexcept {
  Best best;
  size = node.open.size();
  for_sizes(network, node, shown, float(network.width + 4) / 2, [&](size_t block, float values) {
    best.offer(block, float((network.neighbours[block] & node.open).size()) * (1 / values));
  });
  return best.block;
}

}  // namespace

Backtracker::Backtracker(Network network, size_t memory, Control& control)
    : network_(std::move(network)),
      fixed_bytes_(network_.bytes() + (sizeof(Level) + 32 * network_.width) * network_.size),
      memory_(memory),
      control_(control),
      planes_((2 * network_.size + 2) * network_.width),
      solution_(network_.width),
      trial_(network_.width),
      cache_(control),
      levels_(network_.size + 2) {
  if (fixed_bytes_ > memory) throw OutOfMemory();
}

std::optional<Number> Backtracker::run(uint64_t limit) {
  const Control::Phase phase(control_, "backtracking");
  limit_ = limit;
  steps_ += limit - control_.steps();
  Node root{planes_.data(), {}, {}, {}};
  std::fill_n(root.planes, network_.width, Blocks());
  for (size_t block = 0; block < network_.size; ++block)
    for (size_t at = 0; at < network_.number_of_values(block); ++at)
      root.planes[at] |= Blocks::of(block);
  const Blocks all = root.open = root.planes[0];
  try {
    if (!settle(root.planes, root.planes, root)) return 0;
    return Number(count_branch(root, all, all, 0)) *= network_.factor;
  } catch (const Paused&) {
    return {};
  }
}

// A branch of the component `all`. Of the blocks that were `shown`, in that their values differed
// on the counted variables, those that no longer are give their weights. A result is valid until
// the next call at its depth.
const Number& Backtracker::count_branch(const Node& node, Blocks all, Blocks shown, size_t depth) {
  Number& product = levels_[depth].product = 1;
  Blocks still = shown & node.open;
  if (network_.projected) {
    if (!has_solution(node, all)) return product = 0;
    (shown & node.open).for_each([&](size_t block) {
      const Domain domain = network_.domain(node.planes, block);
      still -= Blocks::of(block, !(domain & ~network_.value(block, domain).alike));
      control_.spend(1 + network_.width / 8);
    });
  }
  Node part = node;
  for (Blocks rest = node.open; (rest & still) && !product.is_zero(); rest -= part.open) {
    part.open = network_.component(rest);
    if (!(part.open & still)) continue;
    const size_t first = part.open.first();
    product *= part.open - Blocks::of(first) ? count_component(part, part.open & still, depth)
                                             : count_alone(part, first, depth);
  }
  if (network_.weighted && !product.is_zero()) {
    (shown - still).for_each([&](size_t block) {
      product *= network_.value(block, network_.domain(node.planes, block)).weight;
      control_.spend(3 + product.limbs() / 4);
    });
  }
  return product;
}

const Number& Backtracker::count_alone(const Node& node, size_t block, size_t depth) {
  Number& sum = levels_[depth].sum = 0;
  if (!network_.weighted && !network_.projected && !node.four.has(block))
    return sum = 2 + node.three.has(block);
  control_.spend((network_.weighted ? 8 : 2) + network_.width / 4);
  for (Domain left = network_.domain(node.planes, block); left;
       left &= ~network_.value(block, left).alike)
    sum += network_.value(block, left).weight;
  return sum;
}

const Number& Backtracker::count_component(const Node& node, Blocks shown, size_t depth) {
  Number& sum = levels_[depth].sum = 0;
  size_t size;
  const size_t block = best_branch(network_, node, shown, size);
  spend(10 + size / 2 + network_.width);

  // The cache is asked where it has paid, and where the work is great enough to cover the asking.
  Yield& yield = yields_[size];
  const double hope = double(yield.hits + 16) / double(yield.lookups + 16) + 1.0 / 32;
  const bool caches = hope * double(yield.steps) >= double(steps_per_lookup * yield.counts);
  const Key key = caches ? write_key(node, depth) : Key();
  yield.lookups += caches;
  if (caches && cache_.find(key, sum)) return ++yield.hits, sum;

  ++control_.decisions;
  const uint64_t start = control_.steps();
  const Domain domain = network_.domain(node.planes, block);
  const Domain kept = network_.projected ? network_.domain(solution_.data(), block) : 0;
  for (Domain left = domain; left;) {
    const Domain values = left & network_.value(block, left & kept ? kept : left).alike;
    if (depth < progress_depth && 3 * size > network_.size)
      note_progress(depth, domain, left, values);
    left &= ~values;
    if (Node child; restrict(node, block, values, child))
      sum += count_branch(child, node.open, shown, depth + 1);
  }
  const uint64_t steps = control_.steps() - start;
  ++yield.counts;
  yield.steps += steps;
  if (caches) cache_.store(key, sum, steps, memory_ - fixed_bytes_);
  return sum;
}

// Of a block's `domain`, some values are `left`, and the `next` of those begin.
void Backtracker::note_progress(size_t depth, Domain domain, Domain left, Domain next) {
  const double each = levels_[depth].share / std::popcount(domain);
  levels_[depth + 1].share = each * std::popcount(next);
  control_.done = done_ = levels_[depth + 1].begin =
      levels_[depth].begin + each * std::popcount(domain & ~left);
}

// The planes, over the open blocks.
Key Backtracker::write_key(const Node& node, size_t depth) {
  uint64_t *const key = levels_[depth].key.data(), *end = key;
  for (size_t at = 0; at < network_.width; ++at) {
    *end++ = node.planes[at].low & node.open.low;
    *end = node.planes[at].high & node.open.high;
    end += network_.size > 64;
  }
  control_.spend(steps_per_lookup);
  return {key, end};
}

}  // namespace loenda
