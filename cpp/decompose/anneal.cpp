// Improves a decomposition by simulated annealing, after Kalachev, Panteleev and Yung.
//
// Cliques that cover the graph's edges are the leaves of a binary tree. A node's border holds the
// vertices that occur both below it and elsewhere, and its bag is the union of its children's
// borders. A rotation changes one border and two bags, so it takes a few operations on sets.
#include <algorithm>
#include <array>
#include <utility>

#include "base/bits.hpp"
#include "decompose/decomposition.hpp"

namespace loenda {
namespace {

// Sets of vertices, with a bit for each.
class Sets {
 public:
  explicit Sets(size_t vertices) : words_((vertices + 63) / 64) {}

  size_t words() const { return words_; }
  size_t size() const { return bits_.size() / words_; }
  void resize(size_t sets) { bits_.resize(sets * words_); }
  uint64_t* operator[](size_t set) { return &bits_[set * words_]; }

  void insert(size_t set, Var v) { (*this)[set][v / 64] |= bit_at(v % 64); }
  void for_members(size_t set, auto visit) {
    for (size_t at = 0; at < words_; ++at)
      for_bits((*this)[set][at], [&](size_t bit) { visit(Var(64 * at + bit)); });
  }
  Var first_common(const uint64_t* a, const uint64_t* b) const {
    for (size_t at = 0; at < words_; ++at)
      if (const uint64_t both = a[at] & b[at]) return Var(64 * at + std::countr_zero(both));
    return no_var;
  }
  int size_of_union(size_t a, size_t b) {
    int size = 0;
    for (size_t at = 0; at < words_; ++at) size += std::popcount((*this)[a][at] | (*this)[b][at]);
    return size;
  }

 private:
  size_t words_;
  std::vector<uint64_t> bits_;
};

// Maximal cliques that cover all edges, found greedily. It gives up at `most` of them.
Sets cover(const Graph& graph, const std::vector<Var>& order, size_t most, Control& control) {
  Sets near(graph.size()), cliques(graph.size());
  const size_t words = near.words();
  near.resize(graph.size());
  for (Var v = 0; v < graph.size(); ++v)
    for (Var u : graph[v]) near.insert(v, u);
  Sets uncovered = near;
  std::vector<uint64_t> fitting(words);
  for (Var v : order) {
    while (cliques.size() < most && near.first_common(near[v], uncovered[v]) != no_var) {
      const size_t clique = cliques.size();
      cliques.resize(clique + 1);
      std::ranges::fill(fitting, ~uint64_t(0));
      for (Var next = v; next != no_var;) {
        control.spend(2 + words / 4);
        cliques.insert(clique, next);
        for (size_t at = 0; at < words; ++at) fitting[at] &= near[next][at];
        next = near.first_common(fitting.data(), uncovered[v]);
        if (next == no_var) next = near.first_common(fitting.data(), near[v]);
      }
      cliques.for_members(clique, [&](Var u) {
        for (size_t at = 0; at < words; ++at) uncovered[u][at] &= ~cliques[clique][at];
      });
    }
  }
  return cliques;
}

class CliqueTree {
 public:
  CliqueTree(Sets cliques, const Decomposition& start)
      : borders_(std::move(cliques)), leaves_(uint32_t(borders_.size())), nodes_(leaves_) {
    borders_.resize(2 * leaves_);
    gather(start);
    std::fill_n(borders_[root_], borders_.words(), 0);
    for (uint32_t at = uint32_t(nodes_.size()); at-- > leaves_;) {
      const auto [left, right] = nodes_[at].children;
      for (size_t word = 0; word < borders_.words(); ++word) {
        const uint64_t needed = borders_[at][word] | (borders_[left][word] & borders_[right][word]);
        borders_[left][word] &= needed, borders_[right][word] &= needed;
      }
      nodes_[at].bag = borders_.size_of_union(left, right);
    }
  }

  // Tries a rotation at each node. Each further rise of the rows by the factor `heat` is half as
  // likely to be accepted.
  LOENDA_COUNTS_BITS void sweep(double heat, uint64_t luck) {
    for (uint32_t at = leaves_; at < nodes_.size(); ++at) {
      luck = luck * 6364136223846793005u + 1442695040888963407u;  // Knuth's; the top bits are good
      const double tolerance = 1 + heat * (std::countl_zero(uint32_t(luck >> 30)) + 0.5);
      rotate(at, luck >> 63, luck >> 62 & 1, tolerance);
    }
  }

  // A vertex goes at the node whose border first lacks it.
  std::vector<Var> order(size_t vertices) {
    std::vector<Var> order;
    std::vector<uint8_t> seen(vertices);
    const auto note = [&](Var v) {
      if (!std::exchange(seen[v], true)) order.push_back(v);
    };
    std::vector<uint32_t> downwards{root_};
    for (size_t next = 0; next < downwards.size(); ++next) {
      const uint32_t at = downwards[next];
      borders_.for_members(at, note);
      if (at < leaves_) continue;
      for (uint32_t child : nodes_[at].children) downwards.push_back(child);
    }
    for (Var v = 0; v < vertices; ++v) note(v);
    std::ranges::reverse(order);
    return order;
  }

 private:
  static constexpr uint32_t none = UINT32_MAX;

  struct Node {
    std::array<uint32_t, 2> children{};
    int bag = 0;
  };

  // Hangs each clique on its first vertex in the decomposition. The borders become all that is
  // below.
  void gather(const Decomposition& start) {
    const size_t n = start.order.size();
    std::vector<uint32_t> place(n), tops(n, none);
    for (uint32_t at = 0; at < n; ++at) place[start.order[at]] = at;
    const auto attach = [&](uint32_t& top, uint32_t other) {
      const uint32_t old = std::exchange(top, other);
      if (old == none) return;
      top = uint32_t(nodes_.size());
      nodes_.push_back({{old, other}});
      for (size_t word = 0; word < borders_.words(); ++word)
        borders_[top][word] = borders_[old][word] | borders_[other][word];
    };
    for (uint32_t leaf = 0; leaf < leaves_; ++leaf) {
      uint32_t first = none;
      borders_.for_members(leaf, [&](Var v) { first = std::min(first, place[v]); });
      attach(tops[start.order[first]], leaf);
    }
    for (Var v : start.order)
      if (tops[v] != none)
        attach(start.parent[v] == no_var ? root_ : tops[start.parent[v]], tops[v]);
  }

  // (a b) c becomes (a c) b, unless that multiplies the rows of the two bags by over `tolerance`.
  void rotate(uint32_t at, bool side, bool inner_side, double tolerance) {
    Node& top = nodes_[at];
    if (top.children[side] < leaves_) side = !side;
    const uint32_t middle = top.children[side];
    if (middle < leaves_) return;
    Node& lower = nodes_[middle];
    const uint32_t a = lower.children[inner_side];
    uint32_t &b = lower.children[!inner_side], &c = top.children[!side];
    const int lower_bag = borders_.size_of_union(a, c), top_bag = borders_.size_of_union(at, b);
    const int largest = std::max({lower_bag, top_bag, lower.bag, top.bag});
    const auto rows = [&](int bag) { return int64_t(1) << std::max(0, bag + 32 - largest); };
    if (double(rows(lower_bag) + rows(top_bag)) >
        tolerance * double(rows(lower.bag) + rows(top.bag)))
      return;
    const size_t words = borders_.words();
    uint64_t* border = borders_[middle];
    const uint64_t *of_a = borders_[a], *of_b = borders_[b], *of_c = borders_[c],
                   *of_top = borders_[at];
    for (size_t word = 0; word < words; ++word)
      border[word] = (of_a[word] | of_c[word]) & (of_top[word] | of_b[word]);
    std::swap(b, c);
    lower.bag = lower_bag, top.bag = top_bag;
  }

  Sets borders_;
  const uint32_t leaves_;
  std::vector<Node> nodes_;
  uint32_t root_ = none;
};

}  // namespace

std::optional<Decomposition> anneal(const Graph& graph, const Decomposition& start, uint64_t budget,
                                    std::mt19937& random, Control& control) {
  constexpr double hottest = 0.6;
  constexpr size_t fewest_sweeps = 32;
  const size_t n = graph.size(), words = (n + 63) / 64, rotation_steps = 2 + words / 10;
  const uint64_t limit = control.after(budget);
  size_t most = budget / (fewest_sweeps * rotation_steps);
  // Each clique has two sets, and a vector may take twice its size while it grows.
  while (most > n && !control.fits((4 * most + 2 * n) * 8 * (words + 1))) most /= 2;
  if (start.width < 2 || most <= n) return {};
  Sets cliques = cover(graph, start.order, most, control);
  const size_t leaves = cliques.size();
  if (leaves == most) return {};

  CliqueTree tree(std::move(cliques), start);
  control.spend(8 * leaves * rotation_steps);
  const uint64_t sweeps = (limit - std::min(limit, control.steps())) / (leaves * rotation_steps);
  for (uint64_t left = sweeps; left-- > 0;) {
    tree.sweep(hottest * double(left) / double(sweeps), uint64_t(random()) << 32);
    control.spend(leaves * rotation_steps);
  }
  ++control.stats["annealings"];
  return Decomposition(graph, tree.order(n), control);
}

}  // namespace loenda
