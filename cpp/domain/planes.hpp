// A problem in the form in which it is searched. All domains together are `width` planes: the nth
// plane holds the blocks that have their nth value. So one value strikes what it excludes from all
// other blocks with a few operations on words.
#pragma once

#include "domain/blocks.hpp"
#include "domain/problem.hpp"

namespace loenda {

template <size_t Words>
class Planes {
 public:
  using Set = Blocks<Words>;
  // The state of a branch. The planes of the branches below follow its own.
  struct Node {
    Set* planes;
    Set open, three, four;  // the blocks with two values or more, three or more, and so on
  };

  Planes(const DomainProblem& problem, Control& control)
      : size(problem.size()),
        width(problem.width()),
        is_colouring(problem.is_colouring),
        control_(control),
        values_(size * width),
        whole_(width),
        neighbours_(size) {
    if (!is_colouring) control.require_memory(size * width * width * sizeof(Set));
    struck_.resize(is_colouring ? 0 : size * width * width);
    for (size_t block = 0; block < size; ++block) {
      for_bits(problem.domains[block], [&](size_t at) {
        const auto& [alike, weight, rank] = values_[block * width + at] = problem.values[block][at];
        whole_[at] |= Set::of(block);
        weighted |= weight != 1;
        positive &= Number(0) < weight;
        projected |= !std::has_single_bit(alike);
        for (size_t plane = 0; plane < width && !is_colouring; ++plane)
          struck_[(block * width + at) * width + plane] = Set::of(block, plane != at);
      });
    }
    for (const DomainProblem::Ban& ban : problem.bans)
      for (int side : {0, 1}) enter(ban, side);
  }

  // The first value of a domain.
  const DomainProblem::Value& value(size_t block, Domain domain) const {
    return values_[block * width + size_t(std::countr_zero(domain))];
  }
  Domain domain(const Set* planes, size_t block) const {
    Domain found = 0;
    for (size_t at = width; at-- > 0;) found = 2 * found + planes[at].has(block);
    return found;
  }
  const Set* neighbours() const { return neighbours_.data(); }
  // By open block, the others that it still constrains. It may use `room` for them.
  const Set* links(const Node& node, Set* room) const {
    if (!is_colouring || width < 4) return neighbours();
    uint64_t blocks = 0;
    node.open.for_each([&](size_t block) {
      Set rivals;
      for (size_t at = 0; at < width; ++at)
        rivals |= node.planes[at].only_if(node.planes[at].has(block));
      room[block] = neighbours_[block] & rivals;
      ++blocks;
    });
    control_.spend(blocks * width * Words / 12);
    return room;
  }
  // The open blocks that are linked with the first.
  static Set component(const Set* links, Set open) {
    Set rest = open - Set::of(open.first());
    for (Set front = open - rest; front && rest; rest -= front) {
      Set reached;
      front.for_each([&](size_t block) { reached |= links[block]; });
      front = reached & rest;
    }
    return open - rest;
  }
  // Those of some colours that could change places with the first, in all open blocks.
  Domain twins(const Node& node, Domain first, Domain among) const {
    if (!is_colouring) return first;
    const Set plane = node.planes[std::countr_zero(first)];
    Domain found = 0;
    for_bits(among,
             [&](size_t at) { found |= Domain(!((node.planes[at] ^ plane) & node.open)) << at; });
    return found;
  }

  // These two are false if a block has no value left.
  bool root(Set* planes, Node& node) const {
    std::ranges::copy(whole_, planes);
    node = {planes, everything(), {}, {}};
    return settle(node);
  }
  bool restrict(const Node& parent, size_t block, Domain domain, Node& child) const {
    child = {parent.planes + width, parent.open, {}, {}};
    const Set own = Set::of(block);
    const bool settles = !(domain & (domain - 1));
    const size_t first = size_t(std::countr_zero(domain));
    if (settles && !is_colouring) {
      const Set* const struck = &struck_[(block * width + first) * width];
      for (size_t at = 0; at < width; ++at) child.planes[at] = parent.planes[at] - struck[at];
    } else {
      for (size_t at = 0; at < width; ++at)
        child.planes[at] = parent.planes[at] - own.only_if(!(domain >> at & 1));
      if (settles) child.planes[first] -= neighbours_[block];
    }
    child.open -= own.only_if(settles);
    return settle(child);
  }

  Set everything() const {
    Set all;
    for (Set plane : whole_) all |= plane;
    return all;
  }
  size_t bytes() const {
    size_t total = sizeof(Set) * struck_.size();
    for (const DomainProblem::Value& each : values_) total += sizeof each + each.weight.bytes();
    return total;
  }

  const size_t size, width;
  const bool is_colouring;
  bool weighted = false, positive = true;  // the latter if all weights are
  bool projected = false;                  // whether some values are alike

 private:
  void enter(const DomainProblem::Ban& ban, int side) {
    const size_t block = ban.blocks[side];
    const Set other = Set::of(ban.blocks[1 - side]);
    neighbours_[block] |= other;
    for_bits(is_colouring ? 0 : ban.values[side], [&](size_t at) {
      control_.spend(1 + uint64_t(std::popcount(ban.values[1 - side])) / 4);
      Set* const struck = &struck_[(block * width + at) * width];
      for_bits(ban.values[1 - side], [&](size_t plane) { struck[plane] |= other; });
    });
  }

  // Few planes are kept in registers.
  bool settle(Node& node) const {
    const auto in_registers = [&]<size_t Width>(std::array<Set, Width> planes) {
      std::copy_n(node.planes, Width, planes.begin());
      if (!settle(node, std::span(planes))) return false;
      std::ranges::copy(planes, node.planes);
      return true;
    };
    if (width == 3) return in_registers(std::array<Set, 3>());
    if (width == 4) return in_registers(std::array<Set, 4>());
    if (width == 5) return in_registers(std::array<Set, 5>());
    return settle(node, std::span(node.planes, width));
  }

  // Blocks that are left with one value are no longer open, and strike what does not go with it.
  template <size_t Width>
  [[gnu::always_inline]] bool settle(Node& node, std::span<Set, Width> planes) const {
    const Set all = node.open;
    uint64_t work = 0;
    const auto end = [&](bool consistent) {
      control_.spend(1 + work * (planes.size() * (Words + 1) + 12) / 24);
      return consistent;
    };
    for (Set open = all;;) {
      Set one, two, three, four;
      for (Set plane : planes) {
        four |= three & plane;
        three |= two & plane;
        two |= one & plane;
        one |= plane;
      }
      ++work;
      if (all - one) return end(false);
      Set settled = open - two;
      if (!settled) return node = {node.planes, open, three, four}, end(true);
      for (open -= settled; settled; ++work) {
        const size_t block = settled.first();
        const Set own = Set::of(block);
        settled -= own;
        if (is_colouring) {
          for (Set& plane : planes) plane -= neighbours_[block].only_if(bool(plane & own));
          continue;
        }
        size_t number = 0;  // of its value, from 1
        for (size_t at = 0; at < planes.size(); ++at) number += (at + 1) * bool(planes[at] & own);
        if (number == 0) return end(false);
        const Set* struck = &struck_[(block * planes.size() + number - 1) * planes.size()];
        for (Set& plane : planes) plane -= *struck++;
      }
    }
  }

  Control& control_;
  std::vector<DomainProblem::Value> values_;
  std::vector<Set> whole_, neighbours_;
  std::vector<Set> struck_;  // for each value, the planes of what it excludes; none in a colouring
};

}  // namespace loenda
