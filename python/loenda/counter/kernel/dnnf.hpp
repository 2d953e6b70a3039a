// Records a search as a decision-DNNF, in the input's numbering.
//
// The output is a list of integers: nodes, children before parents, the root last. A node is its
// number of branches, then each branch as three lists, each led by its length: DIMACS literals
// (the decision first), free variables, and the numbers of child nodes.
#pragma once

#include "formula.hpp"

namespace loenda {

class Dnnf {
 public:
  struct Branch {
    std::vector<int32_t> literals, free, children;
  };

  void open_node() { open_.emplace_back(); }
  void abandon() { open_.clear(); }  // finished nodes stay, since the cache may name them
  Branch& open_branch() { return open_.back().emplace_back(); }
  void add_child(int64_t node) { open_.back().back().children.push_back(int32_t(node)); }

  // Returns the node's number.
  int64_t close_node() {
    output_.push_back(int32_t(open_.back().size()));
    for (const Branch& branch : open_.back()) {
      for (const auto* list : {&branch.literals, &branch.free, &branch.children}) {
        output_.push_back(int32_t(list->size()));
        output_.insert(output_.end(), list->begin(), list->end());
      }
    }
    open_.pop_back();
    if (nodes_ == INT32_MAX) throw OutOfMemory("the circuit has too many nodes");
    return nodes_++;
  }

  const std::vector<int32_t>& output() const { return output_; }
  // What the circuit will take once it is made of Python's objects.
  size_t bytes() const { return 24 * output_.size() + 300 * size_t(nodes_); }

 private:
  std::vector<std::vector<Branch>> open_;  // the nodes on the search path
  std::vector<int32_t> output_;
  int32_t nodes_ = 0;
};

}  // namespace loenda
