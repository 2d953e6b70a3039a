// Makes the plan, and improves it round by round: the formula by preprocessing, and the order of
// its variables by a tree decomposition.
#pragma once

#include "base/goal.hpp"
#include "method/course.hpp"
#include "method/plan.hpp"

namespace loenda {

class Planner {
 public:
  Planner(Formula formula, Goal goal, Control& control);

  const Plan& plan() const { return plan_; }
  size_t bytes() const { return retried_ ? retried_->bytes() : 0; }  // beside the plan's
  void keep_model(std::vector<uint8_t> model) {
    if (!model.empty()) plan_.formula.model = std::move(model);
  }

  // Each of these takes a part of the round's `budget`. The last two can be done without, so they
  // give up if they do not fit beside the `held` bytes. They say whether the plan has changed.
  void simplify(uint64_t budget);
  bool simplify_again(uint64_t budget, const Course& search, size_t held);
  // The variables are numbered anew unless the formula is `in_use`.
  bool decompose(uint64_t budget, const Course& search, size_t held, bool in_use);

 private:
  bool if_it_fits(size_t held, auto work);
  void adopt(Formula formula);
  bool find_better_decomposition(uint64_t budget, bool in_use);

  const Goal goal_;
  Control& control_;
  const Parameters& parameters_ = control_.parameters;
  Plan plan_;
  uint64_t pass_budget_ = 0;  // of each pass of the preprocessing, the last time
  bool cut_short_ = false;    // whether one of them ran out of it
  uint64_t retry_part_ = parameters_.retry_part;  // of the budget, for each pass of a later try
  std::optional<Formula> retried_;                // by the last such try, which gained too little
  bool decomposition_fits_ = true;
  int draws_ = 0;  // of decompositions
  uint64_t decomposition_part_ = parameters_.decomposition_part;
};

}  // namespace loenda
