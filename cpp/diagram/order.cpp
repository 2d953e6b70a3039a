#include "diagram/order.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

namespace loenda {
namespace {

// The inputs, as a depth-first walk meets them. Of a gate's operands it takes the one with the
// least share of inputs that are still to be placed, and of those the smallest. So what has been
// begun is finished soon, and the diagram need not remember it for long.
class Walk {
 public:
  Walk(const Netlist& netlist, Control& control)
      : netlist_(netlist),
        control_(control),
        supports_((netlist.num_inputs + 31) / 32),
        all_(netlist.size()) {
    for (Var word = 0; word < supports_.size(); ++word) {
      std::vector<uint32_t>& bits = supports_[word];
      bits.resize(netlist.size());
      for (Var node = 0; node < netlist.size(); ++node) {
        control_.spend(1 + netlist.operands[node].size() / 8);
        uint32_t below = netlist.is_input(node) && node / 32 == word ? 1u << node % 32 : 0;
        for (Lit lit : netlist.operands[node]) below |= bits[lit.var()];
        all_[node] += std::popcount(bits[node] = below);
      }
    }
    unplaced_ = all_;
  }

  std::vector<Var> run() {
    std::vector<Var> inputs;
    for (std::vector<Var> path{netlist_.root.var()}; !path.empty();) {
      const Var node = path.back();
      if (unplaced_[node] == 0) path.pop_back();
      else if (netlist_.is_input(node)) inputs.push_back(node), place(node);
      else path.push_back(best_operand(node));
    }
    return inputs;
  }

 private:
  void place(Var input) {
    control_.spend(1 + netlist_.size() / 16);
    const std::vector<uint32_t>& bits = supports_[input / 32];
    for (size_t at = 0; at < bits.size(); ++at) unplaced_[at] -= bits[at] >> input % 32 & 1;
  }

  Var best_operand(Var gate) {
    control_.spend(1 + netlist_.operands[gate].size() / 4);
    const auto rank = [&](Lit lit) {
      const uint32_t all = all_[lit.var()], unplaced = unplaced_[lit.var()];
      return std::pair(unplaced ? float(unplaced) / float(all) : 2, all);
    };
    return std::ranges::min(netlist_.operands[gate], {}, rank).var();
  }

  const Netlist& netlist_;
  Control& control_;
  std::vector<std::vector<uint32_t>> supports_;  // for each 32 inputs, those below each node
  std::vector<uint32_t> all_, unplaced_;         // how many inputs are below each node
};

}  // namespace

// A gate takes its operands from the bottom of the diagram upwards, so that each operation has to
// go through only the top of what there is. The root goes downwards instead, as the walk did, so
// that hidden inputs go early. It takes the operands that end at one level together.
Order order_of(const Netlist& given, Control& control) {
  Order order{Walk(given, control).run(), {}, 0, {}};
  Netlist netlist = given;
  const Var root = netlist.root.var();
  std::vector<uint32_t> tops(netlist.size());  // the first and the last level of each node's inputs
  for (uint32_t level = 0; level < netlist.num_inputs; ++level) tops[order.inputs[level]] = level;
  std::vector<uint32_t> bottoms = tops;
  const auto top = [&](Lit lit) { return tops[lit.var()]; };
  const auto bottom = [&](Lit lit) { return bottoms[lit.var()]; };
  for (Var gate = netlist.num_inputs; gate <= root; ++gate) {
    std::vector<Lit>& operands = netlist.operands[gate];
    control.spend(4 * operands.size());
    std::ranges::stable_sort(operands, std::greater(), top);
    tops[gate] = top(operands.back());
    bottoms[gate] = bottom(std::ranges::max(operands, {}, bottom));
  }
  std::vector<Lit> all = netlist.operands[root], parts;
  std::ranges::stable_sort(all, {}, bottom);
  for (auto start = all.begin(), end = start; start != all.end(); start = end) {
    end = std::find_if(start, all.end(), [&](Lit lit) { return bottom(lit) != bottom(*start); });
    parts.push_back(netlist.all_of({start, end}));
  }

  order.num_nodes = netlist.size();
  order.needed_until.resize(netlist.num_inputs);
  std::vector<uint8_t> seen(netlist.size());
  const auto is_new = [&](Var node) { return control.spend(2), !std::exchange(seen[node], true); };
  for (Lit part : parts) {
    netlist.walk(part.var(), is_new, [&](Var node) {
      for (Lit lit : netlist.operands[node]) order.steps.push_back({node, lit});
    });
    order.steps.push_back({root, part});
  }
  seen.assign(netlist.size(), false);
  for (uint32_t at = uint32_t(order.steps.size()); at-- > 0;)
    if (order.steps[at].gate == root)
      netlist.walk(order.steps[at].operand.var(), is_new, [&](Var node) {
        if (netlist.is_input(node)) order.needed_until[node] = at;
      });
  return order;
}

}  // namespace loenda
