// What a count has shown so far, whether one search makes it or several workers do.
#pragma once

#include <cmath>
#include <cstdint>

namespace loenda {

struct Course {
  uint64_t steps = 0, decisions = 0, conflicts = 0, cache_hits = 0;
  double done = 0;  // a guess at the share of the work

  double steps_left() const { return done > 0 ? double(steps) * (1 / done - 1) : INFINITY; }
  // Whether conflicts outnumber cache hits, so that the formula's structure matters little.
  bool learning_dominates(uint64_t times = 2) const { return conflicts > times * cache_hits; }
  // Whether nearly all of the work is the solver's, as where models are few.
  bool mostly_refutes() const { return conflicts > 8 * decisions; }
  double hit_rate() const { return double(cache_hits) / double(decisions + 1); }
};

}  // namespace loenda
