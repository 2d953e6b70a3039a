// A search through the values of blocks. Its state is a palette: for each number, the blocks that
// may still take that value. A block is open until its one value has been struck from the others.
//
// In a colouring, two numbers that the same open blocks have can change places. So a block's
// branches for the two have a solution together, and the same count if the problem is even.
#include "checker/cache.hpp"
#include "checker/conflicts.hpp"

namespace checker {
namespace {

template <size_t Words>
class Search {
  using Set = BlockSet<Words>;

 public:
  Search(const Problem& problem, std::span<const Block> blocks, Limits& limits)
      : problem_(problem, blocks, limits),
        width_(problem_.width),
        is_symmetric_(problem_.is_colouring && problem_.is_even),
        limits_(limits),
        levels_(2 * blocks.size() + 3, Level(width_, blocks.size(), limits), limits),
        cache_(width_, limits) {}

  mpz_class run() {
    Level& root = levels_[1];
    root.palette = problem_.having;
    return settle(root, problem_.all) && count_branch(root, problem_.all, problem_.shown)
               ? root.product
               : 0;
  }

 private:
  static constexpr uint64_t least_cached_work = 4;

  // A branch. Those below it use the next level.
  struct Level {
    Level(size_t width, size_t blocks, Limits& limits)
        : palette(width, limits),
          key(width, limits),
          solution(width, limits),
          links(blocks, limits) {}
    Vector<Set> palette, key;
    Vector<Set> solution;  // under a projection: a palette with one value for each open block
    Vector<Set> links;
    Set open, three;  // the latter have at least so many values
    mpz_class product, sum;
  };

  uint64_t numbers(const Vector<Set>& palette, size_t block) const {
    uint64_t found = 0;
    for (size_t at = 0; at < width_; ++at) found |= uint64_t(palette[at].has(block)) << at;
    return found;
  }

  // Closes the blocks that have one value. False if one of those that `were_open` has none.
  bool settle(Level& level, const Set were_open) {
    Set* const palette = level.palette.data();
    for (level.open = were_open;;) {
      Set one, two, three;
      for (size_t at = 0; at < width_; ++at) {
        three |= two & palette[at];
        two |= one & palette[at];
        one |= palette[at];
      }
      limits_.spend(width_);
      if (were_open - one) return false;
      const Set single = level.open - two;
      if (!single) return level.three = three, true;
      level.open -= single;
      for (size_t number = 0; number < width_; ++number) {
        (palette[number] & single).for_each([&](size_t block) {
          if (problem_.is_colouring) return palette[number] -= problem_.neighbours[block];
          const Set* const excluded = problem_.excluded(block, number);
          for (size_t at = 0; at < width_; ++at) palette[at] -= excluded[at];
        });
      }
    }
  }

  // By open block, the others with which it may still conflict.
  const Set* links(Level& level) const {
    if (!problem_.is_colouring) return problem_.neighbours.data();
    level.open.for_each([&](size_t block) { level.links[block] = {}; });
    for (Set rivals : level.palette)
      (rivals & level.open).for_each([&](size_t block) {
        level.links[block] |= rivals & problem_.neighbours[block];
      });
    return level.links.data();
  }

  // Restricts a block of the part to some numbers, on the next level.
  bool descend(Level& level, Set part, size_t block, uint64_t taken) {
    ++branches_;
    Level& next = *(&level + 1);
    for (size_t at = 0; at < width_; ++at)
      next.palette[at] = taken >> at & 1 ? level.palette[at] : level.palette[at] - Set::of(block);
    return settle(next, part);
  }
  // The numbers that can change places with this one.
  uint64_t twins(const Level& level, Set part, size_t number) const {
    uint64_t found = uint64_t(1) << number;
    for (size_t at = 0; at < width_ && problem_.is_colouring; ++at)
      found |= uint64_t((level.palette[at] & part) == (level.palette[number] & part)) << at;
    return found;
  }

  // Adds values for the level's open blocks to `found`, if there are any. Those of `old` go with
  // each other, so they will do once the palette has them all.
  bool solve(Level& level, const Vector<Set>& old, Vector<Set>& found) {
    Set misfits = level.open;
    for (size_t at = 0; at < width_; ++at) misfits -= level.palette[at] & old[at];
    if (!misfits) {
      for (size_t at = 0; at < width_; ++at) found[at] = old[at] & level.open;
      return true;
    }
    const Set pairs = level.open - level.three;
    const size_t block =
        choose(level, level.open, pairs ? pairs : level.open, problem_.neighbours.data());
    const uint64_t kept = numbers(old, block);
    for (uint64_t left = numbers(level.palette, block); left;) {
      const size_t number = std::countr_zero(left & kept ? kept : left);
      Level& next = *(&level + 1);
      if (descend(level, level.open, block, uint64_t(1) << number) && solve(next, old, found)) {
        for (size_t at = 0; at < width_; ++at)
          found[at] |= next.palette[at] & (level.open - next.open);
        return true;
      }
      left &= ~twins(level, level.open, number);
    }
    return false;
  }

  // The next three are false if there is no solution. Only the `asked` blocks can have values left
  // that are not alike. This one sets the level's product.
  bool count_branch(Level& level, Set were_open, Set asked) {
    if (problem_.is_projected) {
      if (!solve(level, (&level - 1)->solution, level.solution)) return false;
      (asked & level.open).for_each([&](size_t block) {
        const uint64_t left = numbers(level.palette, block);
        if (!(left & ~problem_.value(block, std::countr_zero(left)).alike)) asked -= Set::of(block);
      });
    }
    level.product = 1;
    Set unweighed = were_open;
    const Set* const linked = asked & level.open ? links(level) : nullptr;
    for (Set rest = level.open, part; rest & asked; rest -= part) {
      part = Set::of((rest & asked).first());
      for (Set front = part; front && part != rest; part |= front) {
        Set reached;
        front.for_each([&](size_t block) { reached |= linked[block]; });
        front = (reached & rest) - part;
      }
      if (!(part - Set::of(part.first()))) add_values(level, part.first());
      else if (!count_part(level, part, asked & part, linked)) return false;
      multiply(level.product, level.sum);
      unweighed -= part;
    }
    (unweighed & problem_.weighted).for_each([&](size_t block) {
      const size_t number = std::countr_zero(numbers(level.palette, block));
      multiply(level.product, *problem_.value(block, number).weight);
    });
    return true;
  }

  // These set its sum.
  bool count_part(Level& level, Set part, Set asked, const Set* linked) {
    for (size_t at = 0; at < width_; ++at) level.key[at] = level.palette[at] & part;
    if (is_symmetric_) std::ranges::sort(level.key);
    if (const auto* known = cache_.find(level.key)) {
      if (known->count) level.sum = **known->count;
      return known->count.has_value();
    }
    const uint64_t start = branches_;
    const bool solved = branch(level, part, asked, choose(level, part, asked, linked));
    if (const uint64_t work = branches_ - start; work >= least_cached_work)
      cache_.store(level.key, solved ? &level.sum : nullptr, work);
    return solved;
  }

  bool branch(Level& level, Set part, Set asked, size_t block) {
    Level& next = *(&level + 1);
    bool solved = false;
    level.sum = 0;
    for (uint64_t left = numbers(level.palette, block); left;) {
      const size_t number = std::countr_zero(left);
      const uint64_t taken = left & problem_.value(block, number).alike;
      const bool has_solution =
          descend(level, part, block, taken) && count_branch(next, part, asked);
      const uint64_t done =
          has_solution && !is_symmetric_ ? taken : left & (taken | twins(level, part, number));
      if (has_solution)
        mpz_addmul_ui(level.sum.get_mpz_t(), next.product.get_mpz_t(),
                      is_symmetric_ ? ones(done) : 1);
      solved |= has_solution;
      left -= done;
    }
    return solved;
  }

  // For a block that conflicts with no other.
  void add_values(Level& level, size_t block) {
    level.sum = 0;
    for (uint64_t left = numbers(level.palette, block); left;) {
      const auto& [weight, alike] = problem_.value(block, std::countr_zero(left));
      level.sum += *weight;
      left &= ~alike;
    }
  }

  void multiply(mpz_class& product, const mpz_class& factor) {
    limits_.prepare_arithmetic(mpz_size(product.get_mpz_t()) + mpz_size(factor.get_mpz_t()));
    product *= factor;
  }

  // The block with the most links for each of its values. Links to blocks of two count double.
  size_t choose(const Level& level, Set part, Set candidates, const Set* linked) const {
    const Set pairs = part - level.three;
    size_t best = 0;
    float best_score = -1;
    candidates.for_each([&](size_t block) {
      const uint32_t degree = (linked[block] & part).size() + (linked[block] & pairs).size();
      const float score =
          float(degree) / float(pairs.has(block) ? 2 : ones(numbers(level.palette, block)));
      if (score > best_score) best = block, best_score = score;
    });
    return best;
  }

  const Conflicts<Words> problem_;
  const size_t width_;
  const bool is_symmetric_;
  Limits& limits_;
  Vector<Level> levels_;  // a block is branched on twice at most
  Cache<Set> cache_;
  uint64_t branches_ = 0;
};

}  // namespace

mpz_class count_by_blocks(const Problem& problem, std::span<const Block> blocks, Limits& limits) {
  if (blocks.size() <= 64) return Search<1>(problem, blocks, limits).run();
  if (blocks.size() <= 128) return Search<2>(problem, blocks, limits).run();
  return Search<Block::most / 64>(problem, blocks, limits).run();
}

}  // namespace checker
