#include "dense/pairs.hpp"

#include <bit>
#include <cmath>

namespace loenda::dense {
namespace {

constexpr int64_t widest = 900;

double power_of_two(int64_t exponent) { return std::bit_cast<double>((exponent + 1023) << 52); }

// A ball with such a radius is off by 2^-99 of it at most. The first double is from 1 to 2.
PairPass::Entry as_pair(const Number& value, bool signs) {
  if (value.is_zero()) return {0, 0, 0, 0};
  if (value.precision() && value.precision() != ball::usual) throw PairPass::OutOfRange();
  ball::Word room[ball::words(ball::usual)];
  const ball::Word* const words = value.as_ball(ball::usual, room);
  if (!ball::fast::suits(words, words)) throw PairPass::OutOfRange();
  const ball::fast::Wide middle = ball::fast::middle(words);
  const double sign = signs && ball::is_negative(words) ? -1 : 1;
  const double high = std::ldexp(sign * double(uint64_t(middle >> 75)), -52);
  const double low = std::ldexp(sign * double(uint64_t(middle << 53 >> 75)), -105);
  const double sum = high + low;
  return {sum, low - (sum - high), ball::exponent(words) + 127, 0};
}

}  // namespace

PairPass::PairPass(const Factors& factors, const Program& program, bool signs)
    : Pass(factors, program, Arithmetic::pairs), signs_(signs), ranges_(program.tables.size()) {
  values_.reserve(factors.values.size());
  for (const Number& value : factors.values) values_.push_back(as_pair(value, signs));
}

void PairPass::load(const Operation& operation) {
  double* const highs = entries(operation.target);
  double* const lows = highs + rows_.plane;
  *highs = 1, *lows = 0;
  if (operation.first >= factors_.list.size()) return;
  const std::vector<uint32_t>& places = factors_.list[operation.first].entries;
  int64_t least = INT64_MAX, most = INT64_MIN;
  for (uint32_t place : places)
    if (const Entry& value = values_[place]; value.high != 0)
      least = std::min(least, value.exponent), most = std::max(most, value.exponent);
  if (least > most) least = most = 0;
  if (most - least > widest) throw OutOfRange();
  const int64_t middle = (least + most) / 2;
  for (size_t at = 0; at < places.size(); ++at) {
    const Entry& value = values_[places[at]];
    const double scale = value.high == 0 ? 0 : power_of_two(value.exponent - middle);
    highs[at] = value.high * scale, lows[at] = value.low * scale;
  }
  ranges_[operation.target] = {middle, least - middle, most + 2 - middle, 4};
}

void PairPass::centre(uint32_t table) {
  double* const highs = entries(table);
  const size_t size = program_.tables[table].size;
  // The bits of doubles are in the order of their values, and those of 0 less one are the greatest.
  uint64_t smallest = UINT64_MAX, largest = 0;
  for (size_t at = 0; at < size; ++at) {
    const uint64_t bits = std::bit_cast<uint64_t>(std::abs(highs[at]));
    smallest = std::min(smallest, bits - 1), largest = std::max(largest, bits);
  }
  Range& range = ranges_[table];
  range.least = largest ? int64_t((smallest + 1) >> 52) - 1023 : 0;
  range.most = largest ? int64_t(largest >> 52) - 1022 : 0;
  const int64_t middle = (range.least + range.most) / 2;
  if (std::abs(middle) < 32) return;
  const double scale = power_of_two(-middle);
  for (size_t at = 0; at < size; ++at) highs[at] *= scale, highs[at + rows_.plane] *= scale;
  range = {range.exponent + middle, range.least - middle, range.most - middle, range.errors};
}

void PairPass::prepare(const Operation& operation) {
  if (operation.kind == Operation::load) return load(operation);
  const Range &first = ranges_[operation.first], &second = ranges_[operation.second];
  Range& target = ranges_[operation.target] = first;
  if (operation.kind == Operation::copy) return;
  const uint64_t terms = turns_of(operation.inner);
  const auto fits = [&] {
    target = {first.exponent + second.exponent, first.least + second.least - 1,
              first.most + second.most + int64_t(std::bit_width(terms)),
              first.errors + second.errors + terms + 1};
    return target.least >= -widest && target.most <= widest && target.errors < uint64_t(1) << 42;
  };
  // Terms of both signs may leave a sum that is smaller than any of them.
  if (!signs_ && fits()) return;
  centre(operation.first), centre(operation.second);
  if (!fits()) throw OutOfRange();
}

std::vector<PairPass::Entry> PairPass::results() const {
  std::vector<Entry> found;
  for (uint32_t table : program_.results)
    for (size_t at = 0; at < program_.tables[table].size; ++at)
      found.push_back({entries(table)[at], entries(table)[at + rows_.plane],
                       ranges_[table].exponent, ranges_[table].errors});
  return found;
}

// In units that make the absolute value less than 2^121. Cutting the two doubles loses two units.
Number enclose(const PairPass::Entry& entry, const PairPass::Entry& absolute) {
  if (absolute.high == 0) return 0;
  const int64_t unit = absolute.exponent + std::ilogb(absolute.high) - 120;
  const int shift = int(std::clamp<int64_t>(entry.exponent - unit, -4000, 4000));
  __extension__ using Signed = __int128;
  const Signed middle =
      Signed(std::ldexp(entry.high, shift)) + Signed(std::ldexp(entry.low, shift));
  const auto size = ball::fast::Wide(middle < 0 ? -middle : middle);
  const ball::Word limbs[] = {ball::Word(size), ball::Word(size >> 64)};
  ball::Word words[ball::words(ball::usual)];
  ball::set(words, ball::usual, limbs, middle < 0 ? -2 : 2, (entry.errors << 21) + 2);
  words[1] += ball::Word(unit);
  return Number::from_ball(words);
}

}  // namespace loenda::dense
