// The prover without Python, for test_planted_faults.py. It reads the number of a fault, switches,
// the numbers of all and of the first, shown variables, and clauses. It writes the proof to
// standard output, and the count to standard error.
#include <iostream>

#include "counter/prove.hpp"

int fault;

int main() {
  using namespace loenda;
  size_t number_of_switches;
  Changes switches;
  std::cin >> fault >> number_of_switches;
  for (std::string name; switches.size() < number_of_switches;) {
    std::cin >> name;
    std::cin >> switches[name];
  }
  Var num_vars, shown;
  std::cin >> num_vars >> shown;
  std::vector<int32_t> input;
  for (int32_t literal; std::cin >> literal;) input.push_back(literal);
  Control control(Parameters::with(switches), 1 << 30);
  try {
    const auto sink = [](std::string_view text) { std::cout << text; };
    Formula formula = Formula::from_dimacs(input, num_vars, control);
    std::fill(formula.roles.begin() + shown, formula.roles.end(), Role::hidden);
    const auto report = [](const Number& count) { std::cerr << count.hex(); };
    prove(formula, input, false, sink, report, control);
  } catch (const Unproved&) {
    return 1;
  }
}
