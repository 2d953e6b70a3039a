// Recognising a graph colouring, in which each vertex may have a list of its own. The encoding need
// not number the colours alike at every vertex: values that bans connect are the same colour.
#include <algorithm>
#include <numeric>
#include <set>

#include "base/bits.hpp"
#include "domain/problem.hpp"

namespace loenda {
namespace {

constexpr size_t stride = DomainProblem::most_values;  // a value is block * stride + number

// The sets of values that bans connect, the largest first.
std::vector<std::vector<size_t>> connected_values(const DomainProblem& problem) {
  std::vector<size_t> heads(problem.size() * stride);
  std::iota(heads.begin(), heads.end(), 0);
  const auto find = [&](size_t value) {
    while (heads[value] != value) value = heads[value] = heads[heads[value]];
    return value;
  };
  for (const auto& [blocks, values] : problem.bans) {
    const size_t head = find(blocks[0] * stride + size_t(std::countr_zero(values[0])));
    heads[find(blocks[1] * stride + size_t(std::countr_zero(values[1])))] = head;
  }
  std::vector<std::vector<size_t>> sets(heads.size());
  for (size_t block = 0; block < problem.size(); ++block)
    for_bits(problem.domains[block],
             [&](size_t at) { sets[find(block * stride + at)].push_back(block * stride + at); });
  std::erase(sets, std::vector<size_t>());
  std::ranges::stable_sort(sets, std::greater(), &std::vector<size_t>::size);
  return sets;
}

}  // namespace

void find_colours(DomainProblem& problem, Control& control) {
  std::vector<std::set<size_t>> neighbours(problem.size());
  for (const auto& [blocks, values] : problem.bans) {
    if (!std::has_single_bit(values[0]) || !std::has_single_bit(values[1])) return;
    control.spend(8);
    for (int side : {0, 1}) neighbours[blocks[side]].insert(blocks[1 - side]);
  }

  // Each set gets the first colour that its blocks and their neighbours do not have yet.
  const size_t most = std::min(stride, problem.width() + problem.width() / 2);
  std::vector<Domain> domains(problem.size()), colours(problem.size() * stride);
  for (const std::vector<size_t>& set : connected_values(problem)) {
    Domain taken = 0;
    for (size_t value : set) {
      control.spend(neighbours[value / stride].size());
      taken |= domains[value / stride];
      for (size_t other : neighbours[value / stride]) taken |= domains[other];
    }
    if (size_t(std::countr_one(taken)) >= most) return;
    for (size_t value : set) {
      colours[value] = ~taken & (taken + 1);
      if (domains[value / stride] & colours[value]) return;
      domains[value / stride] |= colours[value];
    }
  }
  const auto coloured = [&](size_t block, Domain domain) {
    Domain found = 0;
    for_bits(domain, [&](size_t at) { found |= colours[block * stride + at]; });
    return found;
  };

  std::map<std::pair<size_t, size_t>, Domain> banned;
  for (const auto& [blocks, values] : problem.bans)
    banned[std::minmax(blocks[0], blocks[1])] |= coloured(blocks[0], values[0]);
  for (const auto& [edge, shared] : banned)
    if (shared != (domains[edge.first] & domains[edge.second])) return;

  for (auto& [blocks, values] : problem.bans) values.fill(coloured(blocks[0], values[0]));
  for (size_t block = 0; block < problem.size(); ++block) {
    std::vector<DomainProblem::Value> moved(size_t(std::bit_width(domains[block])));
    for (size_t at = 0; const auto& [alike, weight, rank] : problem.values[block])
      moved[size_t(std::countr_zero(colours[block * stride + at++]))] = {coloured(block, alike),
                                                                         weight, rank};
    problem.values[block] = std::move(moved);
  }
  problem.domains = std::move(domains);
  problem.is_colouring = true;
}

}  // namespace loenda
