// A way to count. The counter and the workers know a method only through this interface, and
// through its row in counter/methods.hpp.
#pragma once

#include <memory>
#include <stdexcept>

#include "base/goal.hpp"
#include "circuit/circuit.hpp"
#include "method/course.hpp"
#include "method/plan.hpp"
#include "method/trail.hpp"
#include "schedule/scheduler.hpp"

namespace loenda {

struct Commons;

// Making a method costs nothing. It sets itself up in its first turn.
class Method {
 public:
  // `plan` and `control` outlast the method.
  struct Context {
    const Plan& plan;
    Goal goal;
    Control& control;
  };
  // Thrown by run(), if the method finds that it is not for this formula after all.
  struct Unsuited {};

  explicit Method(const Context& context)
      : plan_(context.plan), goal_(context.goal), control_(context.control) {}
  virtual ~Method() = default;

  // Whether it suits the plan, given what the main search has shown of the formula.
  virtual Fit fit(const Course& search) const = 0;
  virtual Spread spread() const { return Spread::none; }
  virtual Course course() const = 0;
  virtual double steps_left() const { return course().steps_left(); }
  virtual size_t bytes() const = 0;

  // Goes on for the turn's steps, and says whether it has finished. After Unsuited or OutOfMemory
  // it must not be used again.
  virtual bool run(const Turn& turn, const Course& search) = 0;
  // The plan has another decomposition and other priorities, but the same formula.
  virtual void follow_plan() {}
  // A model of the plan's formula, or nothing.
  virtual std::vector<uint8_t> model() const { return {}; }

  // Once it has finished, the one that belongs to the goal.
  virtual Number count() const = 0;
  virtual Circuit take_circuit() { throw std::logic_error("this method makes no circuit"); }
  virtual Trail trail() const { throw std::logic_error("this method writes no proof"); }

  // The rest is for a method that spreads to workers. Each of them has a copy of its own.
  using Path = std::vector<int32_t>;  // leads to a piece of the count; the empty one to all of it
  struct Portion {
    Number count;                               // a part of a piece's count
    std::vector<std::pair<Path, double>> rest;  // the remaining pieces, with their shares of it
    double done = 0;                            // of the last of those
  };
  // Before the first piece. All that join must have the same plan.
  virtual void join(Commons&) {}
  // Counts for so many steps. Unless it `splits`, the rest may be the same piece again. Given the
  // last piece of the rest, it loses little or nothing by the pause.
  virtual Portion count_piece(const Path&, uint64_t /* steps */, bool /* splits */) {
    throw std::logic_error("this method has no pieces");
  }
  // Workers have taken over from this copy, which can free its cache.
  virtual void step_aside() {}

 protected:
  const Plan& plan_;
  const Goal goal_;
  Control& control_;
  const Parameters& parameters_ = control_.parameters;
};

using MakeMethod = std::unique_ptr<Method>(const Method::Context& context);

}  // namespace loenda
