// Joins as the nodes of a circuit.
#include <utility>

#include "join/join.hpp"

namespace loenda {

// Each of the `count` sums becomes a node, with a branch for each row that adds up to it.
Numbers Joiner::record_sums(Var var, const Relation& whole, const Large<uint32_t>& sums,
                            size_t count) {
  const bool counted = var != no_var && schema_.formula.roles[var] == Role::counted;
  const size_t more_bytes = 56 * sums.size();
  require(whole, more_bytes);
  Numbers nodes(1, count);
  std::vector<uint32_t> last(count, Numbering::none), earlier;
  for (uint32_t sum : sums) earlier.push_back(std::exchange(last[sum], uint32_t(earlier.size())));
  std::vector<Dnnf::Branch> branches;  // they keep their room from node to node
  for (uint32_t sum = 0; sum < count; ++sum) {
    if (sum % 64 == 0) require(whole, more_bytes);
    if (!counted && earlier[last[sum]] == Numbering::none) {  // it keeps its one node
      nodes.push(whole.values[whole.rows[last[sum]].value]);
      continue;
    }
    size_t size = 0;
    for (uint32_t at = last[sum]; at != Numbering::none; at = earlier[at]) {
      control_.spend(2);
      const Row& row = whole.rows[at];
      const int32_t child = whole.values[row.value].node();
      Dnnf::Branch& branch = size < branches.size() ? branches[size] : branches.emplace_back();
      branch.children.assign(child != Dnnf::always, child);
      branch.literals.clear();
      if (counted)
        branch.literals.push_back(
            Lit::of(schema_.formula.origin[var], row.bits & bit_[var]).dimacs());
      ++size;
    }
    nodes.push_node(dnnf_->any_of({branches.data(), size}));
  }
  return nodes;
}

int64_t Joins::record_root(bool has_models) {
  dnnf_->open_node();
  if (has_models) {
    Dnnf::Branch& branch = dnnf_->open_branch();
    for (Lit lit : schema_.formula.fixed) branch.literals.push_back(lit.dimacs());
    for (Var var : schema_.formula.free) branch.free.push_back(int32_t(var + 1));
    for (int32_t child : roots_) dnnf_->add_child(child);
  }
  return dnnf_->close_node();
}

}  // namespace loenda
