// The counter. It tells the scheduler how the methods stand, and carries out the turn that it is
// given. It makes no choice of its own.
#pragma once

#include "counter/methods.hpp"
#include "counter/planner.hpp"

namespace loenda {

class Counter {
 public:
  // `workers_after` is as in Machine.
  Counter(Formula formula, Goal goal, Control& control, uint64_t workers_after = unlimited);

  Turn next_turn();
  // Takes that turn, and returns it.
  Turn advance();
  // The method that has finished, or null.
  Method* winner() { return winner_; }
  // Takes turns until one has, or until the step count reaches `limit`.
  Method* run(uint64_t limit = unlimited);

  // The methods that write no proof leave for good. False if the winner was among them, and the
  // others must run on.
  bool keep_provers();

  const Plan& plan() const { return planner_.plan(); }
  // A model of its formula, if the main search has found one.
  std::vector<uint8_t> model() const { return entries_[main_search].method->model(); }
  // It changes with the formula and with its decomposition.
  int plan_number() const { return plan_number_; }
  // The workers have taken so many more steps, and this is their course on their present plan.
  void hear(uint64_t steps, const Course& course);

 private:
  struct Entry {
    std::unique_ptr<Method> method;  // null if it takes no part
    bool unsuited = false;           // or else a new decomposition gives it another chance
    Course workers;                  // as last heard
  };

  void make(size_t at);
  void drop_planned();
  Course course(size_t at) const;
  size_t bytes() const;
  void plan_round(uint64_t budget);
  void run_method(const Turn& turn);
  bool make_room_for_search();

  const Goal goal_;
  Control& control_;
  const uint64_t workers_after_;
  Planner planner_;
  int plan_number_ = 0;
  bool only_provers_ = false;
  std::array<Entry, method_rows.size()> entries_;
  Situation situation_;
  Method* winner_ = nullptr;
};

}  // namespace loenda
