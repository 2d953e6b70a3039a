#include "diagram/modules.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace loenda {
namespace {

class Splitter {
 public:
  Splitter(Netlist netlist, std::span<const Role> roles, Control& control)
      : netlist_(std::move(netlist)), roles_(roles), control_(control) {}

  std::vector<Module> run(bool nested) {
    if (netlist_.root == no_lit) return {};
    // The root gets a gate of its own, whose operands are the constraints.
    netlist_.operands.push_back({netlist_.root});
    netlist_.root = Lit::of(netlist_.size() - 1, true);
    flatten();
    pair_twins();
    share_beginnings();
    part_root();
    if (nested) gather_private();
    find_modules();
    if (!nested) is_module_.assign(netlist_.size(), false);
    return cut();
  }

 private:
  std::vector<Lit>& operands(Var node) { return netlist_.operands[node]; }

  // A conjunction that only one other uses becomes a part of that.
  void flatten() {
    std::vector<Var> cone = netlist_.cone(control_);
    std::vector<uint32_t> uses(netlist_.size());
    for (Var node : cone)
      for (Lit lit : operands(node)) ++uses[lit.var()];
    std::ranges::reverse(cone);
    for (Var node : cone) {
      std::vector<Lit> rest = std::exchange(operands(node), {});
      for (std::ranges::reverse(rest); !rest.empty();) {
        control_.spend(1);
        const Lit lit = rest.back();
        rest.pop_back();
        if (!lit.positive() || netlist_.is_input(lit.var()) || uses[lit.var()] > 1) {
          operands(node).push_back(lit);
        } else {
          const std::vector<Lit> inner = std::exchange(operands(lit.var()), {});
          rest.insert(rest.end(), inner.rbegin(), inner.rend());
        }
      }
    }
  }

  // Literals that occur in just the same gates, whose negations occur nowhere, get a gate together.
  void pair_twins() {
    const std::vector<Var> cone = netlist_.cone(control_);
    ByLit<std::vector<Var>> users(netlist_.size());
    for (Var node : cone)
      for (Lit lit : operands(node)) users[lit].push_back(node);
    std::map<std::vector<Var>, std::vector<Lit>> twins;
    for (Var node : cone)
      for (Lit lit : {Lit::of(node, true), Lit::of(node, false)})
        if (users[lit].size() > 1 && users[~lit].empty()) {
          control_.spend(20 + users[lit].size());
          twins[users[lit]].push_back(lit);
        }
    std::vector<Lit> stand_in(netlist_.size(), no_lit);
    std::vector<uint8_t> goes(netlist_.size());
    for (const auto& [_, literals] : twins) {
      if (literals.size() == 1) continue;
      for (Lit lit : literals) goes[lit.var()] = lit != literals[0];
      stand_in[literals[0].var()] = netlist_.all_of(literals);
    }
    for (Var node : cone) {
      std::erase_if(operands(node), [&](Lit lit) { return goes[lit.var()]; });
      for (Lit& lit : operands(node))
        if (stand_in[lit.var()] != no_lit) lit = stand_in[lit.var()];
    }
  }

  // Each gate's operands are listed with the commonest first. Gates whose lists begin alike get a
  // gate for that beginning. A short one saves too little, and would restrict the order of the
  // inputs.
  void share_beginnings() {
    constexpr size_t shortest = 4;
    std::vector<Var> gates = netlist_.cone(control_);
    std::erase_if(
        gates, [&](Var node) { return operands(node).size() < 3 || node == netlist_.root.var(); });
    ByLit<uint32_t> uses(netlist_.size());
    for (Var gate : gates)
      for (Lit lit : operands(gate)) ++uses[lit];
    std::vector<std::pair<std::vector<Lit>, Var>> rows;
    for (Var gate : gates) {
      control_.spend(20 + 8 * operands(gate).size());
      std::ranges::sort(rows.emplace_back(operands(gate), gate).first, std::greater(),
                        [&](Lit lit) { return std::pair(uses[lit], lit); });
    }
    std::ranges::sort(rows);
    struct Group {
      size_t begin, end, length;  // its rows have so many operands in common
      Lit shared;                 // their gate, or none
    };
    for (std::vector<Group> groups{{0, rows.size(), 0, no_lit}}; !groups.empty();) {
      const Group group = groups.back();
      const auto [begin, end, length, shared] = group;
      groups.pop_back();
      const auto with_shared = [&](const std::vector<Lit>& row, size_t last) {
        std::vector<Lit> literals(row.begin() + group.length, row.begin() + last);
        if (group.shared != no_lit) literals.push_back(group.shared);
        return literals;
      };
      const size_t least = std::max(length + 1, shortest);
      for (size_t first = begin, next; first < end; first = next) {
        const auto& [row, gate] = rows[first];
        size_t common = row.size();
        for (next = first + 1; next < end; ++next) {
          const auto own = std::span(row).subspan(length);
          const auto other = std::span(rows[next].first).subspan(length);
          const size_t equal = std::ranges::mismatch(own, other).in1 - own.begin();
          control_.spend(1 + equal / 4);
          if (length + equal < least) break;
          common = std::min(common, length + equal);
        }
        if (next > first + 1)
          groups.push_back({first, next, common, netlist_.all_of(with_shared(row, common))});
        else if (shared != no_lit) operands(gate) = with_shared(row, row.size());
      }
    }
  }

  // The root's operands become one gate for each group of constraints that hang together.
  void part_root() {
    const Var root = netlist_.root.var();
    std::vector<Var> leader(netlist_.size());
    std::iota(leader.begin(), leader.end(), 0);
    const auto find = [&](Var node) {
      while (leader[node] != node) node = leader[node] = leader[leader[node]];
      return node;
    };
    for (Var node : netlist_.cone(control_))
      for (Lit lit : operands(node))
        if (node != root) leader[find(lit.var())] = find(node);
    std::map<Var, std::vector<Lit>> parts;
    for (Lit lit : std::exchange(operands(root), {})) parts[find(lit.var())].push_back(lit);
    for (auto& [_, part] : parts) {
      netlist_.operands.push_back(std::move(part));
      operands(root).push_back(Lit::of(netlist_.size() - 1, true));
    }
  }

  // The times at which a walk is at a node, and at the nodes below it (Dutuit and Rauzy).
  struct Span {
    uint32_t first = UINT32_MAX, last = 0;
    bool has_hidden = false;
    void add(const Span& other) {
      first = std::min(first, other.first), last = std::max(last, other.last);
      has_hidden |= other.has_hidden;
    }
    // Whether its nodes were met only within the other span.
    bool is_private_to(const Span& other) const {
      return !has_hidden && first > other.first && last < other.last;
    }
  };

  void find_modules() {
    stay_.assign(netlist_.size(), {});
    reach_.assign(netlist_.size(), {});
    is_module_.assign(netlist_.size(), false);
    cone_.clear();
    uint32_t time = 0;
    const auto arrive = [&](Var node) {
      control_.spend(2);
      const bool is_new = reach_[node].last == 0;
      ++time;
      reach_[node].add({time, time, netlist_.is_input(node) && roles_[node] != Role::counted});
      return is_new;
    };
    netlist_.walk(netlist_.root.var(), arrive, [&](Var node) {
      stay_[node] = {reach_[node].first, ++time};
      cone_.push_back(node);
    });
    for (Var node : cone_) {
      Span below;
      for (Lit lit : operands(node)) below.add(reach_[lit.var()]);
      is_module_[node] = !netlist_.is_input(node) && below.is_private_to(stay_[node]);
      reach_[node].add(below);
    }
  }

  // Those operands of a gate that share nothing with the rest get gates that will be modules.
  void gather_private() {
    find_modules();
    for (Var node : cone_) {
      if (node == netlist_.root.var() || operands(node).size() < 3) continue;
      control_.spend(8 * operands(node).size());
      std::vector<Lit> own, shared, tied;
      for (Lit lit : operands(node)) {
        const bool is_alone = (netlist_.is_input(lit.var()) || is_module_[lit.var()]) &&
                              reach_[lit.var()].is_private_to(stay_[node]) &&
                              reach_[lit.var()].last < stay_[lit.var()].last;
        (is_alone ? own : tied).push_back(lit);
      }
      std::ranges::stable_sort(tied, {}, [&](Lit lit) { return reach_[lit.var()].first; });
      for (auto start = tied.begin(), end = start; start != tied.end(); start = end) {
        Span span;
        do span.add(reach_[end->var()]);
        while (++end != tied.end() && reach_[end->var()].first <= span.last);
        if (span.is_private_to(stay_[node])) own.push_back(netlist_.all_of({start, end}));
        else shared.insert(shared.end(), start, end);
      }
      if (own.empty() || (own.size() == 1 && shared.empty())) continue;
      if (shared.empty()) shared = std::move(own);
      else shared.push_back(netlist_.all_of(std::move(own)));
      operands(node) = std::move(shared);
    }
  }

  std::vector<Module> cut() {
    const Var root = netlist_.root.var();
    std::vector<uint8_t> is_factor(netlist_.size()), seen(netlist_.size());
    for (Lit lit : operands(root)) {
      is_module_[lit.var()] = is_factor[lit.var()] = true;
      // As a module, a factor's only operand would be worked out for both of its values.
      if (operands(lit.var()).size() == 1) is_module_[operands(lit.var())[0].var()] = false;
    }
    std::vector<Module> modules;
    std::vector<uint32_t> numbers(netlist_.size()), local(netlist_.size());
    for (Var top : cone_) {
      if (!is_module_[top] || top == root) continue;
      Module module;
      std::vector<Var> gates;
      const auto arrive = [&](Var node) {
        control_.spend(3);
        if (node == top) return true;
        if (std::exchange(seen[node], true)) return false;
        if (!netlist_.is_input(node) && !is_module_[node]) return true;
        local[node] = uint32_t(module.inputs.size());
        using enum Module::Input::Kind;
        if (is_module_[node]) module.inputs.push_back({inner, numbers[node]});
        else module.inputs.push_back({roles_[node] == Role::counted ? counted : hidden, node});
        return false;
      };
      netlist_.walk(top, arrive, [&](Var node) { gates.push_back(node); });
      module.netlist = Netlist(Var(module.inputs.size()));
      for (Var gate : gates) {
        for (Lit& lit : operands(gate)) lit = Lit::of(local[lit.var()], lit.positive());
        local[gate] = module.netlist.size();
        module.netlist.operands.push_back(std::move(operands(gate)));
      }
      module.netlist.root = Lit::of(local[top], true);
      module.is_factor = is_factor[top];
      numbers[top] = uint32_t(modules.size());
      modules.push_back(std::move(module));
    }
    return modules;
  }

  Netlist netlist_;
  const std::span<const Role> roles_;
  Control& control_;
  std::vector<Var> cone_;
  std::vector<Span> stay_, reach_;  // of the first visit; of all visits to the node and below it
  std::vector<uint8_t> is_module_;
};

}  // namespace

std::vector<Module> modules_of(Netlist netlist, std::span<const Role> roles, bool nested,
                               Control& control) {
  return Splitter(std::move(netlist), roles, control).run(nested);
}

}  // namespace loenda
