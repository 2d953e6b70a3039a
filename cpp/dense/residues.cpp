#include "dense/residues.hpp"

#include <numeric>

namespace loenda::dense {
namespace {

// From -modulus / 2 to modulus / 2, for a number that is nearer to 0 than the modulus.
int64_t balanced(int64_t number, int64_t modulus) {
  return 2 * number > modulus    ? number - modulus
         : 2 * number < -modulus ? number + modulus
                                 : number;
}

int64_t residue_of(const Number& number, int64_t modulus) {
  if (number.is_small()) return balanced(number.small() % modulus, modulus);
  thread_local std::vector<mp_limb_t> limbs;
  limbs.resize(number.limbs());
  number.store(limbs.data());
  const auto rest = int64_t(mpn_mod_1(limbs.data(), mp_size_t(limbs.size()), mp_limb_t(modulus)));
  return balanced(number.signed_size() < 0 ? -rest : rest, modulus);
}

// By Euclid's algorithm.
int64_t inverse_of(int64_t number, int64_t modulus) {
  int64_t rest = modulus, next_rest = number < 0 ? number + modulus : number, factor = 0, next = 1;
  while (next_rest) {
    const int64_t quotient = rest / next_rest;
    rest = std::exchange(next_rest, rest - quotient * next_rest);
    factor = std::exchange(next, factor - quotient * next);
  }
  return factor;
}

}  // namespace

void ResiduePass::start(int64_t modulus) {
  rewind();
  rows_.modulus = double(modulus), rows_.inverse = 1 / rows_.modulus;
  values_.clear();
  for (const Number& value : factors_.values) values_.push_back(double(residue_of(value, modulus)));
}

void ResiduePass::prepare(const Operation& operation) {
  if (operation.kind != Operation::load) return;
  double* target = entries(operation.target);
  *target = 1;
  if (operation.first < factors_.list.size())
    for (uint32_t place : factors_.list[operation.first].entries) *target++ = values_[place];
}

std::vector<int64_t> ResiduePass::results() const {
  std::vector<int64_t> found;
  for (uint32_t table : program_.results)
    for (size_t at = 0; at < program_.tables[table].size; ++at)
      found.push_back(int64_t(entries(table)[at]));
  return found;
}

// Small divisors are ruled out first, as that takes no look at the long product.
int64_t Remainders::next_modulus() {
  constexpr int64_t small_primes = 307'444'891'294'245'705;  // the odd ones up to 47
  do modulus_ -= 2;
  while (std::gcd(modulus_, small_primes) > 1 ||
         std::gcd(modulus_, residue_of(given_, modulus_)) > 1);
  given_ *= modulus_;
  return modulus_;
}

void Remainders::add(int64_t modulus, const std::vector<int64_t>& residues, Control& control) {
  __extension__ using Signed = __int128;
  numbers_.resize(residues.size());
  const Signed inverse = inverse_of(residue_of(added_, modulus), modulus);
  for (size_t at = 0; at < residues.size(); ++at) {
    control.spend(5 + added_.limbs() / 4);
    const int64_t lacking = residues[at] - residue_of(numbers_[at], modulus);
    numbers_[at].add_product(added_, balanced(int64_t(lacking * inverse % modulus), modulus));
  }
  added_ *= modulus;
}

}  // namespace loenda::dense
