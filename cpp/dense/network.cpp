#include "dense/network.hpp"

#include "decompose/decomposition.hpp"

namespace loenda::dense {
namespace {

Graph graph_of(const Factors& factors) {
  Graph graph(factors.sizes.size());
  for (const Factor& factor : factors.list)
    for (Var var : factor.scope)
      for (Var other : factor.scope)
        if (other != var) graph[var].push_back(other);
  for (std::vector<Var>& neighbours : graph) {
    std::ranges::sort(neighbours);
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  return graph;
}

// The bits of a typical product of entries.
double bits_expected(const Factors& factors) {
  double bits = 0;
  for (const Factor& factor : factors.list) {
    double longest = 0;
    for (size_t at = 0; at < factor.entries.size(); at += 1 + at / 8)
      longest = std::max(longest, bits_of(factors.values[factor.entries[at]]));
    bits += longest;
  }
  return bits;
}

}  // namespace

Factor NetworkSum::cut(const Factor& table) {
  Factor part{{}, {0}};
  for (Var node : table.scope) {
    if (variables_[node] != no_var) part.scope.push_back(variables_[node]);
    std::vector<uint32_t> longer;
    longer.reserve(part.entries.size() * states_[node].size());
    for (uint32_t start : part.entries)
      for (uint32_t state : states_[node]) longer.push_back(start * sizes_[node] + state);
    part.entries = std::move(longer);
  }
  for (uint32_t& entry : part.entries) entry = table.entries[entry];
  control_.spend(10 + part.entries.size() / 4);
  return part;
}

NetworkSum::NetworkSum(const Factors& network, Evidence evidence, bool rounded, Control& control)
    : sizes_(network.sizes),
      wanted_(std::move(evidence.wanted)),
      control_(control),
      states_(sizes_.size()),
      variables_(sizes_.size(), no_var) {
  const Control::Phase phase(control, "decomposition");
  const Control::Hold hold(control, 2 * network.bytes());
  Factors factors;
  std::vector<uint8_t> is_held(sizes_.size());
  for (uint32_t table : evidence.tables)
    for (Var node : network.list[table].scope) is_held[node] = true;
  for (Var node = 0; node < sizes_.size(); ++node) {
    std::vector<Number>& likelihoods = evidence.likelihoods[node];
    const bool weighs = !likelihoods.empty() || !is_held[node];
    if (likelihoods.empty()) likelihoods.assign(sizes_[node], 1);
    for (uint32_t state = 0; state < sizes_[node]; ++state)
      if (!likelihoods[state].is_zero()) states_[node].push_back(state);
    if (states_[node].empty()) states_[node].push_back(0);
    Factor own;
    if (states_[node].size() > 1) {
      own.scope.push_back(variables_[node] = Var(factors.sizes.size()));
      factors.sizes.push_back(uint32_t(states_[node].size()));
    }
    if (!weighs || (own.scope.empty() && likelihoods[states_[node][0]] == 1)) continue;
    for (uint32_t state : states_[node]) {
      own.entries.push_back(uint32_t(factors.values.size()));
      factors.values.push_back(likelihoods[state]);
    }
    factors.list.push_back(std::move(own));
  }
  std::vector<uint32_t> places(network.values.size(), UINT32_MAX);
  for (uint32_t table : evidence.tables)
    for (uint32_t& entry : factors.list.emplace_back(cut(network.list[table])).entries) {
      if (places[entry] == UINT32_MAX) {
        places[entry] = uint32_t(factors.values.size());
        factors.values.push_back(network.values[entry]);
      }
      entry = places[entry];
    }

  std::vector<Var> wanted;
  for (Var node : wanted_)
    if (variables_[node] != no_var) wanted.push_back(variables_[node]);
  const double passes = Pass::slowness(Arithmetic::pairs) +
                        (rounded ? 0 : 1 + bits_expected(factors) / Remainders::bits_each);
  // Each try at a decomposition gets four times the steps of the last, while that is a small part
  // of what the best so far would cost. Planning stays short, as the clauses may yet be easier.
  const Parameters& parameters = control.parameters;
  const uint64_t most_steps = parameters.compile_steps / parameters.completion_part;
  const Graph graph = graph_of(factors);
  uint64_t budget = 1000 * (graph.size() + 1);
  Decomposition best = find_decomposition(graph, budget, 0, control, factors.sizes);
  const auto is_due = [&] {
    const double rows = std::exp2(best.cost) * (wanted.empty() ? 1 : 3);
    const double steps = passes * steps_per_work * work_of(rows, rows / 2);
    return (budget *= 4) <
           std::min(steps / double(parameters.decomposition_part), double(most_steps));
  };
  while (best.cost < parameters.dense_width + 14 && is_due())
    if (Decomposition next = find_decomposition(graph, budget, budget, control, factors.sizes);
        next.cost < best.cost)
      best = std::move(next);
  if (best.cost < parameters.dense_width + 8)
    summation_.emplace(std::move(factors), best.order, wanted, rounded, passes, most_steps,
                       control);
}

RoundedShares NetworkSum::run() {
  summation_.value().run(unlimited, control_.cores(), control_.memory);
  const std::vector<Number>& found = summation_->results();
  RoundedShares shares{found[0], {}, {}};
  size_t next = 1;
  for (Var node : wanted_) {
    std::vector<Number> parts(sizes_[node]);
    for (uint32_t state : states_[node])
      parts[state] = found[variables_[node] == no_var ? 0 : next++];
    const auto possible = std::ranges::count_if(parts, std::not_fn(&Number::is_zero));
    for (Number& part : parts) {
      shares.may_be_false.push_back(possible > (part.is_zero() ? 0 : 1));
      shares.parts.push_back(std::move(part));
    }
  }
  summation_.reset();
  return shares;
}

}  // namespace loenda::dense
