#include "search/partition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace loenda {

void Partition::refine(const Graph& graph) {
  const uint32_t size = graph.size(), literals = uint32_t(graph.colours.size());
  for (auto* list : {&order_, &places_, &cells_, &counts_, &ends_, &touches_})
    list->assign(size, 0);
  touched_.resize(size + 1);
  is_queued_.assign(size, false);
  queue_.clear();
  touched_cells_.clear();
  std::iota(order_.begin(), order_.end(), 0);
  const auto colour = [&](uint32_t v) { return v < literals ? graph.colours[v] : UINT32_MAX; };
  std::ranges::sort(order_.begin(), order_.begin() + literals, {}, colour);
  for (uint32_t begin = 0, end = 0; begin < size; begin = end) {
    while (end < size && colour(order_[end]) == colour(order_[begin])) ++end;
    open_cell(begin, end);
    enqueue(begin);
  }
  settle(graph);
}

double Partition::finish(const Graph& graph) {
  double bits = 0;
  for (uint32_t cell = 0; cell < graph.colours.size(); ++cell) {
    while (ends_[cell] - cell > 1) {
      bits += std::log2(ends_[cell] - cell);
      const uint32_t last = --ends_[cell];
      open_cell(last, last + 1);
      enqueue(last);
      settle(graph);
    }
  }
  return bits;
}

inline void Partition::open_cell(uint32_t begin, uint32_t end) {
  ends_[begin] = end;
  for (uint32_t at = begin; at < end; ++at) cells_[order_[at]] = begin, places_[order_[at]] = at;
}

inline void Partition::enqueue(uint32_t cell) {
  if (!is_queued_[cell]) queue_.push_back(cell);
  is_queued_[cell] = true;
}

// Each cell of the queue splits the cells around it, in the order of their places.
void Partition::settle(const Graph& graph) {
  constexpr uint32_t opposite = 1 << 20;  // what that tie counts for
  for (size_t next = 0; next < queue_.size(); ++next) {
    const uint32_t splitter = queue_[next];
    is_queued_[splitter] = false;
    size_t touched = 0, edges = 0;
    const auto touch = [&](uint32_t vertex, uint32_t count) {
      touched_[touched] = vertex;
      touched += counts_[vertex] == 0;
      counts_[vertex] += count;
    };
    for (uint32_t at = splitter; at < ends_[splitter]; ++at) {
      const uint32_t vertex = order_[at];
      for (uint32_t other : graph.around(vertex)) touch(other, 1);
      if (vertex < graph.colours.size()) touch(vertex ^ 1, opposite);
      edges += graph.around(vertex).size();
    }
    // The touched vertices gather at the ends of their cells.
    for (uint32_t vertex : std::span(touched_).first(touched)) {
      const uint32_t cell = cells_[vertex];
      if (ends_[cell] - cell == 1) continue;
      if (touches_[cell]++ == 0) touched_cells_.push_back(cell);
      const uint32_t from = places_[vertex], to = ends_[cell] - touches_[cell];
      places_[order_[from] = order_[to]] = from;
      places_[order_[to] = vertex] = to;
    }
    std::ranges::sort(touched_cells_);
    for (uint32_t cell : touched_cells_) split(cell);
    for (uint32_t vertex : std::span(touched_).first(touched)) counts_[vertex] = 0;
    control_.spend(2 + edges / 4 + touched + 2 * touched_cells_.size());
    touched_cells_.clear();
  }
  queue_.clear();
}

// The largest piece need not split others, if the whole cell has done so (Hopcroft).
void Partition::split(uint32_t cell) {
  const uint32_t end = ends_[cell], first = end - std::exchange(touches_[cell], 0);
  const auto count = [&](uint32_t vertex) { return counts_[vertex]; };
  const std::span<uint32_t> touched(order_.data() + first, order_.data() + end);
  if (!std::ranges::is_sorted(touched, {}, count)) std::ranges::sort(touched, {}, count);
  ends_[cell] = first;
  for (uint32_t begin = first, stop = first; begin < end; begin = stop) {
    while (stop < end && count(order_[stop]) == count(order_[begin])) ++stop;
    open_cell(begin, stop);
  }
  uint32_t spared = cell;
  for (uint32_t piece = cell; piece < end && !is_queued_[cell]; piece = ends_[piece])
    if (ends_[piece] - piece > ends_[spared] - spared) spared = piece;
  for (uint32_t piece = cell; piece < end; piece = ends_[piece])
    if (piece != spared) enqueue(piece);
}

}  // namespace loenda
