#include "search/canonical.hpp"

#include <map>
#include <numeric>

namespace loenda {

// Rounded weights that look the same are one ball, which holds both. So the ball of a count that is
// made from it holds the counts for both.
CanonicalKeys::CanonicalKeys(const Formula& formula, const Components& components, Control& control)
    : components_(components),
      control_(control),
      colours_(formula.num_vars()),
      numbers_(formula.num_vars(), no_var),
      partition_(control),
      key_writer_(components, control) {
  std::map<std::vector<uint64_t>, uint32_t> colours;
  for (Lit lit{0}; lit.var() < formula.num_vars(); ++lit.code) {
    colours_[lit] = formula.roles[lit.var()] == Role::counted;
    if (!colours_[lit] || formula.weights.empty()) continue;
    const Number& weight = formula.weights[lit];
    std::vector<uint64_t> words(1 + Number::words_for(weight.signed_size()));
    weight.store(words.data());
    words.back() = uint64_t(weight.signed_size());
    colours_[lit] += colours.try_emplace(std::move(words), uint32_t(colours.size())).first->second;
  }
}

// A clause of two literals is an edge between them, and a longer one is a vertex.
void CanonicalKeys::draw(const Component& part) {
  graph_.colours.clear();
  for (Var var : components_.vars(part)) {
    numbers_[var] = Var(graph_.colours.size() / 2);
    for (bool value : {true, false}) graph_.colours.push_back(colours_[Lit::of(var, value)]);
  }
  const auto vertex = [&](Lit lit) { return Lit::of(numbers_[lit.var()], lit.positive()).code; };
  uint32_t size = uint32_t(graph_.colours.size());
  edges_.clear();
  for (const auto& [first, second] : components_.pairs(part))
    edges_.emplace_back(vertex(first), vertex(second));
  for (uint32_t entry : components_.entries(part)) {
    const size_t begin = edges_.size();
    for (Lit lit : components_.literals(entry))
      if (numbers_[lit.var()] != no_var) edges_.emplace_back(vertex(lit), size);
    if (edges_.size() == begin + 2) edges_[begin].second = edges_.back().first, edges_.pop_back();
    else ++size;
  }
  for (Var var : components_.vars(part)) numbers_[var] = no_var;

  std::vector<uint32_t>& starts = graph_.starts;
  starts.assign(size + 1, 0);
  for (const auto& [first, second] : edges_) ++starts[first], ++starts[second];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  graph_.neighbours.resize(starts.back());
  for (const auto& [first, second] : edges_) {
    graph_.neighbours[--starts[first]] = second;
    graph_.neighbours[--starts[second]] = first;
  }
}

// The colour and the opposite of each literal, and the earlier neighbours of each vertex.
Key CanonicalKeys::write(const Component& part) {
  draw(part);
  partition_.refine(graph_);
  partition_.finish(graph_);
  const std::span<const uint32_t> literals(partition_.order().data(), graph_.colours.size());
  header_.clear();
  starts_.assign(graph_.size() + 1, 0);
  for (uint32_t at = 0; at < literals.size(); ++at) {
    header_.push_back(graph_.colours[literals[at]]);
    header_.push_back(partition_.place(literals[at] ^ 1));
    for (uint32_t other : graph_.around(literals[at]))
      starts_[partition_.place(other)] += partition_.place(other) > at;
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  items_.resize(starts_.back());
  for (uint32_t at = uint32_t(literals.size()); at-- > 0;)
    for (uint32_t other : graph_.around(literals[at]))
      if (const uint32_t place = partition_.place(other); place > at) items_[--starts_[place]] = at;
  control_.spend(40 + 3 * edges_.size() + 4 * size_t(graph_.size()));
  return key_writer_.write(header_, items_, starts_);
}

CanonicalKeys::Measure CanonicalKeys::measure(const Component& part) {
  draw(part);
  partition_.refine(graph_);
  double cells = 0;
  for (uint32_t literal = 0; literal < graph_.colours.size(); ++literal)
    cells += 1.0 / partition_.cell_size(literal);
  return {double(graph_.colours.size()) / cells, partition_.finish(graph_)};
}

}  // namespace loenda
