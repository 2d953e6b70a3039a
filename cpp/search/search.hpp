// The search: decide, check that a model remains, split into components, and consult the cache.
// What comes of it is up to its sink. Its stack is explicit, so it can pause.
#pragma once

#include <optional>

#include "method/course.hpp"
#include "search/canonical.hpp"
#include "search/commons.hpp"
#include "search/laziness.hpp"
#include "search/lookahead.hpp"
#include "search/reach.hpp"
#include "search/tally.hpp"

namespace loenda {

class Search {
 public:
  // Without `learning` the solver only propagates, which needs a formula with no hidden variable.
  Search(const Formula& formula, const std::vector<float>& priority, size_t memory, bool learning,
         Sink& sink, Control& control);

  // For a search without learning.
  void look_ahead() { lookahead_.emplace(formula_, solver_, control_); }
  // These two are for one that only counts, before it starts.
  void use_canonical_keys() { canonical_.emplace(formula_, components_, control_); }
  void join(Commons& commons);
  void make_do_with(size_t memory) { memory_ = memory, memo_.own.shrink_to(room_for_cache()); }
  void empty_cache() { memo_.own.shrink_to(0); }

  // Begins on the models that extend `cube`, which holds no hidden variable. The cache and the
  // learned clauses of earlier walks are kept.
  void start(const Cube& cube);
  // Goes on until the sink has the root (true) or the step count reaches `limit`.
  bool run(uint64_t limit);
  bool finished() const { return depth_ == 0; }
  Course course() const {
    return {paused_at_, decisions_, solver_.conflicts(), memo_.own.hits(), share_done()};
  }
  size_t bytes() const { return bytes_beside_cache() + memo_.own.bytes(); }
  const Solver& solver() const { return solver_; }

  // For a paused count: returns the part that is known, and cubes for others to count. The search
  // can then run on. It loses no work, and its result is the count of its new, longer cube().
  Number hand_over(std::vector<Cube>& rest);
  const Cube& cube() const { return cube_; }

 private:
  using Shortlist = std::array<Var, 6>;  // no_var fills it up
  // A component that is being walked. The root frame has one branch, and no decision.
  struct Frame {
    Component component;
    Lit decision;
    Shortlist later;               // the next best variables, for branches that are not split
    bool second;                   // whether this is the second branch
    bool open;                     // whether the branch has been entered
    bool failed;                   // whether the solver found that it has no model
    bool is_zero;                  // whether its remaining parts can no longer matter
    size_t first_part, next_part;  // the branch's components are parts_[first_part..]
    uint32_t counted;              // the open counted variables of the branch
    Components::Mark mark;
    uint32_t level;  // the solver's, outside the branch
    size_t key_begin;
    uint64_t first_step;
    bool tried_table;

    Branch branch() const { return {component, decision, level}; }
    void take(Sink::Part part) { is_zero = part == Sink::Part::zero; }
  };

  // search.cpp
  Answer check_branch(const Frame& frame, uint64_t limit);
  bool open_branch(Frame& frame, uint64_t limit);
  void split_branch(Frame& frame);
  bool assume_pure_literals(const Frame& frame);
  void set_view(const Component& component, bool open);
  void visit_part(Frame& frame);
  void close_branch(Frame& frame);
  void close_node(const Frame& frame);
  Frame& push(const Component& component, Key key);
  Keeping keeping(Key key, uint64_t first_step) const {
    return {key, own_steps() - first_step, room_for_cache()};
  }
  uint64_t own_steps() const { return control_.steps() - others_steps_; }
  size_t bytes_beside_cache() const;
  size_t room_for_cache() const;
  bool parts_are_disjoint(const Frame& frame) const;

  // choose.cpp
  float score(Var var) const;
  Var best_var(const Component& component);
  Shortlist best_vars(const Component& component);
  Var first_open(const Shortlist& vars) const;
  void decide(Frame& frame);
  Var hardest_var();

  // hand_over.cpp
  double share_done() const;
  bool others_wait(size_t at) const;

  const Formula& formula_;
  const std::vector<float>& priority_;
  Control& control_;
  const bool learning_;
  Sink& sink_;
  Tally* const tally_;     // the sink, if it counts
  const bool short_cuts_;  // whether it may do what a proof could not follow
  const size_t fixed_bytes_;
  size_t memory_;
  const bool pure_literals_;
  uint64_t decisions_ = 0;
  uint64_t others_steps_ = 0, paused_at_ = 0;  // the first are spent while it pauses

  Solver solver_;
  // Without short cuts the solver must not rest on a pure literal, which nothing implies. Those are
  // then set only in this copy of its values, which is what the components see. Otherwise it is
  // empty.
  ByLit<int8_t> view_;
  const ByLit<int8_t>& values_;
  const std::vector<Gate> gates_;
  Components components_;
  KeyWriter key_writer_;
  Memo memo_;
  Reach reach_;
  Laziness laziness_;
  std::optional<Lookahead> lookahead_;
  std::optional<CanonicalKeys> canonical_;

  Cube cube_;
  std::vector<Frame> frames_;  // the first depth_ are in use
  size_t depth_ = 0;
  size_t cut_ = 0;  // the last frame that hand_over has left with one branch
  std::vector<Component> parts_;
  std::vector<uint64_t> keys_;
};

}  // namespace loenda
