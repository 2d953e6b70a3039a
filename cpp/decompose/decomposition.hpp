// Tree decompositions of the primal graph, in which variables are joined if they share a clause.
#pragma once

#include <optional>
#include <random>

#include "base/formula.hpp"

namespace loenda {

using Graph = std::vector<std::vector<Var>>;
Graph primal_graph(const Formula& formula, Control& control);
size_t bytes_of(const Graph& graph);
// How many values each vertex has. Empty if all have two.
using Domains = std::span<const uint32_t>;

// The decomposition that results from eliminating the vertices in some order, each time joining
// the neighbours of the one that goes. A vertex's bag is itself and those neighbours.
struct Decomposition {
  std::vector<Var> order;
  std::vector<Var> parent;      // the neighbour that goes next, or no_var
  std::vector<uint32_t> sizes;  // of the bags, by vertex
  uint32_t width = 0;
  double cost = 0;  // the binary logarithm of the rows that the bags have together
  static constexpr double small_cost = 27;          // below it, joins are sure to finish soon
  static constexpr uint32_t widest_with_bags = 64;  // a row of joins is one word

  // Empty until form_bags(): comparing decompositions needs only the sizes.
  std::vector<std::vector<Var>> bags;

  Decomposition(const Graph& graph, std::vector<Var> order, Control& control, Domains domains = {});
  void form_bags(const Graph& graph, Control& control);
  // Whether each edge lies in a bag, and each bag but for its own vertex in that of its parent.
  bool covers(const Graph& graph) const;
};

// An elimination order by the min-fill rule, varied by `random` unless it is null. Vertices of a
// lower stage go first; `stages` may be empty. What is left when the step count reaches `limit`
// goes by degree.
std::vector<Var> min_fill(Graph graph, const std::vector<uint32_t>& stages, std::mt19937* random,
                          uint64_t limit, Control& control, Domains domains = {});

// An elimination order that goes from one end of the graph to the other. The greater `pull`
// is, the less any part of the front may run ahead.
std::vector<Var> strip_order(const Graph& graph, double pull, Control& control);

// Visits ever smaller cores of the graph: what is left when the vertices of little fill are `gone`,
// in that order. Those have no neighbours in the core.
using VisitCore = std::function<void(const Graph& core, const std::vector<Var>& gone)>;
void for_cores(const Graph& graph, const VisitCore& visit, Control& control);

// Stages for min_fill that put separators of at most `width` vertices last.
std::vector<uint32_t> dissect(const Graph& graph, uint32_t width, std::mt19937& random,
                              uint64_t limit, Control& control);

// A decomposition that local changes lead to from `start`. It is mostly cheaper. There is none if
// the graph is too large for the budget or the memory.
std::optional<Decomposition> anneal(const Graph& graph, const Decomposition& start, uint64_t budget,
                                    std::mt19937& random, Control& control);

// One run of min_fill, without randomness.
Decomposition quick_decomposition(const Graph& graph, uint64_t limit, Control& control,
                                  Domains domains = {});

// The cheapest decomposition that turns up within the budget.
Decomposition find_decomposition(const Graph& graph, uint64_t budget, uint64_t seed,
                                 Control& control, Domains domains = {});

// How far each vertex is from the middle of the decomposition.
std::vector<uint32_t> depths(const Decomposition& decomposition, Control& control);

}  // namespace loenda
