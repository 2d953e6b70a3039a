// Exact results, from passes modulo one number after another and the Chinese remainder theorem.
// However long the results are, an entry is one double.
#pragma once

#include "dense/pass.hpp"

namespace loenda::dense {

class ResiduePass final : public Pass {
 public:
  ResiduePass(const Factors& factors, const Program& program)
      : Pass(factors, program, Arithmetic::residues) {}

  // Starts anew, modulo this number.
  void start(int64_t modulus);
  // The entries of the program's results, in a row.
  std::vector<int64_t> results() const;

 private:
  void prepare(const Operation& operation) override;

  std::vector<double> values_;
};

// The integers of the least absolute value that have the residues so far (Garner).
class Remainders {
 public:
  static constexpr double bits_each = 47.9;  // that a modulus has at least

  // One that has no divisor in common with the earlier ones. It need not be a prime.
  int64_t next_modulus();
  // In the order in which the moduli were given out.
  void add(int64_t modulus, const std::vector<int64_t>& residues, Control& control);
  std::vector<Number> take() { return std::move(numbers_); }

 private:
  int64_t modulus_ = (int64_t(1) << 48) + 1;
  Number given_ = 1, added_ = 1;  // products of moduli
  std::vector<Number> numbers_;
};

}  // namespace loenda::dense
