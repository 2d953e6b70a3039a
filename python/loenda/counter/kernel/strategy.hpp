// How much effort a formula gets. A short search comes first, and most formulas need no more.
// Each later round has several times the budget of the last, and spends a part of it on
// preprocessing and decomposition, so set-up never costs much more than the search that it follows.
#pragma once

#include <optional>

#include "decomposition.hpp"
#include "preprocess.hpp"
#include "search.hpp"

namespace loenda {

class Strategy {
 public:
  Strategy(Formula formula, Goal goal, Control& control);

  // Runs the next round. True once the count is known.
  bool advance();

  const Number& count() const { return count_; }
  const Dnnf& circuit() const { return dnnf_; }
  const Plan& plan() const { return plan_; }

 private:
  void simplify(uint64_t budget);
  void decompose(uint64_t budget);
  void new_search();
  bool run(Search& search, uint64_t budget);
  bool try_without_learning(uint64_t budget);

  const Goal goal_;
  Control& control_;
  int round_ = 0;
  uint64_t budget_;
  Plan plan_;
  bool starved_ = true;  // whether more steps might simplify the formula further
  double cost_ = 0;      // of the decomposition that the search follows
  Dnnf dnnf_;
  std::optional<Search> search_;
  bool plain_has_hope_ = true;
  Number count_;
};

}  // namespace loenda
