// The jobs that count, count cubes, simplify and list models.
#include "bindings/kernel/job.hpp"
#include "search/enumerate.hpp"
#include "strategy.hpp"

namespace loenda {
namespace {

using Rest = std::vector<std::pair<Integers, double>>;  // cubes, with their shares of the one given

void bind_counter(nb::module_& module) {
  using Counter = Job<Strategy>;
  bind_job<Strategy>(module, "Counter")
      .def("load",
           [](Counter& job, const Problem& problem, nb::handle poll) {
             Formula formula = job.load(problem, poll);
             job.run(poll, [&] { job.work.emplace(std::move(formula), Goal::count, job.control); });
           })
      .def("advance",
           [](Counter& job, nb::handle poll) {
             return job.run(poll, [&] { return job.work.value().advance(); });
           })
      .def("better_alone", [](Counter& job) { return job.work.value().better_alone(); })
      .def("count", [](Counter& job) { return job.work.value().count().hex(); })
      .def("make_do_with",
           [](Counter& job, size_t memory, nb::handle poll) {
             job.run(poll, [&] { job.work.value().make_do_with(memory); });
           })
      .def("hear",
           [](Counter& job, uint64_t steps, uint64_t decisions, uint64_t conflicts, uint64_t hits,
              double done) { job.work.value().hear({steps, decisions, conflicts, hits, done}); })
      .def("is_in_round", [](Counter& job) { return job.work.value().is_in_round(); })
      .def("plan_number", [](Counter& job) { return job.work.value().plan_number(); })
      .def("has_better_plan", [](Counter& job) { return job.work.value().has_better_plan(); })
      .def("workers_budget", [](Counter& job) { return job.work.value().workers_budget(); })
      .def("cores_wanted", [](Counter& job) { return job.work.value().cores_wanted(); })
      .def("hand_out",
           [](Counter& job) {
             const Strategy::Shared way = job.work.value().hand_out();
             if (way == Strategy::Shared::network) return "backtracking";
             return way == Strategy::Shared::lookahead ? "lookahead" : "search";
           })
      .def("plans", [](Counter& job, size_t most, nb::handle poll) {
        const Plan& whole = job.work.value().plan();
        std::vector<std::tuple<Problem, nb::bytes, nb::bytes>> plans;
        for (const Plan& plan : job.run(poll, [&] { return factors(whole, most, job.control); }))
          plans.emplace_back(to_problem(plan.formula), as_bytes(plan.priority),
                             as_bytes(plan.formula.model));
        return std::pair(plans, whole.formula.factor.hex());
      });
}

void bind_searcher(nb::module_& module) {
  using Searcher = Job<Search>;
  bind_job<Search>(module, "Searcher")
      .def("load",
           [](Searcher& job, const Problem& problem, nb::bytes model, bool looks_ahead,
              nb::handle poll) {
             job.plan.formula = job.load(problem, poll);
             if (model.size() == job.plan.formula.num_vars())
               job.plan.formula.model.assign(model.c_str(), model.c_str() + model.size());
             job.plan.priority.resize(job.plan.formula.num_vars());
             job.run(poll, [&] {
               job.work.emplace(job.plan.formula, job.plan.priority, job.control.memory,
                                !looks_ahead, nullptr, job.control);
               if (looks_ahead) job.work->look_ahead();
             });
           })
      .def(
          "join", [](Searcher& job, Commons& commons) { job.work.value().join(commons); },
          nb::keep_alive<1, 2>())
      .def("steer",
           [](Searcher& job, nb::bytes priority, nb::handle poll) {
             const std::span own = std::as_writable_bytes(std::span(job.plan.priority));
             if (priority.size() != own.size())
               throw std::invalid_argument("not one priority for each variable");
             std::copy_n(static_cast<const std::byte*>(priority.data()), own.size(), own.begin());
             job.run(poll, [&] { job.work.value().start({}); });
           })
      .def("count", [](Searcher& job, const Integers& literals, uint64_t steps, bool splits,
                       nb::handle poll) {
        Cube cube;
        for (int32_t literal : literals)
          cube.push_back(checked(literal, job.plan.formula.num_vars()));
        return job.run(poll, [&] {
          Search& search = job.work.value();
          if (search.finished() || search.cube() != cube) search.start(cube);
          if (search.run(job.control.after(steps)))
            return std::tuple(search.result().hex(), Rest(), 0.0);
          std::vector<Cube> cubes;
          const Number part = splits ? search.hand_over(cubes) : Number();
          cubes.push_back(search.cube());
          Rest rest;
          for (const Cube& other : cubes)
            rest.emplace_back(to_dimacs(other),
                              std::exp2(double(cube.size()) - double(other.size())));
          return std::tuple(part.hex(), rest, search.course().done);
        });
      });
}

void bind_backtracker(nb::module_& module) {
  using Work = std::unique_ptr<Backtracker>;
  bind_job<Work>(module, "Backtracker")
      .def("load",
           [](Job<Work>& job, const Problem& problem, nb::handle poll) {
             Formula formula = job.load(problem, poll);
             job.run(poll, [&] {
               normalize(formula, job.control);
               const Network network = as_network(formula, job.control).value();
               job.work = Backtracker::of(network, job.control.memory, job.control);
             });
           })
      .def(
          "join", [](Job<Work>& job, Commons& commons) { job.work.value()->join(commons.cache); },
          nb::keep_alive<1, 2>())
      .def("count", [](Job<Work>& job, const Integers& path, uint64_t steps, nb::handle poll) {
        return job.run(poll, [&] {
          Backtracker& backtracker = *job.work.value();
          Rest rest;
          const std::optional<Number> count = backtracker.run(path, job.control.after(steps));
          const Number part = count ? *count : backtracker.hand_over(rest);
          return std::tuple(part.hex(), rest, 0.0);
        });
      });
}

void bind_simplifier(nb::module_& module) {
  using Simplifier = Job<Formula>;
  bind_job<Formula>(module, "Simplifier")
      .def("load",
           [](Simplifier& job, const Problem& problem, nb::handle poll) {
             Formula& formula = job.work.emplace(job.load(problem, poll));
             job.run(poll, [&] { normalize(formula, job.control); });
             job.control.require_memory(formula.bytes());
           })
      .def("simplify", [](Simplifier& job, uint64_t budget, nb::handle poll) {
        Formula& formula = job.work.value();
        const bool finished =
            job.run(poll, [&] { return preprocess(formula, Goal::count, budget, job.control); });
        return std::pair(to_problem(formula), finished);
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

void bind_counting(nb::module_& module) {
  nb::class_<Commons>(module, "Commons", nb::is_weak_referenceable()).def(nb::init<>());
  bind_counter(module);
  bind_searcher(module);
  bind_backtracker(module);
  bind_simplifier(module);
  bind_lister(module);
}

}  // namespace loenda
