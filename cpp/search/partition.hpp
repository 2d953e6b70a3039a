// An order of a graph's vertices that depends on their numbers as little as is cheaply possible.
//
// The vertices lie in a row of cells. A cell is split while its members differ in their numbers of
// neighbours in another. When that ends, one vertex gets a cell of its own, and so on (McKay). No
// other choice is tried, so isomorphic graphs get matching orders only if each choice was among
// vertices that a symmetry exchanges. That is nearly always so.
#pragma once

#include <span>
#include <vector>

#include "base/control.hpp"

namespace loenda {

class Partition {
 public:
  // The first vertices are literals, and each is tied to its opposite without an edge.
  struct Graph {
    std::vector<uint32_t> colours;  // of the literals; the other vertices are all alike
    std::vector<uint32_t> starts, neighbours;

    uint32_t size() const { return uint32_t(starts.size() - 1); }
    std::span<const uint32_t> around(uint32_t vertex) const {
      return {neighbours.data() + starts[vertex], neighbours.data() + starts[vertex + 1]};
    }
  };

  explicit Partition(Control& control) : control_(control) {}

  // Splits the cells of the colours as far as the graph does.
  void refine(const Graph& graph);
  uint32_t cell_size(uint32_t vertex) const { return ends_[cells_[vertex]] - cells_[vertex]; }
  // Goes on by choices, until each literal has a cell of its own. Returns the bits of those
  // choices, which is about the logarithm of the number of symmetries.
  double finish(const Graph& graph);

  const std::vector<uint32_t>& order() const { return order_; }
  uint32_t place(uint32_t vertex) const { return places_[vertex]; }

 private:
  void settle(const Graph& graph);
  void split(uint32_t cell);
  void open_cell(uint32_t begin, uint32_t end);
  void enqueue(uint32_t cell);

  Control& control_;
  std::vector<uint32_t> order_;
  std::vector<uint32_t> places_, cells_, counts_;  // by vertex; a cell is known by its first place
  std::vector<uint32_t> ends_, touches_;           // by cell
  std::vector<uint8_t> is_queued_;
  std::vector<uint32_t> queue_, touched_, touched_cells_;
};

}  // namespace loenda
