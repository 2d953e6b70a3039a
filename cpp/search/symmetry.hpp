// The method for formulas with very many symmetries: a search whose cache has canonical keys.
#pragma once

#include "method/method.hpp"

namespace loenda {

MakeMethod make_symmetry;

}  // namespace loenda
