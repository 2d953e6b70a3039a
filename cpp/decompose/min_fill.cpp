// Greedy elimination: next goes the vertex whose neighbours lack the fewest edges among
// themselves. That number, its fill, is kept up to date edge by edge. With domains, an edge counts
// as the product of the sizes of its ends.
#include <algorithm>
#include <cmath>
#include <utility>

#include "base/heap.hpp"
#include "decompose/decomposition.hpp"

namespace loenda {
namespace {

class MinFill {
 public:
  MinFill(Graph graph, const std::vector<uint32_t>& stages, std::mt19937* random, Control& control,
          Domains domains)
      : graph_(std::move(graph)),
        stages_(stages),
        weights_(graph_.size(), 1),
        control_(control),
        bytes_(bytes_of(graph_)),
        vertices_(graph_.size()),
        stamps_(graph_.size()),
        scores_(graph_.size()),
        queue_(scores_) {
    // Half of the random tries take the sizes' logarithms, which suit wide graphs better.
    const bool in_bits = !domains.empty() && random && (*random)() % 2;
    std::ranges::transform(domains, weights_.begin(), [&](uint32_t size) {
      return in_bits ? uint32_t(std::lround(4 * std::log2(size))) : std::min(size, 1000u);
    });
    for (Var v = 0; v < graph_.size(); ++v) {
      vertices_[v].degree = int64_t(graph_[v].size());
      for (Var u : graph_[v]) vertices_[v].mass += weights_[u];
      vertices_[v].luck = double(v) / double(graph_.size());
    }
    if (!random) return;
    const auto uniform = [&] { return double((*random)()) / 0x1p32; };
    per_degree_ = uniform() < 0.5;
    const double noise = uniform() < 0.3 ? 0 : uniform() / 3;
    for (Vertex& vertex : vertices_) {
      vertex.luck = uniform();
      vertex.scale = 1 + noise * uniform();
    }
  }

  std::vector<Var> run(uint64_t limit) {
    start(limit);
    std::vector<Var> order, rest;
    while (!queue_.empty() && control_.steps() < limit)
      eliminate(order.emplace_back(queue_.pop()), limit);
    while (!queue_.empty()) rest.push_back(queue_.pop());
    std::ranges::stable_sort(rest, {},
                             [&](Var v) { return std::pair(stage(v), vertices_[v].degree); });
    order.insert(order.end(), rest.begin(), rest.end());
    return order;
  }

  void peel(const VisitCore& visit) {
    start(unlimited);
    std::vector<Var> gone;
    for (int64_t most_fill : {0, 1, 3}) {
      const size_t before = gone.size();
      while (!queue_.empty()) {
        const Var v = queue_.pop();
        if (vertices_[v].fill > most_fill) {
          queue_.insert(v);
          break;
        }
        eliminate(gone.emplace_back(v), unlimited);
        graph_[v].clear();
        vertices_[v].degree = 0;
      }
      if (gone.size() == before) continue;
      for (Var v = 0; v < graph_.size(); ++v) neighbours(v);
      visit(graph_, gone);
    }
  }

 private:
  struct Vertex {
    int64_t degree = 0, mass = 0, fill = 0;  // the mass is the weight of the neighbours
    double luck = 0, scale = 1;
    bool gone = false, changed = false;
  };

  uint32_t stage(Var v) const { return stages_.empty() ? 0 : stages_[v]; }

  // Eliminated vertices leave a list only when it is next read, which spares the hubs.
  const std::vector<Var>& neighbours(Var v) {
    control_.spend(1 + graph_[v].size() / 4);
    if (std::ssize(graph_[v]) != vertices_[v].degree)
      std::erase_if(graph_[v], [&](Var u) { return vertices_[u].gone; });
    return graph_[v];
  }
  void mark_neighbours(Var v) {
    ++stamp_;
    for (Var u : neighbours(v)) stamps_[u] = stamp_;
  }

  void start(uint64_t limit) {
    count_fill(limit);
    for (Var v = 0; v < graph_.size(); ++v) {
      rescore(v);
      queue_.insert(v);
    }
  }

  void count_fill(uint64_t limit) {
    std::vector<int64_t> corners(graph_.size());  // each triangle at a vertex, twice
    for (Var a = 0; a < graph_.size() && control_.steps() < limit; ++a) {
      mark_neighbours(a);
      for (Var b : graph_[a]) {
        if (std::pair(vertices_[b].degree, b) > std::pair(vertices_[a].degree, a)) continue;
        int64_t common = 0;
        for (Var c : neighbours(b)) common += (stamps_[c] == stamp_) * weights_[c];
        corners[a] += common * weights_[b];
        corners[b] += common * weights_[a];
      }
    }
    for (Var v = 0; v < graph_.size(); ++v) {
      int64_t pairs = 0;
      for (Var u : graph_[v]) pairs += weights_[u] * (vertices_[v].mass - weights_[u]);
      vertices_[v].fill = (pairs - corners[v]) / 2;
    }
  }

  void rescore(Var v) {
    const Vertex& vertex = vertices_[v];
    const double fill = double(vertex.fill) * vertex.scale + vertex.luck;
    scores_[v] = -(per_degree_ ? fill / double(vertex.mass + 1) : fill) - 1e10 * stage(v);
    queue_.changed(v);
  }
  void change_fill(Var v, int64_t by) {
    vertices_[v].fill += by;
    if (!std::exchange(vertices_[v].changed, true)) changed_.push_back(v);
  }

  // Adds the edge, given that the neighbours of `a` are marked.
  void join(Var a, Var b) {
    const int64_t edge = int64_t(weights_[a]) * weights_[b];
    int64_t common = 0;
    uint64_t visits = 0;
    for (Var c : neighbours(b)) {
      if (stamps_[c] != stamp_) continue;
      ++visits, common += weights_[c];
      change_fill(c, -edge);
    }
    control_.spend(visits);
    for (const auto& [end, other] : {std::pair(a, b), std::pair(b, a)}) {
      change_fill(end, weights_[other] * (vertices_[end].mass - common));
      ++vertices_[end].degree, vertices_[end].mass += weights_[other];
    }
    control_.require_memory(bytes_ += 4 * sizeof(Var));  // lists grow by doubling
    graph_[a].push_back(b);
    graph_[b].push_back(a);
    stamps_[b] = stamp_;
  }

  void eliminate(Var v, uint64_t limit) {
    const std::vector<Var>& around = neighbours(v);
    for (size_t i = 0; i < around.size() && vertices_[v].fill > 0 && control_.steps() < limit;
         ++i) {
      mark_neighbours(around[i]);
      for (size_t j = i + 1; j < around.size(); ++j)
        if (stamps_[around[j]] != stamp_) join(around[i], around[j]);
    }
    vertices_[v].gone = true;
    for (Var u : around) {
      --vertices_[u].degree, vertices_[u].mass -= weights_[v];
      change_fill(u, weights_[v] * (vertices_[v].mass - weights_[u] - vertices_[u].mass));
    }
    control_.spend(5 * changed_.size());
    for (Var u : changed_) {
      vertices_[u].changed = false;
      rescore(u);
    }
    changed_.clear();
  }

  Graph graph_;
  const std::vector<uint32_t>& stages_;
  std::vector<uint32_t> weights_;
  Control& control_;
  size_t bytes_;
  bool per_degree_ = false;
  std::vector<Vertex> vertices_;
  std::vector<uint64_t> stamps_;
  uint64_t stamp_ = 0;
  std::vector<Var> changed_;
  std::vector<double> scores_;
  Heap queue_;
};

}  // namespace

std::vector<Var> min_fill(Graph graph, const std::vector<uint32_t>& stages, std::mt19937* random,
                          uint64_t limit, Control& control, Domains domains) {
  return MinFill(std::move(graph), stages, random, control, domains).run(limit);
}

void for_cores(const Graph& graph, const VisitCore& visit, Control& control) {
  MinFill(graph, {}, nullptr, control, {}).peel(visit);
}

}  // namespace loenda
