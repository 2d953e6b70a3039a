// The reverse direction, for all clauses at once. A literal implies the clauses that hold it, a
// product or Skolem node those that any child implies, a sum those that both children imply, and a
// gate node those that it names.
#include <algorithm>

#include "checker/circuit.hpp"
#include "checker/sets.hpp"

namespace checker {
namespace {

using Clauses = std::span<const Step* const>;
constexpr int64_t all_implied = INT64_MAX;

class Reverse {
 public:
  Reverse(const Circuit& circuit, const Survey& survey, Clauses clauses, Limits& limits)
      : circuit_(circuit),
        survey_(survey),
        clauses_(clauses),
        limits_(limits),
        holding_(2 * survey.order.size(), Set(limits), limits),
        in_gate_(limits),
        implied_(circuit, survey, limits),
        gathered_(clauses.size(), limits) {}

  int64_t first_not_implied() {
    for (uint32_t at = 0; at < clauses_.size(); ++at) note(*clauses_[at], at);
    implied_.compute([&](const Circuit::Node& node) {
      const Literals children = node.step->literals();
      if (node.step->kind == Kind::sum) return common(implied(children[0]), implied(children[1]));
      if (node.step->kind == Kind::gate) return of_gate(node.step->node);
      for (Literal child : children) gathered_.add(implied(child));
      return gathered_.take();
    });
    gathered_.add(implied(circuit_.root));
    int64_t first = all_implied;
    for (uint32_t at = 0; at < clauses_.size(); ++at)
      if (!(gathered_[at / Bits::size] & only(at).bits).any())
        first = std::min<int64_t>(first, clauses_[at]->id);
    return first;
  }

 private:
  Set& holding(Literal literal) {
    return holding_[2 * survey_.place[variable_of(literal)] + literal % 2];
  }
  SetView implied(Literal child) {
    return circuit_.is_node(child) ? implied_[child] : holding(child);
  }

  static void append(Set& set, uint32_t clause) {
    if (set.empty() || set.back().index != clause / Bits::size) set.push_back(only(clause));
    else set.back().bits.insert(clause);
  }
  void note(const Step& clause, uint32_t at) {
    limits_.spend(8 * clause.size);
    for (Literal literal : clause.literals())
      if (survey_.place[variable_of(literal)] != Survey::none) append(holding(literal), at);
    if (const auto gate = circuit_.gates.find(clause.id); gate != circuit_.gates.end())
      append(in_gate_.try_emplace(gate->second, limits_).first->second, at);
  }
  Set of_gate(Literal node) { return in_gate_.try_emplace(node, limits_).first->second; }

  Set common(SetView left, SetView right) {
    gathered_.add(left);
    Set both(limits_);
    both.reserve(std::min(left.size(), right.size()));
    for (const Chunk& chunk : right)
      if (const Bits bits = chunk.bits & gathered_[chunk.index]; bits.any())
        both.push_back({chunk.index, bits});
    gathered_.clear();
    return both;
  }

  const Circuit& circuit_;
  const Survey& survey_;
  const Clauses clauses_;
  Limits& limits_;
  Vector<Set> holding_;
  Map<Literal, Set> in_gate_;
  Values<Set> implied_;
  Union gathered_;
};

// Where the sets outgrow the memory, each half of the clauses gets a pass of its own.
int64_t in_passes(const Circuit& circuit, const Survey& survey, Clauses clauses, Limits& limits) {
  try {
    return Reverse(circuit, survey, clauses, limits).first_not_implied();
  } catch (const OverLimit&) {
    if (clauses.size() <= Bits::size) throw;
  }
  const size_t half = clauses.size() / 2;
  return std::min(in_passes(circuit, survey, clauses.first(half), limits),
                  in_passes(circuit, survey, clauses.subspan(half), limits));
}

}  // namespace

std::optional<int64_t> first_not_implied(const Circuit& circuit, const Survey& survey,
                                         Vector<const Step*> clauses, Limits& limits) {
  // In the order of their earliest variables, the clauses of a node fill few chunks.
  Vector<std::pair<uint32_t, const Step*>> keyed(limits);
  keyed.reserve(clauses.size());
  for (const Step* clause : clauses) {
    uint32_t earliest = Survey::none;
    for (Literal literal : clause->literals())
      earliest = std::min(earliest, survey.place[variable_of(literal)]);
    keyed.emplace_back(earliest, clause);
  }
  std::sort(keyed.begin(), keyed.end(), [&](const auto& left, const auto& right) {
    limits.spend(1);
    return left.first < right.first;
  });
  for (size_t at = 0; at < keyed.size(); ++at) clauses[at] = keyed[at].second;
  const int64_t first = in_passes(circuit, survey, clauses, limits);
  return first == all_implied ? std::nullopt : std::optional(first);
}

}  // namespace checker
