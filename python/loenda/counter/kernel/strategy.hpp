// How much effort a formula gets: a short search first, then rounds of preprocessing,
// decomposition and search, each with a larger budget than the last.
#pragma once

#include "decomposition.hpp"
#include "preprocess.hpp"
#include "search.hpp"

namespace loenda {

class Strategy {
 public:
  Strategy(Formula formula, Goal goal, Control& control);

  // Runs the next round. True once the count is known.
  bool advance();

  Number count() const { return Number(plan_.formula.factor) *= search_->result(); }
  const Dnnf& circuit() const { return dnnf_; }
  const Plan& plan() const { return plan_; }

 private:
  void prepare(uint64_t budget);
  void adopt(const Graph& graph, Decomposition decomposition);
  void restart(bool learning);

  const Goal goal_;
  Control& control_;
  int round_ = 0;
  Plan plan_;
  std::optional<Decomposition> decomposition_;
  Dnnf dnnf_;
  std::optional<Search> search_;
};

}  // namespace loenda
