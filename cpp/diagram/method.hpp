// Counting by binary decision diagrams, which are built from the formula's gates upwards.
#pragma once

#include "method/method.hpp"

namespace loenda {

MakeMethod make_diagrams;

}  // namespace loenda
