// How much effort a formula gets. A short search comes first, and most formulas need no more.
// Each later round has several times the budget of the last, and spends a part of it on
// preprocessing and decomposition, so set-up never costs much more than the search that it follows.
// Four other ways to count get a share of each round where they stand a chance.
#pragma once

#include <array>
#include <atomic>
#include <optional>

#include "decompose/decomposition.hpp"
#include "domain/backtracker.hpp"
#include "join/join.hpp"
#include "preprocess/preprocess.hpp"
#include "search/search.hpp"

namespace loenda {

class Strategy {
 public:
  Strategy(Formula formula, Goal goal, Control& control);

  // Runs the next round, or only a part of it if that has news for workers. True once the count is
  // known.
  bool advance();

  const Number& count() const { return count_; }
  Circuit take_circuit() { return dnnf_.finish(control_); }
  // Once the count is known: the best way for a single search to find it again.
  Plan best_plan() const;
  bool best_learns() const { return !won_in_input_order() && learns(); }

  // For a count that is shared out among workers.
  bool is_in_round() const { return stage_ > 0; }
  enum class Shared { nothing, search, lookahead, network };
  // Whether joins are worth another round before they start.
  bool better_alone() const;
  // The way in which they are to count plan(), or else the input's network. From then on the rounds
  // leave that to them.
  Shared hand_out();
  const Plan& plan() const { return plan_; }
  // It changes with the formula and with its decomposition.
  int plan_number() const { return plan_number_; }
  void make_do_with(size_t memory);
  // How they are getting on. The rounds then choose as they would if the work were their own.
  void hear(const Course& course) { workers_[size_t(shared_)] = course; }
  // Whether another way or another plan should be handed out.
  bool has_better_plan() const;
  // The steps that they should take from the start of a round before the rounds advance again.
  uint64_t workers_budget() const;
  // How many cores they should leave to the round that is under way. Any thread may ask.
  size_t cores_wanted() const { return cores_wanted_; }

 private:
  static constexpr uint32_t widest_join = 64;
  static constexpr uint64_t network_lead = 5;  // its steps for each of the search's, if it leads

  enum Stage : size_t { beginning, planning, turns, long_shots };  // of a round

  // planning.cpp
  bool optional_phase(auto phase);
  void look_for_network();
  void set_up();
  void simplify();
  bool simplify_again();
  void decompose();
  Shared leader() const;

  // strategy.cpp
  size_t bytes() const;
  size_t memory_for_search() const { return control_.memory - control_.memory / 8; }
  uint64_t next_budget() const;
  uint64_t multiplied(uint64_t budget, const char* name) const;
  void keep_model(Formula& formula) const;
  void make_search();
  bool begin_round();
  bool plan_round();
  bool take_turns();
  bool try_long_shots();
  const Course* reported(Shared way) const;
  bool workers_know_search() const;
  Course search_course() const;
  uint64_t search_turn(uint64_t turn, bool trails) const;
  bool try_search(uint64_t budget);
  bool try_joins(uint64_t budget, uint64_t patience, size_t threads);
  bool joins_crowd_search() const;
  bool joins_lead(uint64_t rounds) const;
  size_t threads() const { return size_t(std::clamp<int64_t>(control_.setting("threads"), 1, 64)); }
  bool joins_use_threads() const {
    return !has_conditions() || (joins_ && joins_->keeps_threads_busy());
  }
  // Against a turn of joins that lead.
  uint64_t trailing_turn(uint64_t turn) const {
    return has_conditions() ? turn / 8 : turn / 3 / threads();
  }
  bool joins_will_finish(uint64_t steps) const;
  // Whether a network that leads is about to be handed out.
  bool workers_take_network() const {
    return shared_ == Shared::search || (shared_ == Shared::nothing && threads() > 1);
  }
  bool network_leads() const;
  bool try_network();
  bool lookahead_leads() const;
  bool try_lookahead();
  bool try_input_order();
  bool may_skip_solver() const { return !has_conditions(); }
  bool learns() const { return control_.setting("learning") || !may_skip_solver(); }
  bool won_in_input_order() const { return ordered_search_ && ordered_search_->finished(); }
  bool may_join() const;
  bool has_conditions() const { return plan_.formula.has(Role::hidden); }
  // Whether the clauses exclude so much that joins may have far fewer rows than their bags allow.
  bool is_tight() const { return !has_conditions() && search_course().learning_dominates(); }
  bool favours_joins() const;
  Dnnf* recording(Dnnf& dnnf) const;
  bool finish(const Number& count, Dnnf& dnnf);

  const Goal goal_;
  Control& control_;
  int round_ = 0, plan_number_ = 0;
  size_t stage_ = beginning;           // the next one of the round
  uint64_t budget_;                    // of this round's search
  uint64_t preprocessing_budget_ = 0;  // of each pass, the last time
  bool starved_ = false;               // whether one of them ran out of it
  uint64_t retry_divisor_ = 16;        // of a round's budget, for each pass of a later try
  std::optional<Formula> retried_;     // by the last such try, which gained too little
  Plan plan_;
  std::optional<Decomposition> decomposition_;
  bool decomposition_fits_ = true;
  std::optional<Joins> joins_;
  bool joins_had_turns_ = false;  // in this round
  int joins_resume_ = 0;          // the round in which they may next be tried
  uint64_t joins_debt_ = 0;       // the steps by which they have overrun their turns
  Dnnf dnnf_, ordered_dnnf_;      // of the two searches; in the end, the first holds the circuit
  std::optional<Search> search_;
  std::vector<float> input_order_;
  std::optional<Search> ordered_search_;
  bool order_may_help_;
  std::optional<Search> careful_search_;  // which looks ahead
  std::unique_ptr<Backtracker> backtracker_;
  Number count_;
  Shared shared_ = Shared::nothing;
  std::atomic<size_t> cores_wanted_ = 0;
  int handed_out_ = 0;             // the plan's number
  std::array<Course, 4> workers_;  // as last heard, for each way
};

}  // namespace loenda
