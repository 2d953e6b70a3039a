// The Python module. Long calls release the GIL, and take it back only to poll.
// Big integers cross as hexadecimal text, and literals as in DIMACS.
#include "bindings/kernel/job.hpp"

NB_MODULE(_kernel, module) {
  using namespace loenda;
  nb::set_leak_warnings(false);  // a daemon thread may still hold a job when Python exits
  nb::exception<OutOfMemory>(module, "OutOfMemory", PyExc_MemoryError);
  bind_arithmetic(module);
  module.attr("SOURCES") = LOENDA_SOURCES;
  bind_schedule(module);
  bind_counting(module);
  bind_proving(module);
  bind_circuit(module);
  bind_network(module);
}
