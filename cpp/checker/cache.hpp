// The counts of some parts of a search, by their palettes.
#pragma once

#include <optional>

#include "checker/numbers.hpp"

namespace checker {

// Of two parts that ask for one place, the dearer keeps it.
template <class Set>
class Cache {
 public:
  struct Entry {
    uint64_t work = 0;
    std::optional<Kept> count;  // none if there is no solution
  };

  Cache(size_t width, Limits& limits)
      : width_(width), keys_(width, limits), entries_(1, limits), limits_(limits) {}

  const Entry* find(std::span<const Set> key) const {
    const size_t at = place(key);
    return std::ranges::equal(key, key_at(at)) ? &entries_[at] : nullptr;
  }
  void store(std::span<const Set> key, const mpz_class* count, uint64_t work) {
    const size_t each =
        sizeof(Entry) + width_ * sizeof(Set) + (count ? 8 * mpz_size(count->get_mpz_t()) + 32 : 0);
    if (++stores_ > entries_.size() &&
        8 * each * entries_.size() < std::min(limits_.room(), most_bytes))
      grow();
    Entry& entry = entries_[place(key)];
    if (entry.work > work) return void(entry.work -= work);
    entry.work = work;
    entry.count.reset();
    if (count) entry.count.emplace(*count, limits_);
    std::ranges::copy(key, &keys_[place(key) * width_]);
  }

 private:
  static constexpr size_t most_bytes = size_t(4) << 30;

  std::span<const Set> key_at(size_t at) const { return {&keys_[at * width_], width_}; }
  size_t place(std::span<const Set> key) const {
    uint64_t hash = 0;
    for (const Set& set : key)
      for (uint64_t word : set.words) hash = (hash ^ hash >> 29 ^ word) * 0xbf58476d1ce4e5b9;
    return hash >> 32 & (entries_.size() - 1);
  }
  // An entry stays where it is, or moves to the new half.
  void grow() {
    const size_t old = entries_.size();
    keys_.resize(2 * old * width_);
    entries_.resize(2 * old);
    for (size_t at = 0; at < old; ++at) {
      const size_t to = place(key_at(at));
      if (to == at || entries_[at].work == 0) continue;
      entries_[to].work = std::exchange(entries_[at].work, 0);
      if (entries_[at].count) entries_[to].count.emplace(std::move(*entries_[at].count));
      std::swap_ranges(&keys_[at * width_], &keys_[at * width_] + width_, &keys_[to * width_]);
    }
  }

  const size_t width_;
  Vector<Set> keys_;  // no part has the empty palette, which marks a free place
  Vector<Entry> entries_;
  size_t stores_ = 0;
  Limits& limits_;
};

}  // namespace checker
