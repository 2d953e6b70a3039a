// The methods. A new one is a folder that implements method/method.hpp, and a row here.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "dense/method.hpp"
#include "diagram/method.hpp"
#include "domain/method.hpp"
#include "join/method.hpp"
#include "search/methods.hpp"
#include "search/symmetry.hpp"

namespace loenda {

struct MethodRow {
  // When a method is made.
  enum Input {
    as_given,  // once, for the formula before preprocessing
    planned,   // for each formula that planning arrives at
    either,
  };

  const char* name;
  MakeMethod* make;
  Input input = planned;
  bool may_lead = false;  // whether its forecasts are reliable enough for that
  bool resumes = false;   // whether its workers can go on where they paused
  bool compiles = false;  // whether it can make a circuit
  bool proves = false;    // whether it leaves a trail
  uint64_t Parameters::* multiplier = nullptr;  // of its share

  bool serves(Goal goal) const { return goal != Goal::circuit || compiles; }
};

// The main search comes first.
// clang-format off
inline constexpr std::array<MethodRow, 8> method_rows{{
    {.name = "search", .make = make_search, .input = MethodRow::either,
     .resumes = true, .compiles = true, .proves = true},
    {.name = "domains", .make = make_domains, .input = MethodRow::as_given,
     .may_lead = true, .proves = true, .multiplier = &Parameters::domains},
    {.name = "symmetry", .make = make_symmetry, .input = MethodRow::as_given,
     .multiplier = &Parameters::symmetry},
    {.name = "lookahead", .make = make_lookahead,
     .may_lead = true, .resumes = true, .compiles = true, .proves = true,
     .multiplier = &Parameters::lookahead},
    {.name = "joins", .make = make_joins,
     .may_lead = true, .compiles = true, .proves = true, .multiplier = &Parameters::joins},
    {.name = "dense", .make = make_dense, .may_lead = true, .proves = true,
     .multiplier = &Parameters::dense},
    {.name = "input_order", .make = make_input_order,
     .compiles = true, .proves = true, .multiplier = &Parameters::input_order},
    {.name = "diagrams", .make = make_diagrams, .input = MethodRow::as_given,
     .compiles = true, .proves = true, .multiplier = &Parameters::diagrams},
}};
// clang-format on
inline constexpr size_t main_search = 0;

inline const MethodRow& method_named(std::string_view name) {
  const auto row = std::ranges::find(method_rows, name, &MethodRow::name);
  if (row == method_rows.end()) throw std::invalid_argument("there is no such method");
  return *row;
}

}  // namespace loenda
