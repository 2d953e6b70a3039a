// Variables and literals. Variables count from 0 in the kernel.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace loenda {

using Var = uint32_t;

struct Lit {
  uint32_t code;  // twice the variable, plus 1 if negated

  static constexpr Lit of(Var var, bool value) { return {2 * var + !value}; }
  static constexpr Lit from_dimacs(int32_t n) { return of(Var(n < 0 ? -n : n) - 1, n > 0); }
  constexpr int32_t dimacs() const { return (positive() ? 1 : -1) * int32_t(var() + 1); }
  constexpr Var var() const { return code >> 1; }
  constexpr bool positive() const { return !(code & 1); }
  constexpr Lit operator~() const { return {code ^ 1}; }
  constexpr auto operator<=>(const Lit&) const = default;
};

inline constexpr Var no_var = UINT32_MAX;
inline constexpr Lit no_lit{UINT32_MAX};

using Clause = std::vector<Lit>;
using Cube = std::vector<Lit>;

// One T for each literal.
template <class T>
class ByLit {
 public:
  explicit ByLit(size_t num_vars = 0, const T& initial = T()) : items_(2 * num_vars, initial) {}
  T& operator[](Lit lit) { return items_[lit.code]; }
  const T& operator[](Lit lit) const { return items_[lit.code]; }
  T* data() { return items_.data(); }
  const T* data() const { return items_.data(); }
  bool empty() const { return items_.empty(); }
  void grow(size_t num_vars, const T& initial) { items_.resize(2 * num_vars, initial); }
  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }

 private:
  std::vector<T> items_;
};

}  // namespace loenda
