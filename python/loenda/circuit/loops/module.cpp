// The Python binding of those loops over a circuit that are too slow in Python.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "downward.hpp"
#include "occurrences.hpp"

NB_MODULE(_loops, module) {
  using namespace loenda;
  nb::set_leak_warnings(false);  // a daemon thread may still hold a circuit when Python exits
  module.def("occurrences", occurrences);
  nb::class_<Plan>(module, "Plan")
      .def(nb::init<std::vector<Indices>, std::vector<Factor>, nb::dict>())
      .def("run", &Plan::run, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
}
