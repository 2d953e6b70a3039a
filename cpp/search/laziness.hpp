// When a branch need not be split.
//
// Where models are few and far apart, the search only lists them: nothing falls apart, no variable
// becomes free, and the cache never hits. Filtering the clauses at each decision is then most of
// the work, and all in vain. So the search keeps a record of what splitting has gained, by the
// number of open counted variables, and where that is next to nothing it splits only now and then.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace loenda {

class Laziness {
 public:
  // It trusts a record of so many splits. With 0 it is never lazy.
  explicit Laziness(uint32_t trust) : trust_(trust) {}

  // Whether a split with so many counted variables had better be left out. While splits have taken
  // little of the search's `steps`, they are worth making for a better choice of variables.
  bool skips(uint32_t counted, uint64_t steps) const {
    const Record& record = records_[class_of(counted)];
    return trust_ && record.splits >= trust_ * (1 + record.gains) && 12 * steps_ > steps;
  }
  void note_split(uint32_t counted, uint64_t steps) {
    steps_ += steps;
    Record& record = records_[class_of(counted)];
    if (++record.splits > 64 * trust_) record = {record.splits / 2, record.gains / 2};
  }
  // For the split of a remainder with so many counted variables.
  void note_gain(uint32_t counted) { ++records_[class_of(counted)].gains; }

 private:
  struct Record {
    uint32_t splits = 0, gains = 0;
  };
  // Four classes for each doubling.
  static size_t class_of(uint32_t counted) {
    const uint32_t shift = uint32_t(std::max(int(std::bit_width(counted)), 3) - 3);
    return 4 * shift + (counted >> shift);
  }

  const uint32_t trust_;
  uint64_t steps_ = 0;
  std::array<Record, 128> records_;
};

}  // namespace loenda
