#include "search/components.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace loenda {

constexpr uint32_t pair_weight = 3;  // what an occurrence counts for if two literals are left

Components::Components(const Formula& formula, const ByLit<int8_t>& values,
                       std::span<const Gate> gates, Control& control)
    : roles_(formula.roles),
      values_(values),
      control_(control),
      vars_(formula.num_vars()),
      parents_(formula.num_vars()),
      occurrences_(formula.num_vars()),
      open_(formula.num_vars() + 1),
      anchors_(formula.clauses.size()) {
  std::iota(vars_.begin(), vars_.end(), 0);
  // Clauses of one length stand together, which lets the processor predict the inner loop.
  std::vector<uint8_t> in_gate(formula.clauses.size());
  for (const Gate& gate : gates)
    for (uint32_t index : gate.clauses) in_gate[index] = true;
  std::vector<std::tuple<size_t, Var, const Clause*>> sorted;
  for (size_t index = 0; const Clause& clause : formula.clauses)
    if (!in_gate[index++] && clause.size() > 1)
      sorted.emplace_back(clause.size(), clause.back().var(), &clause);
  std::ranges::sort(sorted);
  starts_.push_back(0);
  const auto enter = [&](const Clause& clause) {
    entries_.push_back(2 * uint32_t(entries_.size()));
    literals_.insert(literals_.end(), clause.begin(), clause.end());
    starts_.push_back(uint32_t(literals_.size()));
  };
  for (const auto& [size, last, clause] : sorted) {
    control.spend(size);
    if (size == 2) pairs_.push_back({clause->front(), clause->back()});
    else enter(*clause);
  }
  first_gate_entry_ = 2 * uint32_t(entries_.size());
  for (const Gate& gate : std::views::reverse(gates)) {
    for (uint32_t index : gate.clauses) {
      enter(formula.clauses[index]);
      outputs_.push_back(Lit::of(gate.output, true));
    }
  }
  top_ = {vars_.size(), pairs_.size(), entries_.size()};
  whole_ = {{0, top_.vars}, {0, top_.pairs}, {0, top_.clauses}};
}

inline Var Components::find(Var var) {
  Var root = parents_[var];
  while (parents_[root] != root) root = parents_[root] = parents_[parents_[root]];
  return parents_[var] = root;
}

// Joins the tree of `root` with that of `var`, and returns the common root.
inline Var Components::unite(Var root, Var var) {
  const Var other = find(var), low = std::min(root, other);
  parents_[root] = parents_[other] = low;
  return low;
}

void Components::make_room(const Component& parent) {
  const auto grow = [&](auto& stack, size_t size) {
    if (stack.size() >= size) return;
    control_.require_memory(bytes() + 2 * size * sizeof(stack[0]));
    stack.reserve(size + size / 2);
    stack.resize(stack.capacity());
  };
  grow(vars_, top_.vars + parent.vars.size());
  grow(pairs_, top_.pairs + parent.pairs.size());
  grow(entries_, top_.clauses + parent.clauses.size());
}

// Copies what is unassigned or unsatisfied to the top of the stacks, and links its variables.
// This is where a count spends most of its time.
Component Components::filter(const Component& parent) {
  const int8_t* const values = values_.data();
  Var* var_end = vars_.data() + top_.vars;
  for (Var var : vars(parent)) {
    parents_[var] = var;
    occurrences_[Lit::of(var, true)] = occurrences_[Lit::of(var, false)] = 0;
    *var_end = var;
    var_end += values[2 * var] == 0;
  }

  Pair *const pair_begin = pairs_.data() + top_.pairs, *pair_end = pair_begin;
  for (Pair pair : pairs(parent)) {
    *pair_end = pair;
    pair_end += (values[pair.first.code] | values[pair.second.code]) == 0;
  }
  for (Pair pair : std::span(pair_begin, pair_end)) {
    occurrences_[pair.first] += pair_weight;
    occurrences_[pair.second] += pair_weight;
    if (parents_[pair.first.var()] != parents_[pair.second.var()])
      unite(find(pair.first.var()), pair.second.var());
  }

  uint32_t* entry_end = entries_.data() + top_.clauses;
  Lit* const open = open_.data();
  Var* anchor = anchors_.data();
  uint64_t steps = parent.vars.size() + parent.pairs.size();
  for (uint32_t entry : entries(parent)) {
    if (entry >= first_gate_entry_) {
      const Lit output = outputs_[(entry - first_gate_entry_) / 2];
      if (!values[output.code] && occurrences_[output] + occurrences_[~output] == 0) continue;
    }
    const auto lits = literals(entry);
    steps += lits.size() / 2;
    size_t size = 0;
    bool satisfied = false;
    for (Lit lit : lits) {
      satisfied |= values[lit.code] > 0;
      open[size] = lit;
      size += values[lit.code] == 0;
    }
    if (satisfied) continue;
    *entry_end++ = entry | (size < lits.size());
    *anchor++ = open[0].var();
    const uint32_t weight = size == 2 ? pair_weight : 1;
    Var root = find(open[0].var());
    occurrences_[open[0]] += weight;
    for (size_t at = 1; at < size; ++at) {
      occurrences_[open[at]] += weight;
      if (parents_[open[at].var()] != root) root = unite(root, open[at].var());
    }
  }
  control_.spend(steps);
  return {{top_.vars, size_t(var_end - vars_.data())},
          {top_.pairs, size_t(pair_end - pairs_.data())},
          {top_.clauses, size_t(entry_end - entries_.data())}};
}

Component Components::remainder(const Component& parent) {
  make_room(parent);
  free_.clear();
  Component rest{{top_.vars, top_.vars}, parent.pairs, parent.clauses, 0, false};
  for (Var var : vars(parent)) {
    const bool open = !values_[Lit::of(var, true)];
    vars_[rest.vars.end] = var;
    rest.vars.end += open;
    rest.counted += open & (roles_[var] == Role::counted);
  }
  control_.spend(parent.vars.size() / 4);
  return rest;
}

void Components::split(Component parent, std::vector<Component>& parts) {
  make_room(parent);
  Component rest = filter(parent);

  // A variable's parent is below it, so in ascending order the parent already knows its part.
  const size_t first = parts.size();
  free_.clear();
  size_t end = rest.vars.begin;
  for (Var var : vars(rest)) {
    if (occurrences_[Lit::of(var, true)] + occurrences_[Lit::of(var, false)] == 0) {
      free_.push_back(var);
      continue;
    }
    vars_[end++] = var;
    if (parents_[var] == var) {
      parents_[var] = Var(parts.size() - first);
      parts.emplace_back();
    } else {
      parents_[var] = parents_[parents_[var]];
    }
    Component& part = parts[first + parents_[var]];
    ++part.vars.end;
    part.counted += roles_[var] == Role::counted;
  }
  rest.vars.end = end;
  top_ = {rest.vars.end, rest.pairs.end, rest.clauses.end};

  const std::span<Component> found = std::span(parts).subspan(first);
  if (found.size() == 1) {
    rest.counted = found[0].counted;
    found[0] = rest;
  } else if (found.size() > 1) {
    distribute(rest, found);
    std::ranges::sort(found, {},
                      [](const Component& c) { return std::pair(c.vars.size(), c.vars.begin); });
  }
}

// Sorts the lists of `rest` by part, stably. Each part arrives knowing its number of variables.
void Components::distribute(const Component& rest, std::span<Component> parts) {
  const auto part_of = [&](Var var) -> Component& { return parts[parents_[var]]; };
  for (Pair pair : pairs(rest)) ++part_of(pair.first.var()).pairs.end;
  for (size_t at = 0; at < rest.clauses.size(); ++at) ++part_of(anchors_[at]).clauses.end;
  for (auto list : {&Component::vars, &Component::pairs, &Component::clauses}) {
    size_t begin = (rest.*list).begin;
    for (Component& part : parts) {
      const size_t size = (part.*list).end;
      part.*list = {begin, begin};
      begin += size;
    }
  }
  spare_.assign(vars(rest).begin(), vars(rest).end());
  for (Var var : spare_) vars_[part_of(var).vars.end++] = var;
  spare_pairs_.assign(pairs(rest).begin(), pairs(rest).end());
  for (Pair pair : spare_pairs_) pairs_[part_of(pair.first.var()).pairs.end++] = pair;
  spare_.assign(entries(rest).begin(), entries(rest).end());
  for (size_t at = 0; at < spare_.size(); ++at)
    entries_[part_of(anchors_[at]).clauses.end++] = spare_[at];
  control_.spend((rest.vars.size() + rest.pairs.size() + rest.clauses.size()) / 2);
}

}  // namespace loenda
