// The three methods that search the plan's formula.
#pragma once

#include "method/method.hpp"

namespace loenda {

MakeMethod make_search, make_lookahead, make_input_order;

}  // namespace loenda
