// A count modulo a prime. It is enough to tell whether two runs have found the same count.
#pragma once

#include "base/number.hpp"

namespace loenda {

struct Residue {
  static constexpr uint64_t prime = 4'294'967'291;

  Residue(uint64_t number = 0) : value(uint32_t(number % prime)) {}
  static Residue of(const Number& exact) {
    if (exact.is_small()) return uint64_t(exact.small() % int64_t(prime) + int64_t(prime));
    std::vector<uint64_t> limbs(exact.limbs());
    exact.store(limbs.data());
    const Residue base = Residue(UINT64_MAX) + 1;
    Residue magnitude;
    for (size_t at = limbs.size(); at-- > 0;) magnitude = magnitude * base + limbs[at];
    return exact.signed_size() < 0 ? prime - magnitude.value : magnitude;
  }

  Residue operator+(Residue other) const { return uint64_t(value) + other.value; }
  Residue operator*(Residue other) const { return uint64_t(value) * other.value; }
  bool operator==(const Residue&) const = default;

  uint32_t value;
};

}  // namespace loenda
