// Unit propagation along hints.
#pragma once

#include "checker/steps.hpp"

namespace checker {

// A set of literals that are taken to be false.
class Propagation {
 public:
  explicit Propagation(Limits& limits) : is_false_(limits), trail_(limits) {}

  void make_room(uint32_t variable) {
    if (positive(variable) >= is_false_.size()) is_false_.resize(positive(variable + 1) + 1024);
  }
  bool is_false(Literal literal) const { return is_false_[literal]; }
  void falsify(Literal literal) {
    is_false_[literal] = true;
    trail_.push_back(literal);
  }
  void clear() {
    for (Literal literal : trail_) is_false_[literal] = false;
    trail_.clear();
  }

  // Whether the clause `id`, which `step` made, is false. If it is not, then it must have just one
  // literal that is not false, and that becomes true.
  bool conflicts(const Step& step, int64_t id) {
    Literal unit = 0;
    uint32_t open = 0;
    const auto look = [&](Literal literal) {
      const bool is_open = !is_false_[literal];
      open += is_open;
      unit |= is_open * literal;
    };
    const uint64_t offset = id - step.id;
    const Literal is_sum = step.kind == Kind::sum;  // its clauses are a product's, negated
    if (step.node == 0) {
      for (Literal literal : step.literals()) look(literal);
    } else if (offset > 0) {
      look(negation(step.node) ^ is_sum);
      look(step.literals()[offset - 1] ^ is_sum);
    } else {
      look(step.node ^ is_sum);
      if (step.kind == Kind::product || is_sum)
        for (Literal child : step.literals()) look(negation(child) ^ is_sum);
    }
    if (open > 1) refuse("the hint # is neither unit nor false", {id});
    if (open == 1) falsify(negation(unit));
    return open == 0;
  }

 private:
  struct Flag {  // not a char, after whose stores the compiler must load everything again
    Flag(bool is_set = false) : value(is_set) {}
    operator bool() const { return value; }
    bool value;
  };

  Vector<Flag> is_false_;
  Vector<Literal> trail_;
};

}  // namespace checker
