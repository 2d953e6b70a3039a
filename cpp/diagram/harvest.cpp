#include "diagram/harvest.hpp"

#include <bit>
#include <unordered_map>
#include <utility>

#include "circuit/dnnf.hpp"

namespace loenda {
namespace {

// A value stands for some assignments: it is their weight, or the circuit's node that has them.
// `Values` says how to make one, and this class which ones a diagram needs.
template <class Values>
class Evaluation : public Harvest {
 public:
  using Value = typename Values::Value;
  Evaluation(const Formula& formula, Control& control) : values_(formula), control_(control) {}

  void add(const Module& module, const Builder& diagram, size_t memory) override {
    levels_.clear();
    for (Var input : diagram.inputs()) {
      const auto [kind, number] = module.inputs[input];
      levels_.push_back(kind == Module::Input::inner     ? std::move(modules_[number])
                        : kind == Module::Input::counted ? values_.of_variable(number)
                                                         : Level{{}, Values::one(), no_var});
    }
    const Bdds::Node root = diagram.root();
    const std::vector<Value> values = evaluate(diagram.bdds(), root, !module.is_factor, memory);
    const Value& above = gap(0, level_of(diagram.bdds(), root));
    Level& summary = modules_.emplace_back();
    if (module.is_factor) values_.multiply(values_.times(above, values[root]));
    else
      summary = {
          {values_.times(above, values[Bdds::negated(root)]), values_.times(above, values[root])},
          gap(0, uint32_t(levels_.size())),
          no_var};
    gaps_ = {};
    held_ = 0;
  }
  void add_variable(Var var, bool is_replaced) override { values_.add_variable(var, is_replaced); }
  size_t bytes() const override { return values_.bytes() + sizeof(Level) * modules_.capacity(); }

 protected:
  Values values_;
  Control& control_;

 private:
  using Level = typename Values::Level;

  uint32_t level_of(const Bdds& bdds, Bdds::Node node) const {
    return std::min(bdds.at(node).level, uint32_t(levels_.size()));
  }

  // By node. Only the root's value is left at the end, and that of its negation if `both` are
  // wanted.
  std::vector<Value> evaluate(const Bdds& bdds, Bdds::Node root, bool both, size_t memory) {
    const Bdds::Node end = Bdds::Node(2 * bdds.size());
    const auto require_room = [&] {
      if (bytes() + held_ + end * (sizeof(Value) + 4) > memory) throw OutOfMemory();
    };
    require_room();
    std::vector<uint32_t> uses(end);
    uses[root] = 1, uses[Bdds::negated(root)] = both;
    for (Bdds::Node node = end - 1; node > Bdds::always; --node) {
      control_.spend(1);
      if (uses[node]) ++uses[bdds.at(node).low], ++uses[bdds.at(node).high];
    }
    std::vector<Value> values(end);
    values[Bdds::always] = Values::one();
    for (Bdds::Node node = Bdds::always + 1; node < end; ++node) {
      if (!uses[node]) continue;
      const auto [level, low, high] = bdds.at(node);
      for (bool side : {true, false}) {
        const Bdds::Node child = side ? high : low;
        if (child == Bdds::never) continue;
        values_.add_branch(levels_[level], side, gap(level + 1, level_of(bdds, child)),
                           values[child]);
      }
      values[node] = values_.close_node();
      held_ += Values::bytes(values[node]);
      control_.spend(20 + Values::bytes(values[node]) / 4);
      for (Bdds::Node child : {low, high})
        if (--uses[child] == 0 && child > Bdds::always)
          held_ -= Values::bytes(values[child]), values[child] = Value();
      require_room();
    }
    return values;
  }

  // All assignments to the levels from `begin` up to `end`, which an edge skips. A gap is split at
  // the roundest number in it, so that gaps share their parts.
  const Value& gap(uint32_t begin, uint32_t end) {
    if (begin == end) return one_;
    if (begin + 1 == end) return levels_[begin].all;
    const uint64_t key = uint64_t(begin) << 32 | end;
    if (const auto known = gaps_.find(key); known != gaps_.end()) return known->second;
    const uint32_t middle = (end - 1) & -std::bit_floor(begin ^ (end - 1));
    const Value& first = gap(begin, middle);
    Value product = values_.times(first, gap(middle, end));
    held_ += 80 + Values::bytes(product);
    control_.spend(20 + Values::bytes(product) / 4);
    return gaps_[key] = std::move(product);
  }

  const Value one_ = Values::one();
  std::vector<Level> modules_, levels_;
  std::unordered_map<uint64_t, Value> gaps_;
  size_t held_ = 0;  // by the gaps and the values of one module
};

// What a level of a diagram decides on: a variable, or a module.
template <class Value>
struct LevelOf {
  Value sides[2], all;  // for the assignments that make it false, true, or either
  Var var = no_var;
};

class Weights {
 public:
  using Value = Number;
  using Level = LevelOf<Number>;
  explicit Weights(const Formula& formula) : formula_(formula) { product_ *= formula.factor; }

  static Number one() { return 1; }
  static size_t bytes(const Number& value) { return value.bytes(); }
  size_t bytes() const { return product_.bytes(); }
  Level of_variable(Var var) const {
    if (formula_.weights.empty()) return {{1, 1}, 2, var};
    const Number &low = formula_.weights[Lit::of(var, false)],
                 &high = formula_.weights[Lit::of(var, true)];
    return {{low, high}, Number(low) += high, var};
  }
  static Number times(Number first, const Number& second) { return std::move(first *= second); }
  void add_branch(const Level& level, bool side, const Number& gap, const Number& child) {
    sum_.add_product((term_ = level.sides[side]) *= gap, child);
  }
  Number close_node() { return std::exchange(sum_, Number()); }

  void multiply(const Number& factor) { product_ *= factor; }
  // One that is replaced weighs the same either way.
  void add_variable(Var var, bool is_replaced) {
    const Level level = of_variable(var);
    product_ *= is_replaced ? level.sides[true] : level.all;
  }
  Number count() { return product_.value(); }

 private:
  const Formula& formula_;
  Number sum_, term_;
  Product product_;
};

class Nodes {
 public:
  using Value = int32_t;
  using Level = LevelOf<int32_t>;
  explicit Nodes(const Formula& formula) : formula_(formula), dnnf_(formula.merged) {
    for (Lit lit : formula.fixed) root_.literals.push_back(lit.dimacs());
    for (Var var : formula.free) root_.free.push_back(int32_t(var + 1));
  }

  static int32_t one() { return Dnnf::always; }
  static size_t bytes(int32_t) { return 0; }
  size_t bytes() const { return dnnf_.bytes(); }
  Level of_variable(Var var) {
    Dnnf::Branch either{{}, {int32_t(formula_.origin[var] + 1)}, {}};
    return {{one(), one()}, dnnf_.any_of({&either, 1}), var};
  }
  int32_t times(int32_t first, int32_t second) {
    return first == Dnnf::never || second == Dnnf::never ? Dnnf::never : dnnf_.both(first, second);
  }
  void add_branch(const Level& level, bool side, int32_t gap, int32_t child) {
    if (level.sides[side] == Dnnf::never || child == Dnnf::never) return;
    Dnnf::Branch& branch = branches_[size_++];
    branch.literals.clear(), branch.children.clear();
    if (level.var != no_var)
      branch.literals.push_back(formula_.in_input(Lit::of(level.var, side)).dimacs());
    for (int32_t node : {level.sides[side], gap, child})
      if (node != Dnnf::always) branch.children.push_back(node);
  }
  int32_t close_node() { return dnnf_.any_of({branches_, std::exchange(size_, 0)}); }

  void multiply(int32_t factor) { factors_.push_back(factor); }
  void add_variable(Var var, bool is_replaced) {
    if (!is_replaced) root_.free.push_back(int32_t(formula_.origin[var] + 1));
  }
  Circuit take_circuit(Control& control) {
    dnnf_.open_node();
    dnnf_.open_branch() = std::move(root_);
    for (int32_t factor : factors_)
      if (!dnnf_.add_child(factor)) break;
    dnnf_.close_node();
    return dnnf_.finish(control);
  }

 private:
  const Formula& formula_;
  Dnnf dnnf_;
  Dnnf::Branch branches_[2], root_;
  size_t size_ = 0;  // of the branches
  std::vector<int32_t> factors_;
};

struct CountHarvest final : Evaluation<Weights> {
  using Evaluation::Evaluation;
  Number count() override { return values_.count(); }
};

struct CircuitHarvest final : Evaluation<Nodes> {
  using Evaluation::Evaluation;
  Circuit take_circuit() override { return values_.take_circuit(control_); }
};

}  // namespace

std::unique_ptr<Harvest> Harvest::of(const Formula& formula, Goal goal, Control& control) {
  if (goal == Goal::circuit) return std::make_unique<CircuitHarvest>(formula, control);
  return std::make_unique<CountHarvest>(formula, control);
}

}  // namespace loenda
