// The job that counts and writes a proof.
#include "bindings/kernel/job.hpp"
#include "counter/prove.hpp"

namespace loenda {

void bind_proving(nb::module_& module) {
  struct Nothing {};
  nb::exception<Unproved>(module, "Unproved");
  bind_job<Nothing>(module, "Prover")
      .def("prove", [](Job<Nothing>& job, const Problem& problem, bool standard, nb::handle write,
                       nb::handle counted, nb::handle poll) {
        Formula formula = job.load(problem, poll);
        const nb::bytes& literals = std::get<0>(problem);
        const std::span input(static_cast<const int32_t*>(literals.data()), literals.size() / 4);
        const auto sink = [write](std::string_view text) {
          const WithGil acquire;
          write(as_bytes(text));
        };
        const auto report = [counted](const Number& count) {
          const std::string text = count.hex();
          const WithGil acquire;
          call_python(counted, "(s)", text.c_str());
        };
        job.run(poll,
                [&] { prove(std::move(formula), input, standard, sink, report, job.control); });
      });
}

}  // namespace loenda
