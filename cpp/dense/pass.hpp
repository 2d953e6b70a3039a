// One run of a program, in one arithmetic. It can pause between two rows.
#pragma once

#include <future>

#include "base/large.hpp"
#include "dense/program.hpp"
#include "dense/rows.hpp"

namespace loenda::dense {

// Calls `work` with each number below `count`, on a thread of its own if the system has one.
void side_by_side(size_t count, auto work) {
  std::vector<std::future<void>> helpers;
  for (size_t at = 1; at < count; ++at)
    helpers.push_back(std::async([&, at] { prepare_to_throw(), work(at); }));
  work(0);
  for (auto& helper : helpers) helper.get();
}

class Pass {
 public:
  Pass(const Factors& factors, const Program& program, Arithmetic arithmetic);
  virtual ~Pass() = default;

  static size_t bytes(const Factors& factors, const Program& program, Arithmetic arithmetic);
  // How many times as long as with residues.
  static double slowness(Arithmetic arithmetic) { return arithmetic == Arithmetic::pairs ? 3 : 1; }

  // Goes on until the step count reaches `pause`, and says whether it has finished.
  bool run(uint64_t pause, size_t threads, Control& control);
  double steps_done() const { return steps_done_; }

 protected:
  using Operation = Program::Operation;

  // Before each operation. It does all of a `load`.
  virtual void prepare(const Operation& operation) = 0;
  void rewind() { next_ = 0, steps_done_ = 0; }
  double* entries(uint32_t table) { return places_ + program_.tables[table].start; }
  const double* entries(uint32_t table) const { return places_ + program_.tables[table].start; }

  const Factors& factors_;
  const Program& program_;
  Rows rows_{};

 private:
  void copy(const Operation& operation, size_t begin, size_t end);
  void multiply(const Operation& operation, size_t begin, size_t end);

  const Arithmetic arithmetic_;
  Large<double> memory_;
  double* places_;  // within that, at the start of a line of the cache
  size_t next_ = 0, next_row_ = 0;
  std::vector<std::pair<size_t, size_t>> offsets_;  // of the inner loops' turns
  double steps_done_ = 0;
};

}  // namespace loenda::dense
