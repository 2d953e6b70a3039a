// A network as dense tables.
#include "dense/network.hpp"

#include "bindings/kernel/task.hpp"

namespace loenda {
namespace {

// Each table is its scope, its distinct values, and the place of each entry among those.
Shared<dense::Factors> network_from(dense::Sizes sizes, nb::list tables) {
  dense::Factors network{std::move(sizes), {}, {}};
  for (nb::handle table : tables) {
    const auto first = uint32_t(network.values.size());
    for (nb::handle text : table[1])
      network.values.push_back(Number::from_hex(nb::cast<const char*>(text)));
    const auto places = nb::cast<nb::bytes>(table[2]);
    const auto* const start = static_cast<const uint32_t*>(places.data());
    dense::Factor factor{nb::cast<dense::Scope>(table[0]), {start, start + places.size() / 4}};
    const auto is_unknown = [&](Var node) { return node >= network.sizes.size(); };
    if (std::ranges::any_of(factor.scope, is_unknown) || factor.entries.empty() ||
        dense::rows_of(factor.scope, network.sizes) != double(factor.entries.size()) ||
        std::ranges::max(factor.entries) >= network.values.size() - first)
      throw std::invalid_argument("the table does not fit its scope");
    for (uint32_t& entry : factor.entries) entry += first;
    network.list.push_back(std::move(factor));
  }
  return share<dense::Factors>(std::move(network));
}

}  // namespace

void bind_network(nb::module_& module) {
  using Sum = Job<dense::NetworkSum>;
  using Likelihoods = std::map<Var, std::vector<std::string>>;
  nb::class_<Shared<dense::Factors>>(module, "Network");
  module.def("network", network_from);
  module.def("has_dense_arithmetic", dense::has_arithmetic);
  bind_job<dense::NetworkSum>(module, "NetworkSum")
      .def("load",
           [](Sum& job, const Shared<dense::Factors>& network, std::vector<uint32_t> tables,
              const Likelihoods& likelihoods, std::vector<Var> wanted, bool rounded,
              nb::handle poll) {
             const dense::Sizes& sizes = network.it->sizes;
             dense::Evidence evidence{std::move(tables), {}, std::move(wanted)};
             evidence.likelihoods.resize(sizes.size());
             for (const auto& [node, texts] : likelihoods)
               for (uint32_t state = 0; state < sizes.at(node); ++state)
                 evidence.likelihoods[node].push_back(Number::from_hex(texts.at(state)));
             return job.run(poll, [&] {
               job.work.emplace(*network.it, std::move(evidence), rounded, job.control);
               return job.work->steps_left();
             });
           })
      .def("run", [](Sum& job, nb::handle poll) -> std::optional<RoundedShares> {
        try {
          return job.run(poll, [&] { return job.work.value().run(); });
        } catch (const dense::PairPass::OutOfRange&) {
          return {};
        }
      });
}

}  // namespace loenda
