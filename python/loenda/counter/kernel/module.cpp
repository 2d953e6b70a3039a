// The Python binding. Long calls release the GIL, and take it back only to poll.
// Big integers cross as hexadecimal text, and literals as in DIMACS.
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "enumerate.hpp"
#include "strategy.hpp"

namespace nb = nanobind;

namespace loenda {
namespace {

using Integers = std::vector<int32_t>;
using Weights = std::map<int32_t, std::string>;
// Clauses as 32-bit integers, the number of variables, their roles (none if all are counted),
// the weights that are not 1, and the factor.
using Problem = std::tuple<nb::bytes, Var, nb::bytes, Weights, std::string>;

nb::bytes as_bytes(const auto& items) {
  return nb::bytes(items.data(), items.size() * sizeof(items[0]));
}

Lit checked(int32_t literal, Var num_vars) {
  if (literal == 0 || std::abs(int64_t(literal)) > num_vars)
    throw std::invalid_argument("literal out of range");
  return Lit::from_dimacs(literal);
}

Integers to_dimacs(const Cube& cube) {
  Integers literals;
  for (Lit lit : cube) literals.push_back(lit.dimacs());
  return literals;
}

Formula to_formula(const Problem& problem, Control& control) {
  const auto& [literals, num_vars, roles, weights, factor] = problem;
  const std::span flat(static_cast<const int32_t*>(literals.data()), literals.size() / 4);
  const std::span given(static_cast<const Role*>(roles.data()), roles.size());
  const nb::gil_scoped_release release;
  Formula formula = Formula::from_dimacs(flat, num_vars, control);
  if (given.size() == num_vars) formula.roles.assign(given.begin(), given.end());
  if (!weights.empty()) {
    control.require_memory(4 * sizeof(Number) * num_vars);
    formula.weights = ByLit<Number>(num_vars, 1);
  }
  for (const auto& [literal, weight] : weights)
    formula.weights[checked(literal, num_vars)] = Number::from_hex(weight);
  formula.factor = Number::from_hex(factor);
  return formula;
}

Problem to_problem(const Formula& formula) {
  Integers literals;
  for (const Clause& clause : formula.clauses) {
    for (Lit lit : clause) literals.push_back(lit.dimacs());
    literals.push_back(0);
  }
  Weights weights;
  for (Lit lit{0}; !formula.weights.empty() && lit.var() < formula.num_vars(); ++lit.code)
    if (formula.weights[lit] != 1) weights[lit.dimacs()] = formula.weights[lit].hex();
  return {as_bytes(literals), formula.num_vars(), as_bytes(formula.roles), weights,
          formula.factor.hex()};
}

// A tuple of `size` items, which `next` makes in turn.
nb::object tuple_of(int32_t size, auto next) {
  nb::object tuple = nb::steal(PyTuple_New(size));
  if (!tuple.is_valid()) throw nb::python_error();
  for (int32_t at = 0; at < size; ++at) PyTuple_SET_ITEM(tuple.ptr(), at, next().release().ptr());
  return tuple;
}

// The format of dnnf.hpp as nested tuples. Equal integers are one object, which saves most of the
// memory.
nb::list to_nodes(const Dnnf& dnnf, Control& control) {
  auto next = dnnf.output().begin();
  std::vector<nb::object> integers;
  const auto integer = [&] {
    control.spend(1);
    const int32_t value = *next++;
    const size_t place = 2 * size_t(std::abs(value)) + (value < 0);
    if (place >= integers.size()) integers.resize(place + 1);
    if (!integers[place].is_valid()) integers[place] = nb::int_(value);
    return integers[place];
  };
  const auto branch = [&] { return tuple_of(3, [&] { return tuple_of(*next++, integer); }); };
  nb::list nodes;
  while (next != dnnf.output().end()) nodes.append(tuple_of(*next++, branch));
  return nodes;
}

// An object of the kernel together with the Control that it refers to.
template <class Work>
struct Job {
  Control control;
  Plan plan;
  std::optional<Work> work;

  Job(Switches switches, size_t memory) : control(std::move(switches), memory) {}

  // Runs `action` without the GIL. Signal handlers and `poll` may raise to end it, after which
  // the job must not be used again.
  auto run(nb::handle poll, auto action) {
    listen(poll);
    const nb::gil_scoped_release release;
    return action();
  }
  void listen(nb::handle poll) {
    control.poll = [poll](const char* phase, double done) {
      const nb::gil_scoped_acquire acquire;
      if (PyErr_CheckSignals()) throw nb::python_error();
      poll(phase, done);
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
      .def(nb::init<Switches, size_t>())
      .def("stats", &Job<Work>::stats);
}

void bind_counter(nb::module_& module) {
  using Counter = Job<Strategy>;
  bind_job<Strategy>(module, "Counter")
      .def("load",
           [](Counter& job, const Problem& problem, bool circuit, nb::handle poll) {
             Formula formula = job.load(problem, poll);
             const Goal goal = circuit ? Goal::circuit : Goal::count;
             job.run(poll, [&] { job.work.emplace(std::move(formula), goal, job.control); });
           })
      .def("advance",
           [](Counter& job, nb::handle poll) {
             return job.run(poll, [&] { return job.work.value().advance(); });
           })
      .def("better_alone", [](Counter& job) { return job.work.value().better_alone(); })
      .def("count", [](Counter& job) { return job.work.value().count().hex(); })
      .def("circuit",
           [](Counter& job, nb::handle poll) {
             job.listen(poll);
             return to_nodes(job.work.value().circuit(), job.control);
           })
      .def("plan", [](Counter& job) {
        const Plan& plan = job.work.value().plan();
        return std::pair(to_problem(plan.formula), plan.priority);
      });
}

void bind_searcher(nb::module_& module) {
  using Searcher = Job<Search>;
  bind_job<Search>(module, "Searcher")
      .def("load",
           [](Searcher& job, const Problem& problem, std::vector<float> priority, nb::handle poll) {
             job.plan = {job.load(problem, poll), std::move(priority)};
             job.plan.priority.resize(job.plan.formula.num_vars());
             job.run(poll, [&] {
               job.work.emplace(job.plan.formula, job.plan.priority, job.control.memory, true,
                                nullptr, job.control);
             });
           })
      .def("count", [](Searcher& job, const Integers& literals, uint64_t steps, nb::handle poll) {
        Cube cube;
        for (int32_t literal : literals)
          cube.push_back(checked(literal, job.plan.formula.num_vars()));
        return job.run(poll, [&] {
          Search& search = job.work.value();
          std::vector<Cube> rest;
          search.start(cube);
          const Number part =
              search.run(job.control.after(steps)) ? search.result() : search.hand_over(rest);
          std::vector<Integers> cubes;
          for (const Cube& other : rest) cubes.push_back(to_dimacs(other));
          return std::pair(part.hex(), cubes);
        });
      });
}

void bind_lister(nb::module_& module) {
  using Lister = Job<Enumerator>;
  const auto step = [](std::optional<Cube> (Enumerator::*method)()) {
    return [method](Lister& job, nb::handle poll) -> std::optional<Integers> {
      const std::optional<Cube> cube = job.run(poll, [&] { return (job.work.value().*method)(); });
      if (!cube) return {};
      return to_dimacs(*cube);
    };
  };
  bind_job<Enumerator>(module, "Lister")
      .def("load",
           [](Lister& job, const Problem& problem, nb::handle poll) {
             Formula formula = job.load(problem, poll);
             job.run(poll, [&] { job.work.emplace(std::move(formula), job.control); });
           })
      .def("next", step(&Enumerator::next))
      .def("any", step(&Enumerator::any));
}

}  // namespace
}  // namespace loenda

NB_MODULE(_kernel, module) {
  nb::set_leak_warnings(false);  // a daemon thread may still hold a job when Python exits
  nb::exception<loenda::OutOfMemory>(module, "OutOfMemory", PyExc_MemoryError);
  loenda::bind_counter(module);
  loenda::bind_searcher(module);
  loenda::bind_lister(module);
}
