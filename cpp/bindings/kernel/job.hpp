// Work that Python starts, and polls while it runs.
#pragma once

#include "bindings/kernel/gil.hpp"
#include "bindings/kernel/problem.hpp"

namespace loenda {

// An object of the kernel together with the Control that it refers to.
template <class Work>
struct Job {
  Control control;
  std::optional<Work> work;

  Job(const Changes& changes, size_t memory) : control(Parameters::with(changes), memory) {}

  // Runs `action` without the GIL. Signal handlers and `poll` may raise to end it, after which
  // the job must not be used again.
  auto run(nb::handle poll, auto action) {
    listen(poll);
    const WithoutGil release;
    return action();
  }
  void listen(nb::handle poll) {
    prepare_to_throw();
    control.poll = [poll](const char* phase, double done) {
      const WithGil acquire;
      call_python(poll, "sd", phase, done);
    };
  }
  Formula load(const Problem& problem, nb::handle poll) {
    listen(poll);
    return to_formula(problem, control);
  }
  std::map<std::string, double> stats() const {
    auto all = control.stats;
    all["steps"] = double(control.steps());
    all["decisions"] = double(control.decisions);
    all["conflicts"] = double(control.conflicts);
    all["cache_hits"] = double(control.cache_hits);
    return all;
  }
};

template <class Work>
auto bind_job(nb::module_& module, const char* name) {
  return nb::class_<Job<Work>>(module, name)
      .def(nb::init<Changes, size_t>())
      .def("stats", &Job<Work>::stats)
      .def("take_log", [](Job<Work>& job) { return std::exchange(job.control.log, {}); });
}

void bind_arithmetic(nb::module_& module);
void bind_schedule(nb::module_& module);
void bind_counting(nb::module_& module);
void bind_proving(nb::module_& module);
void bind_circuit(nb::module_& module);
void bind_network(nb::module_& module);

}  // namespace loenda
