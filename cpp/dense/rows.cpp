#include "dense/rows.hpp"

#include <cfenv>
#include <cmath>

#ifdef __x86_64__
#define LOENDA_FUSES [[gnu::target("avx2,fma")]]
#else
#define LOENDA_FUSES
#endif

namespace loenda::dense {
namespace {

// The products come to less than 2^97 together. So `high` stays from 2^98 to 2^99, where doubles
// are multiples of 2^46, and what each step rounds away is an integer of at most 2^45, which `low`
// gathers exactly. The quotient is below 2^49, and so off by less than 1/2 + 1/10.
template <size_t terms, bool by_row, bool adds>
LOENDA_FUSES void residue_row(const Rows& given, double* __restrict target) {
  constexpr double offset = 0x1.8p98, rounder = 0x1.8p52;
  const Rows rows = given;
  for (size_t at = 0; at < rows.length; ++at) {
    double high = offset, low = adds ? target[at] : -0.0;
#pragma GCC unroll 4
    for (size_t term = 0; term < terms; ++term) {
      const double x = rows.first[term][at], y = rows.second[term][by_row ? at : 0];
      const double next = __builtin_fma(x, y, high);
      low += __builtin_fma(x, y, high - next);
      high = next;
    }
    high -= offset;
    const double quotient = __builtin_fma(high + low, rows.inverse, rounder) - rounder;
    target[at] = __builtin_fma(-quotient, rows.modulus, high) + low;
  }
}

// Adds `term`, and returns exactly what that rounds away (Knuth).
[[gnu::always_inline]] inline double add_exactly(double& sum, double term) {
  const double before = sum, added = (sum += term) - before;
  return (before - (sum - added)) + (term - added);
}

// With u = 2^-53, a product P loses 6 u^2 |P|: 1 for its low parts' product, and 2 and 3 in `rest`.
// Adding to `rest` loses 4 u^2 S, and adding to `low`, which stays below 8 u S, another 8 u^2 S.
// That makes 18 u^2 S. A low part that underflows loses 2^-1022 at most, which is below 2^-120 S.
template <size_t terms, bool by_row, bool adds>
LOENDA_FUSES void pair_planes(const Rows& given, double* __restrict highs,
                              double* __restrict lows) {
  const Rows rows = given;
  for (size_t at = 0; at < rows.length; ++at) {
    double high = adds ? highs[at] : 0, low = adds ? lows[at] : 0;
#pragma GCC unroll 4
    for (size_t term = 0; term < terms; ++term) {
      const double *const x = rows.first[term] + at, *const y = rows.second[term] + by_row * at;
      const double product = __builtin_fma(*x, *y, 0);
      double rest = __builtin_fma(*x, *y, -product);
      rest = __builtin_fma(x[rows.plane], *y, __builtin_fma(*x, y[rows.plane], rest));
      if (term == 0 && !adds) high = product, low = rest;
      else low += add_exactly(high, product) + rest;
    }
    lows[at] = add_exactly(high, low);
    highs[at] = high;
  }
}

template <size_t terms, bool by_row, bool adds>
void pair_row(const Rows& rows, double* target) {
  pair_planes<terms, by_row, adds>(rows, target, target + rows.plane);
}

template <bool by_row, bool adds>
constexpr RowFunction* row_functions[2][terms_at_once] = {
    {residue_row<1, by_row, adds>, residue_row<2, by_row, adds>, residue_row<3, by_row, adds>,
     residue_row<4, by_row, adds>},
    {pair_row<1, by_row, adds>, pair_row<2, by_row, adds>, pair_row<3, by_row, adds>,
     pair_row<4, by_row, adds>}};

}  // namespace

RowFunction* row_function(Arithmetic arithmetic, size_t terms, bool by_row, bool adds) {
  const auto& functions = by_row
                              ? (adds ? row_functions<true, true> : row_functions<true, false>)
                              : (adds ? row_functions<false, true> : row_functions<false, false>);
  return functions[arithmetic == Arithmetic::pairs][terms - 1];
}

bool has_arithmetic() {
#ifdef __x86_64__
  const bool fuses = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#elif defined(__aarch64__) || defined(FP_FAST_FMA)
  const bool fuses = true;
#else
  const bool fuses = false;
#endif
  return fuses && std::fegetround() == FE_TONEAREST;
}

}  // namespace loenda::dense
