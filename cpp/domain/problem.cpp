#include "domain/problem.hpp"

#include <algorithm>

#include "base/bits.hpp"
#include "decompose/decomposition.hpp"

namespace loenda {
namespace {

constexpr size_t largest_block = DomainProblem::most_values;  // in variables, too
using Members = std::vector<Var>;

// Sets the hidden variables that occur with one sign only, which would each take up a block.
void drop_pure_literals(Formula& formula, Control& control) {
  ByLit<uint8_t> occurs(formula.num_vars());
  for (const Clause& clause : formula.clauses)
    for (Lit lit : clause) occurs[lit] = true;
  for (Lit lit{0}; lit.var() < formula.num_vars(); ++lit.code)
    if (formula.roles[lit.var()] != Role::counted && !occurs[~lit]) {
      formula.clauses.push_back({lit});
      formula.note(Change::eliminate, Clause{lit});
    }
  normalize(formula, control);
}

// Variables that share their clauses with just the same others start in one block, as the bits of a
// number do. A clause that touches three blocks then joins all that it touches. The counted members
// of a block come first. There are no blocks if one gets too large.
std::vector<Members> find_blocks(const Formula& formula, Control& control) {
  Graph graph = primal_graph(formula, control);
  std::vector<Var> head(formula.num_vars());
  std::vector<Members> blocks(formula.num_vars());
  std::map<Members, Var> twins;
  for (Var var = 0; var < formula.num_vars(); ++var) {
    control.spend(2 * graph[var].size());
    graph[var].push_back(var);
    std::ranges::sort(graph[var]);
    blocks[head[var] = twins.emplace(std::move(graph[var]), var).first->second].push_back(var);
  }
  std::vector<Var> heads;
  for (const Clause& clause : formula.clauses) {
    control.spend(clause.size());
    heads.clear();
    for (Lit lit : clause)
      if (std::ranges::find(heads, head[lit.var()]) == heads.end())
        heads.push_back(head[lit.var()]);
    if (heads.size() <= 2) continue;
    for (Var other : std::span(heads).subspan(1))
      for (Var var : std::exchange(blocks[other], {})) blocks[head[var] = heads[0]].push_back(var);
    if (blocks[heads[0]].size() > largest_block) return {};
  }
  std::erase(blocks, Members());
  for (Members& block : blocks) {
    if (block.size() > largest_block) return {};
    std::ranges::sort(block, {}, [&](Var var) { return std::pair(formula.roles[var], var); });
  }
  return blocks;
}

// A clause's literals within one block, whose members are the bits of a word.
struct Part {
  size_t block;
  uint64_t positive = 0, negative = 0;

  bool holds(uint64_t value) const { return (value & positive) | (~value & negative); }
};

// Lists the assignments to a block that its own clauses allow. If the other clauses have a hidden
// member with one sign only, it takes the opposite one only where a clause of the block needs that.
// A proof's checker makes the same list.
class Listing {
 public:
  Listing(size_t size, size_t counted, Control& control)
      : size_(size), counted_(counted), control_(control) {}

  void add_own(Part clause) { own_.push_back(clause); }
  void add_shared(Part part) {
    shared_.positive |= part.positive, shared_.negative |= part.negative;
  }
  // False if there are too many.
  bool list(std::vector<uint64_t>& values, size_t at = 0, uint64_t value = 0) {
    if (at == size_) return values.push_back(value), values.size() <= largest_block;
    if (++nodes_ > largest_block * largest_block) return false;
    control_.spend(1 + own_.size() / 2);
    const uint64_t bit = bit_at(at), earlier = bit - 1;
    bool wanted[2] = {bool(shared_.negative & bit), bool(shared_.positive & bit)};
    bool possible[2] = {true, true};
    for (const Part& clause : own_) {
      const uint64_t scope = clause.positive | clause.negative;
      if (!(scope & bit) || (value & clause.positive) | (~value & clause.negative & earlier))
        continue;
      const bool sign = clause.positive & bit;
      wanted[sign] = true;
      possible[!sign] &= scope >> at > 1;
    }
    wanted[0] |= !wanted[1];
    for (bool sign : {false, true})
      if (possible[sign] && (at < counted_ || wanted[sign]) &&
          !list(values, at + 1, value | (sign ? bit : 0)))
        return false;
    return true;
  }

 private:
  const size_t size_, counted_;
  Control& control_;
  std::vector<Part> own_;
  Part shared_{};
  size_t nodes_ = 0;
};

void add_block(DomainProblem& problem, const Formula& formula, const Members& members,
               const std::vector<uint64_t>& values) {
  uint64_t counted = 0;
  for (size_t at = 0; at < members.size(); ++at)
    if (formula.roles[members[at]] == Role::counted) counted |= bit_at(at);
  problem.domains.push_back(~Domain(0) >> (64 - values.size()));
  problem.values.emplace_back();
  for (uint64_t value : values) {
    auto& [alike, weight, rank] = problem.values.back().emplace_back(DomainProblem::Value{0, 1});
    rank = uint32_t(problem.values.back().size() - 1);
    for (size_t at = 0; at < values.size(); ++at)
      if (!((values[at] ^ value) & counted)) alike |= bit_at(at);
    for_bits(formula.weights.empty() ? 0 : counted,
             [&](size_t at) { weight *= formula.weights[Lit::of(members[at], value >> at & 1)]; });
  }
}

}  // namespace

size_t DomainProblem::width() const { return size_t(std::bit_width(std::ranges::max(domains))); }

size_t DomainProblem::number_of_values() const {
  size_t total = 0;
  for (Domain domain : domains) total += size_t(std::popcount(domain));
  return total;
}

std::optional<DomainProblem> as_domains(const Formula& input, Control& control) {
  const auto is_long = [](const Clause& clause) { return clause.size() > 2 * largest_block; };
  if (input.num_vars() > DomainProblem::most_blocks * largest_block ||
      std::ranges::any_of(input.clauses, is_long))
    return {};
  const Control::Hold hold(control, input.bytes());
  Formula formula = input;
  drop_pure_literals(formula, control);
  const std::vector<Members> blocks = find_blocks(formula, control);
  if (blocks.empty() || blocks.size() > DomainProblem::most_blocks) return {};

  std::vector<Listing> listings;
  std::vector<std::pair<size_t, uint64_t>> homes(formula.num_vars());  // a block, and a bit of it
  for (const Members& members : blocks) {
    size_t counted = 0;
    for (size_t at = 0; at < members.size(); ++at) {
      homes[members[at]] = {listings.size(), bit_at(at)};
      counted += formula.roles[members[at]] == Role::counted;
    }
    listings.emplace_back(members.size(), counted, control);
  }
  std::vector<std::array<Part, 2>> shared;
  for (const Clause& clause : formula.clauses) {
    std::array<Part, 2> parts{{{homes[clause[0].var()].first}, {SIZE_MAX}}};
    for (Lit lit : clause) {
      const auto [block, bit] = homes[lit.var()];
      Part& part = parts[block != parts[0].block];
      part.block = block;
      (lit.positive() ? part.positive : part.negative) |= bit;
    }
    if (parts[1].block == SIZE_MAX) listings[parts[0].block].add_own(parts[0]);
    else
      for (const Part& part : shared.emplace_back(parts)) listings[part.block].add_shared(part);
  }

  DomainProblem problem;
  problem.factor = formula.factor;
  std::vector<std::vector<uint64_t>> values(blocks.size());
  for (size_t block = 0; block < blocks.size(); ++block) {
    if (!listings[block].list(values[block]) || values[block].empty()) return {};
    add_block(problem, formula, blocks[block], values[block]);
  }
  for (const auto& parts : shared) {
    DomainProblem::Ban ban{{parts[0].block, parts[1].block}, {}};
    for (int side : {0, 1})
      for (size_t at = 0; uint64_t value : values[parts[side].block])
        ban.values[side] |= Domain(!parts[side].holds(value)) << at++;
    control.spend(4 + values[parts[0].block].size() / 2);
    if (ban.values[0] && ban.values[1]) problem.bans.push_back(ban);
  }
  if (control.parameters.colourings) find_colours(problem, control);
  problem.members = blocks;
  if (formula.journaled) problem.formula = std::move(formula);
  return problem;
}

}  // namespace loenda
