#include "search/methods.hpp"

#include <algorithm>

#include "search/recorder.hpp"
#include "search/search.hpp"

namespace loenda {
namespace {

// The main search, which learns clauses and follows the plan's priorities. It suits any formula.
class SearchMethod : public Method {
 public:
  using Method::Method;

  // Before there is a plan it has one short turn, in which a large formula would hardly get
  // started.
  Fit fit(const Course&) const override {
    if (plan_.priority.size() == plan_.formula.num_vars()) return Fit::good;
    const bool is_small = plan_.formula.size() * parameters_.opening_steps <= parameters_.effort;
    return is_small && !search_ ? Fit::good : Fit::none;
  }
  Spread spread() const override { return Spread::workers; }
  Course course() const override { return search_ ? search_->course() : Course(); }
  size_t bytes() const override { return search_ ? search_->bytes() : 0; }

  bool run(const Turn& turn, const Course&) override {
    const Control::Phase phase(control_, name());
    if (search_) search_->make_do_with(turn.memory);
    else set_up(turn.memory);
    return search_->run(control_.after(turn.steps));
  }
  // It keeps its cache and its learned clauses.
  void follow_plan() override {
    priority_ = priority();
    if (search_) search_->start({});
  }
  std::vector<uint8_t> model() const override {
    if (!search_ || !search_->solver().has_model()) return {};
    return search_->solver().model();
  }

  Number count() const override { return Number(tally_.result()) *= plan_.formula.factor; }
  Circuit take_circuit() override { return recorder_.finish(); }
  Trail trail() const override {
    return {plan_.formula, Trail::Ending::circuit, priority_, learns()};
  }

  void join(Commons& commons) override { for_pieces().join(commons); }
  Portion count_piece(const Path& path, uint64_t steps, bool splits) override {
    Cube cube;
    for (int32_t literal : path) {
      if (literal == 0 || std::abs(int64_t(literal)) > plan_.formula.num_vars())
        throw std::invalid_argument("literal out of range");
      cube.push_back(Lit::from_dimacs(literal));
    }
    Search& search = for_pieces();
    if (search.finished() || search.cube() != cube) search.start(cube);
    if (search.run(control_.after(steps))) return {count(), {}};
    std::vector<Cube> cubes;
    Portion portion{splits ? search.hand_over(cubes) : Number(), {}};
    portion.count *= plan_.formula.factor;
    portion.done = search.course().done;
    cubes.push_back(search.cube());
    for (const Cube& other : cubes) {
      Path& piece =
          portion.rest.emplace_back(Path(), std::exp2(double(cube.size()) - double(other.size())))
              .first;
      for (Lit lit : other) piece.push_back(lit.dimacs());
    }
    return portion;
  }
  void step_aside() override {
    if (search_) search_->empty_cache();
  }

 protected:
  virtual const char* name() const { return "search"; }
  virtual bool learns() const { return parameters_.learning || is_projected_; }
  virtual std::vector<float> priority() const {
    std::vector<float> priority = plan_.priority;
    priority.resize(plan_.formula.num_vars());
    return priority;
  }
  virtual void set_up(size_t memory) {
    priority_ = priority();
    Sink& sink = goal_ == Goal::circuit ? static_cast<Sink&>(recorder_) : tally_;
    search_.emplace(plan_.formula, priority_, memory, learns(), sink, control_).start({});
  }
  Search& for_pieces() {
    if (!search_) set_up(control_.memory);
    return *search_;
  }

  const bool is_projected_ = plan_.formula.has(Role::hidden);
  std::vector<float> priority_;
  Tally tally_;
  Recorder recorder_;
  std::optional<Search> search_;
};

// A search that only propagates, and that has an order of its own.
class SideSearch : public SearchMethod {
 public:
  using SearchMethod::SearchMethod;
  void follow_plan() override {}

 protected:
  bool learns() const override { return false; }
  void set_up(size_t memory) override {
    if (plan_.formula.bytes() > memory / 2) throw OutOfMemory();
    SearchMethod::set_up(memory);
  }
};

// For a formula that may be random: small, of ternary clauses, too wide for joins, and such that
// nearly all of the main search's work is refutation.
class LookaheadMethod final : public SideSearch {
 public:
  using SideSearch::SideSearch;

  Fit fit(const Course& search) const override {
    const bool is_narrow =
        plan_.decomposition && plan_.decomposition->width < parameters_.join_width;
    const bool refutes = search.conflicts > parameters_.refuting_conflicts * search.decisions;
    const bool suits = parameters_.lookahead > 1 || (looks_random_ && !is_narrow && refutes);
    return suits && !is_projected_ ? Fit::long_shot : Fit::none;
  }

  Trail trail() const override {
    return {plan_.formula, Trail::Ending::circuit, priority_, false, true};
  }

 private:
  const char* name() const override { return "lookahead"; }
  void set_up(size_t memory) override {
    SideSearch::set_up(memory);
    search_->look_ahead();
  }

  const bool looks_random_ = Lookahead::suits(plan_.formula, parameters_.lookahead_vars);
};

// Takes the variables in the input's order. People write combinatorial problems row by row, and
// then few different components remain after each row, even though the graph is dense and clause
// learning may need exponential time, as for pigeonholes.
class InputOrderMethod final : public SideSearch {
 public:
  using SideSearch::SideSearch;

  // Its chances are good while the main search cannot even tell whether there is a model.
  Fit fit(const Course& search) const override {
    if (is_projected_) return Fit::none;
    return search.steps > 0 && search.decisions == 0 ? Fit::good : Fit::long_shot;
  }
  Spread spread() const override { return Spread::none; }
  // Its cache is all that it has, so it leaves once that does no better than the main search's.
  bool run(const Turn& turn, const Course& search) override {
    if (SideSearch::run(turn, search)) return true;
    const double needed = std::max(parameters_.order_hit_percent / 100.0, search.hit_rate());
    if (course().hit_rate() <= needed) throw Unsuited();
    return false;
  }

 private:
  const char* name() const override { return "input_order"; }
  std::vector<float> priority() const override {
    std::vector<float> priority;
    for (Var origin : plan_.formula.origin) priority.push_back(-1000 * float(origin));
    return priority;
  }
};

}  // namespace

std::unique_ptr<Method> make_search(const Method::Context& context) {
  return std::make_unique<SearchMethod>(context);
}

std::unique_ptr<Method> make_lookahead(const Method::Context& context) {
  return std::make_unique<LookaheadMethod>(context);
}

std::unique_ptr<Method> make_input_order(const Method::Context& context) {
  return std::make_unique<InputOrderMethod>(context);
}

}  // namespace loenda
