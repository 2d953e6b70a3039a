// Dense tables as a method of the counter.
#pragma once

#include "method/method.hpp"

namespace loenda {

MakeMethod make_dense;

}  // namespace loenda
