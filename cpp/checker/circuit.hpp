// The circuit that a proof declares, and the two passes over it at the end of the file.
#pragma once

#include <optional>

#include "checker/numbers.hpp"

namespace checker {

struct Circuit {
  struct Node {
    const Step* step;
    uint64_t line;
  };

  Circuit(uint32_t variables, Limits& limits) : num_vars(variables), nodes(limits), gates(limits) {}

  bool is_node(Literal literal) const { return variable_of(literal) > num_vars; }
  uint32_t index_of(Literal node) const { return variable_of(node) - num_vars - 1; }

  uint32_t num_vars;
  Pages<Node> nodes;            // children before parents
  Map<int64_t, Literal> gates;  // by a clause's id, the gate node that names it
  Literal root = 0;             // 0 is the circuit without a model
};

// What both passes need to know in advance.
struct Survey {
  static constexpr uint32_t none = UINT32_MAX;
  Survey(const Circuit& circuit, Limits& limits);

  // For each node, the last one that has it as a child, or itself. The root has `none`.
  Vector<uint32_t> last_use;
  // The variables in the order of their first mention, and each one's place there or `none`.
  // That puts the variables below a node close together.
  Vector<uint32_t> order, place;
};

// The values of the nodes in one pass, each kept only until its last use.
template <class Value>
class Values {
 public:
  Values(const Circuit& circuit, const Survey& survey, Limits& limits)
      : circuit_(circuit), survey_(survey), slot_(limits), values_(limits), free_(limits) {}

  const Value& operator[](Literal node) const { return *values_[slot_[circuit_.index_of(node)]]; }

  // Gives each node in turn the value `evaluate(node)`.
  void compute(auto evaluate) {
    slot_.reserve(circuit_.nodes.size());
    for (uint32_t at = 0; at < circuit_.nodes.size(); ++at) {
      if (free_.empty()) {
        free_.push_back(values_.size());
        values_.emplace_back();
      }
      slot_.push_back(free_.back());
      free_.pop_back();
      values_[slot_[at]].emplace(evaluate(circuit_.nodes[at]));
      for (Literal child : circuit_.nodes[at].step->literals())
        if (circuit_.is_node(child)) release(circuit_.index_of(child), at);
      release(at, at);
    }
  }

 private:
  void release(uint32_t node, uint32_t now) {
    if (survey_.last_use[node] != now || !values_[slot_[node]]) return;
    values_[slot_[node]].reset();
    free_.push_back(slot_[node]);
  }

  const Circuit& circuit_;
  const Survey& survey_;
  Vector<uint32_t> slot_;
  Vector<std::optional<Value>> values_;
  Vector<uint32_t> free_;
};

// The weighted count over the shown variables. Refuses a node whose children share a variable.
mpq_class count(const Circuit&, const Survey&, const Roles&, const Weights&, Limits&);

// The lowest id of a clause that the root does not imply. Tautologies must be left out.
std::optional<int64_t> first_not_implied(const Circuit&, const Survey&, Vector<const Step*> clauses,
                                         Limits&);

}  // namespace checker
