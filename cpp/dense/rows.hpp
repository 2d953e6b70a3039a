// The innermost loops: a row becomes the sum of up to four products of rows, or has that added to
// it. There are two arithmetics. Both are made of doubles and fused multiply-adds, which the
// compiler turns into vector instructions.
#pragma once

#include <array>
#include <cstddef>

namespace loenda::dense {

enum class Arithmetic {
  // Integers modulo a number from 2^47 to 2^48. A residue is at most 0.6 times that, of any sign.
  residues,
  // A number is the sum of two doubles, of which the second is at most 2^-53 of the first (Dekker).
  // They lie in two planes. Let S be the sum of the absolute values of all products. While none
  // of them but 0 is outside 2^-900 to 2^900, each term adds less than 2^-101 S to the error.
  pairs,
};

inline constexpr size_t terms_at_once = 4;

struct Rows {
  std::array<const double*, terms_at_once> first, second;
  size_t length;
  size_t plane;             // the distance from a pair's first double to its second
  double modulus, inverse;  // 1 / modulus, rounded
};

using RowFunction = void(const Rows& rows, double* target);
// Unless it goes `by_row`, each second operand is one number.
RowFunction* row_function(Arithmetic arithmetic, size_t terms, bool by_row, bool adds);

// Whether this processor has those instructions, and is set to round to the nearest.
bool has_arithmetic();

}  // namespace loenda::dense
