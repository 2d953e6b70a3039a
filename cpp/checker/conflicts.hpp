// A formula as conflicts between the values of its blocks.
#pragma once

#include <bit>
#include <optional>

#include "checker/endings.hpp"
#include "checker/ones.hpp"

namespace checker {

template <size_t Words>
struct BlockSet {
  std::array<uint64_t, Words> words{};

  static BlockSet of(size_t block) {
    BlockSet set;
    set.words[Words > 1 ? block / 64 : 0] = uint64_t(1) << block % 64;
    return set;
  }
  auto operator<=>(const BlockSet&) const = default;
  explicit operator bool() const { return *this != BlockSet(); }
  bool has(size_t block) const { return words[Words > 1 ? block / 64 : 0] >> block % 64 & 1; }
  friend BlockSet operator|(BlockSet a, BlockSet b) { return a.with(b, std::bit_or()); }
  friend BlockSet operator&(BlockSet a, BlockSet b) { return a.with(b, std::bit_and()); }
  friend BlockSet operator-(BlockSet a, BlockSet b) { return a.with(a & b, std::bit_xor()); }
  void operator|=(BlockSet other) { *this = *this | other; }
  void operator-=(BlockSet other) { *this = *this - other; }

  uint32_t size() const {
    uint32_t total = 0;
    for (uint64_t word : words) total += ones(word);
    return total;
  }
  size_t first() const {
    size_t at = 0;
    while (at + 1 < Words && !words[at]) ++at;
    return 64 * at + std::countr_zero(words[at]);
  }
  void for_each(auto visit) const {
    for (size_t at = 0; at < Words; ++at)
      for (uint64_t word = words[at]; word; word &= word - 1)
        visit(64 * at + std::countr_zero(word));
  }

 private:
  BlockSet with(BlockSet other, auto operation) const {
    for (size_t at = 0; at < Words; ++at) other.words[at] = operation(words[at], other.words[at]);
    return other;
  }
};

template <size_t Words>
class Conflicts {
 public:
  using Set = BlockSet<Words>;
  struct Value {
    Kept weight;
    uint64_t alike;  // the numbers of the block's values that agree with it on the shown variables
  };

  Conflicts(const Problem& problem, std::span<const Block> blocks, Limits& limits)
      : width(width_of(blocks)),
        having(width, limits),
        neighbours(blocks.size(), limits),
        excluded_(blocks.size() * width * width, limits),
        values_(blocks.size() * width, limits) {
    for (size_t block = 0; block < blocks.size(); ++block)
      weigh(problem, blocks[block], block, limits);
    enter_clauses(problem, blocks, limits);
    for (size_t block = 0; block < blocks.size(); ++block)
      for (const Block::Value& value : blocks[block].values)
        for (size_t other = 0; other < width; ++other)
          is_colouring &= excluded(block, value.number)[other] ==
                          (other == value.number ? neighbours[block] & having[other] : Set());
  }

  // For each number, the blocks whose value of that number does not go with this one.
  const Set* excluded(size_t block, size_t number) const {
    return &excluded_[(block * width + number) * width];
  }
  const Value& value(size_t block, size_t number) const { return *values_[block * width + number]; }

  const size_t width;      // all numbers are below it
  Vector<Set> having;      // by number, the blocks that have such a value
  Vector<Set> neighbours;  // by block, those with which it has a conflict
  Set all;
  Set shown;     // the blocks with two values that are not alike
  Set weighted;  // those with a weight other than 1
  // Whether the values of neighbours conflict just if their numbers are equal.
  bool is_colouring = true;
  // Whether in each block all values weigh the same, and no two are alike.
  bool is_even = true;
  bool is_projected = false;  // whether some are alike

 private:
  static size_t width_of(std::span<const Block> blocks) {
    size_t width = 1;
    for (const Block& block : blocks)
      for (const Block::Value& value : block.values)
        width = std::max<size_t>(width, value.number + 1);
    return width;
  }

  void weigh(const Problem& problem, const Block& block, size_t place, Limits& limits) {
    const Set own = Set::of(place);
    all |= own;
    for (const Block::Value& value : block.values) {
      Product weight(limits);
      uint64_t counted = 0, alike = 0;
      for (size_t at = 0; at < block.variables.size(); ++at) {
        counted |= uint64_t(problem.roles[block.variables[at]] != Role::hidden) << at;
        weight *= problem.weights.of(positive(block.variables[at]) + !(value.trues >> at & 1));
      }
      for (const Block::Value& other : block.values)
        alike |= uint64_t(((value.trues ^ other.trues) & counted) == 0) << other.number;
      const Value& entry =
          values_[place * width + value.number].emplace(Kept(weight.take(), limits), alike);
      having[value.number] |= own;
      is_projected |= ones(alike) > 1;
      if (ones(alike) < block.values.size()) shown |= own;
      if (*entry.weight != 1) weighted |= own;
      is_even &=
          ones(alike) == 1 && *entry.weight == *this->value(place, block.values[0].number).weight;
    }
  }

  // A clause within one block holds for all of its values.
  void enter_clauses(const Problem& problem, std::span<const Block> blocks, Limits& limits) {
    Vector<std::array<uint8_t, 2>> homes(problem.roles.size(), limits);  // a block, and a place
    for (size_t block = 0; block < blocks.size(); ++block)
      for (uint8_t at = 0; uint32_t variable : blocks[block].variables)
        homes[variable] = {uint8_t(block), at++};
    for (Literals clause : problem.clauses) {
      const size_t first = homes[variable_of(clause[0])][0];
      size_t second = first;
      std::array<Part, 2> parts;
      for (Literal literal : clause) {
        const auto [block, place] = homes[variable_of(literal)];
        if (second == first) second = block;
        if (block != first && block != second) refuse("a clause touches three blocks");
        parts[block != first].add(literal, place);
      }
      if (first == second) continue;
      for (const Block::Value& one : blocks[first].values) {
        limits.spend(8);
        if (parts[0].holds(one.trues)) continue;
        for (const Block::Value& other : blocks[second].values) {
          if (parts[1].holds(other.trues)) continue;
          exclude(first, one.number, second, other.number);
          exclude(second, other.number, first, one.number);
        }
      }
    }
  }
  void exclude(size_t block, size_t number, size_t other, size_t others_number) {
    excluded_[(block * width + number) * width + others_number] |= Set::of(other);
    neighbours[block] |= Set::of(other);
  }

  Vector<Set> excluded_;
  Vector<std::optional<Value>> values_;
};

}  // namespace checker
