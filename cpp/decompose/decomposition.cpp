#include "decompose/decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace loenda {

// The decomposition only guides the search, so a very long clause can stand as a mere chain.
Graph primal_graph(const Formula& formula, Control& control) {
  constexpr size_t longest_clique = 300;
  std::vector<std::vector<const Clause*>> occurrences(formula.num_vars());
  for (const Clause& clause : formula.clauses)
    for (Lit lit : clause) occurrences[lit.var()].push_back(&clause);
  Graph graph(formula.num_vars());
  std::vector<Var> seen_from(formula.num_vars(), no_var);
  size_t edges = 0;
  for (Var var = 0; var < formula.num_vars(); ++var) {
    seen_from[var] = var;
    for (const Clause* clause : occurrences[var]) {
      std::span<const Lit> near = *clause;
      if (near.size() > longest_clique) {
        const auto self = std::ranges::lower_bound(near, var, {}, &Lit::var);
        near = {self - (self != near.begin()), self + 1 + (self + 1 != near.end())};
      }
      control.spend(near.size());
      for (Lit lit : near)
        if (std::exchange(seen_from[lit.var()], var) != var) graph[var].push_back(lit.var());
    }
    control.require_memory(8 * (edges += graph[var].size()));
  }
  return graph;
}

size_t bytes_of(const Graph& graph) {
  size_t bytes = 100 * graph.size();  // with what an algorithm keeps for each vertex
  for (const auto& neighbours : graph) bytes += sizeof(Var) * neighbours.capacity();
  return bytes;
}

// Finds the tree and the sizes of the bags without forming them, in nearly linear time: a vertex
// lies in the bags on the paths from its earlier neighbours up to itself. Adding 1 at each of those
// neighbours, taken in postorder, and -1 where two successive paths meet, makes each size a sum
// over a subtree (Gilbert, Ng and Peyton).
Decomposition::Decomposition(const Graph& graph, std::vector<Var> elimination_order,
                             Control& control, Domains domains)
    : order(std::move(elimination_order)), parent(graph.size(), no_var), sizes(graph.size()) {
  const size_t n = graph.size();
  std::vector<Var> place(n), top(n);
  const auto find = [&](Var v) {
    while (top[v] != v) v = top[v] = top[top[v]];
    return v;
  };
  for (Var at = 0; at < n; ++at) place[order[at]] = at;
  std::iota(top.begin(), top.end(), 0);
  for (Var v : order) {
    control.spend(4 * graph[v].size());
    for (Var u : graph[v])
      if (place[u] < place[v] && (u = find(u)) != v) parent[u] = top[u] = v;
  }

  // A postorder is an equivalent elimination order, and it keeps each subtree together.
  std::vector<Var> below(n, 1), end(n);
  for (Var v : order)
    if (parent[v] != no_var) below[parent[v]] += below[v];
  Var roots_end = Var(n);
  for (Var v : std::vector(order.rbegin(), order.rend())) {
    Var& free_end = parent[v] == no_var ? roots_end : end[parent[v]];
    order[place[v] = end[v] = free_end - 1] = v;
    free_end -= below[v];
  }

  std::vector<Var> previous(n, no_var);
  std::vector<double> bits(n), own(n, 1);  // of each bag's rows, and of each vertex's values
  std::ranges::transform(domains, own.begin(), [](double size) { return std::log2(size); });
  std::iota(top.begin(), top.end(), 0);
  for (Var v : order) {
    const auto reach = [&](Var u) {
      ++sizes[v], bits[v] += own[u];
      if (previous[u] != no_var) {
        const Var meeting = find(previous[u]);
        --sizes[meeting], bits[meeting] -= own[u];
      }
      previous[u] = v;
    };
    reach(v);
    for (Var u : graph[v])
      if (place[u] > place[v]) reach(u);
    if (parent[v] == no_var) continue;
    sizes[parent[v]] += sizes[v] - 1;
    bits[parent[v]] += bits[v] - own[v];
    top[v] = parent[v];
  }

  for (uint32_t size : sizes) width = std::max(width, size - 1);
  if (n == 0) return;
  const double most = std::ranges::max(bits) - 1;
  double sum = 0;
  for (double length : bits) sum += std::exp2(length - most);
  cost = most + std::log2(sum);
}

// A bag is the vertex, its later neighbours and the later members of its children's bags.
void Decomposition::form_bags(const Graph& graph, Control& control) {
  control.require_memory(5 * std::reduce(sizes.begin(), sizes.end(), size_t(0)) + bytes_of(graph));
  bags.assign(graph.size(), {});
  std::vector<std::vector<Var>> children(graph.size());
  std::vector<Var> seen_from(graph.size(), no_var);
  std::vector<uint8_t> gone(graph.size());
  for (Var v : order) {
    const auto include = [&](std::span<const Var> vertices) {
      control.spend(vertices.size() / 2);
      for (Var u : vertices)
        if (!gone[u] && std::exchange(seen_from[u], v) != v) bags[v].push_back(u);
    };
    bags[v].reserve(sizes[v]);
    include({&v, 1});
    include(graph[v]);
    for (Var child : children[v]) include(bags[child]);
    gone[v] = true;
    if (parent[v] != no_var) children[parent[v]].push_back(v);
  }
}

bool Decomposition::covers(const Graph& graph) const {
  const auto holds = [&](Var bag, Var var) { return std::ranges::count(bags[bag], var) == 1; };
  for (Var v = 0; v < graph.size() && width < widest_with_bags; ++v) {
    for (Var u : graph[v])
      if (!holds(v, u) && !holds(u, v)) return false;
    for (Var u : bags[v])
      if (u != v && (parent[v] == no_var || !holds(parent[v], u))) return false;
  }
  return true;
}

Decomposition quick_decomposition(const Graph& graph, uint64_t limit, Control& control,
                                  Domains domains) {
  const Control::Hold hold(control, bytes_of(graph));
  return {graph, min_fill(graph, {}, nullptr, limit, control, domains), control, domains};
}

// A strip suits the search less than a tree. So it must be clearly better, in its rows and in the
// memory that they take, and within the reach of tables. Trying is linear, so no budget is charged.
static void try_strips(const Graph& graph, Decomposition& best, Control& control, Domains domains) {
  Control free({}, control.memory);
  const auto rank = [](const Decomposition& x) { return x.cost + x.width / 3.0; };
  const double tree_cost = best.cost, tree_rank = rank(best);
  const auto cross = [&](const Graph& core, const std::vector<Var>& gone) {
    std::vector<uint8_t> is_gone(graph.size());
    for (Var v : gone) is_gone[v] = true;
    for (double pull : {0.5, 2.0, 8.0}) {
      std::vector<Var> order = gone;
      for (Var v : strip_order(core, pull, free))
        if (!is_gone[v]) order.push_back(v);
      Decomposition strip(graph, std::move(order), free, domains);
      control.hasten(100 * graph.size());
      if (strip.cost > 2 * best.cost) break;
      const bool is_small = strip.cost < Decomposition::small_cost;
      if (strip.cost < tree_cost && (is_small || strip.width < control.parameters.dense_width) &&
          rank(strip) < std::min(rank(best), tree_rank - (is_small ? 1 : 2)))
        best = std::move(strip);
    }
  };
  cross(graph, {});
  // What hangs on the graph, such as a variable for each edge of a lattice, misleads the front.
  if (best.width < Decomposition::widest_with_bags && std::exp2(best.cost) > 1000.0 * graph.size())
    for_cores(graph, cross, free);
}

Decomposition find_decomposition(const Graph& graph, uint64_t budget, uint64_t seed,
                                 Control& control, Domains domains) {
  const uint64_t start = control.steps(), limit = control.after(budget);
  std::mt19937 random(uint32_t(seed + graph.size()));
  const auto attempt = [&](const std::vector<uint32_t>& stages) {
    return Decomposition(graph, min_fill(graph, stages, &random, limit, control, domains), control,
                         domains);
  };
  Decomposition best = quick_decomposition(graph, limit, control, domains);
  const Control::Hold hold(control, 2 * bytes_of(graph));  // the graph, and a part to dissect
  // More tries are pointless once they have cost more than the search that they could shorten.
  int tries = 1;
  const auto draw = [&](uint64_t until) {
    for (; control.steps() < until && double(control.steps() - start + 1) < std::exp2(best.cost);
         ++tries) {
      const bool dissected = tries % 2 && control.parameters.dissection;
      Decomposition next = attempt(dissected ? dissect(graph, best.width, random, limit, control)
                                             : std::vector<uint32_t>());
      if (next.cost < best.cost) best = std::move(next);
    }
  };
  const Parameters& parameters = control.parameters;
  draw(limit - (domains.empty() ? (limit - start) / 100 * parameters.annealing : 0));
  // Dense tables anneal their own tree, by the sizes of the domains.
  if (best.width <= parameters.refined_width && domains.empty() && parameters.annealing) {
    const double left = double(limit - std::min(limit, control.steps()));
    const auto worth = uint64_t(std::min(left, std::exp2(best.cost - 2)));
    if (auto next = anneal(graph, best, worth, random, control); next && next->cost < best.cost)
      best = std::move(*next);
  }
  draw(limit);
  if (best.width <= parameters.refined_width && parameters.dissection)
    try_strips(graph, best, control, domains);
  return best;
}

}  // namespace loenda
