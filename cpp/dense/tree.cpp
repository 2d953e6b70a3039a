#include "dense/tree.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>
#include <ranges>

namespace loenda::dense {
namespace {

// Visits the variables of two sorted scopes in order, and says of each whether both have it.
void for_union(const Scope& first, const Scope& second, auto visit) {
  for (size_t i = 0, j = 0; i < first.size() || j < second.size();) {
    const Var x = i < first.size() ? first[i] : no_var, y = j < second.size() ? second[j] : no_var;
    visit(std::min(x, y), x == y);
    i += x <= y, j += y <= x;
  }
}

double work_for(const Scope& first, const Scope& second, const Scope& kept, const Sizes& sizes) {
  double rows = 1;
  for_union(first, second, [&](Var var, bool) { rows *= sizes[var]; });
  return work_of(rows, rows_of(kept, sizes));
}

}  // namespace

// Bucket elimination. A table waits in the bucket of its first variable in the order.
Tree::Tree(const Factors& factors, const std::vector<Var>& order, Control& control) {
  const Sizes& sizes = factors.sizes;
  std::vector<uint32_t> place(sizes.size()), holders(sizes.size());
  for (uint32_t at = 0; at < order.size(); ++at) place[order[at]] = at;
  std::vector<std::vector<uint32_t>> buckets(order.size() + 1);
  const auto add = [&](Node node) {
    control.spend(20 + 2 * node.scope.size());
    nodes.push_back(std::move(node));
    return uint32_t(nodes.size() - 1);
  };
  const auto put_away = [&](uint32_t node) {
    uint32_t first = uint32_t(order.size());
    for (Var var : nodes[node].scope) first = std::min(first, place[var]);
    buckets[first].push_back(node);
  };
  const auto multiply = [&](uint32_t left, uint32_t right) {
    Scope kept;
    for_union(nodes[left].scope, nodes[right].scope, [&](Var var, bool both) {
      if ((holders[var] -= both) > 1) kept.push_back(var);
    });
    const double work = work_for(nodes[left].scope, nodes[right].scope, kept, sizes);
    return add({std::move(kept), left, right, work});
  };

  for (const Factor& factor : factors.list) {
    Scope scope = factor.scope;
    std::ranges::sort(scope);
    for (Var var : scope) ++holders[var];
    put_away(add({std::move(scope)}));
  }
  for (size_t at = 0; at < buckets.size(); ++at) {
    std::vector<uint32_t> bucket = std::move(buckets[at]);
    if (bucket.empty() && at < order.size()) continue;
    while (bucket.size() < 2) bucket.push_back(add({}));
    std::ranges::stable_sort(bucket, {},
                             [&](uint32_t x) { return rows_of(nodes[x].scope, sizes); });
    root = std::accumulate(bucket.begin() + 1, bucket.end(), bucket[0], multiply);
    if (at < order.size()) put_away(root);
  }
}

double Tree::work() const {
  double sum = 0;
  for (const Node& node : nodes) sum += node.work;
  return sum;
}

std::vector<uint32_t> Tree::upwards() const {
  std::vector<uint32_t> inner{root};
  for (size_t at = 0; at < inner.size(); ++at)
    for (uint32_t child : {nodes[inner[at]].left, nodes[inner[at]].right})
      if (nodes[child].left != none) inner.push_back(child);
  std::vector<double> below(nodes.size());
  for (uint32_t at : std::views::reverse(inner))
    below[at] = nodes[at].work + below[nodes[at].left] + below[nodes[at].right];

  inner.clear();
  for (std::vector<uint32_t> pending{root}; !pending.empty();) {
    const Node& node = nodes[inner.emplace_back(pending.back())];
    pending.pop_back();
    const bool left_first = below[node.left] >= below[node.right];
    for (uint32_t child :
         {left_first ? node.left : node.right, left_first ? node.right : node.left})
      if (nodes[child].left != none) pending.push_back(child);
  }
  std::ranges::reverse(inner);
  return inner;
}

// (a b) c becomes (a c) b, unless that multiplies the work of the two by more than `tolerance`.
void Tree::rotate(uint32_t at, double tolerance, uint64_t choice, const Sizes& sizes) {
  Node& top = nodes[at];
  if (nodes[top.left].left == none || (choice & 1 && nodes[top.right].left != none))
    std::swap(top.left, top.right);
  Node& middle = nodes[top.left];
  if (middle.left == none) return;
  if (choice & 2) std::swap(middle.left, middle.right);
  const Scope &a = nodes[middle.left].scope, &b = nodes[middle.right].scope;
  const Scope& c = nodes[top.right].scope;

  spare_.clear();
  const auto has = [](const Scope& scope, size_t& next, Var var) {
    while (next < scope.size() && scope[next] < var) ++next;
    return next < scope.size() && scope[next] == var;
  };
  size_t in_b = 0, in_top = 0;
  double rows = 1, kept = 1;
  for_union(a, c, [&](Var var, bool) {
    rows *= sizes[var];
    if (has(top.scope, in_top, var) || has(b, in_b, var)) spare_.push_back(var), kept *= sizes[var];
  });
  const double lower = work_of(rows, kept), upper = work_for(spare_, b, top.scope, sizes);
  if (!(lower + upper <= tolerance * (middle.work + top.work))) return;
  std::swap(middle.right, top.right);
  std::swap(middle.scope, spare_);
  middle.work = lower, top.work = upper;
}

// Simulated annealing by rotations, after Kalachev, Panteleev and Yung. It judges by the real sizes
// of the domains. It also gathers small tables before they meet a large one.
void Tree::improve(const Sizes& sizes, uint64_t budget, Control& control) {
  constexpr double hottest = 0.2;  // at the start, each further step of this is half as likely
  const uint64_t start = control.steps();
  const std::vector<uint32_t> inner = upwards();
  std::mt19937_64 random;
  const auto sweep = [&](double heat) {
    for (uint32_t at : inner) {
      const uint64_t choice = random();
      const double tolerance = 1 + heat * (std::countl_zero(choice) + 0.5);
      control.spend(8 + 3 * nodes[at].scope.size() / 2);
      rotate(at, tolerance, choice, sizes);
    }
  };
  const auto settle = [&] {
    for (int times = 0; times < 8; ++times) sweep(0);
  };
  settle();
  const uint64_t each = (control.steps() - start) / 8, sweeps = budget / each;
  if (sweeps < 16) return;
  std::vector<Node> best = nodes;
  const double least = work();
  for (uint64_t left = sweeps; left > 0 && control.steps() - start < 2 * budget; --left)
    sweep(hottest * double(left) / double(sweeps));
  settle();
  if (!(work() < least)) nodes = std::move(best);
}

}  // namespace loenda::dense
