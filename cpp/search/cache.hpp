// The counts of components that were seen before.
//
// Why a cached count may be trusted:
//
// 1. The key fixes the formula. It holds the component's variables and the numbers of its clauses
//    that have lost a literal. What is left of such a clause is its literals on those variables,
//    and every other clause of the component is an original clause that lies wholly within them.
//    Roles and weights belong to the variables. Whole keys are compared; a hash only finds them.
//
// 2. The count belongs to that formula alone. A learned clause follows from the whole input, and
//    if another component were unsatisfiable it could cut real models out of this one. The search
//    therefore splits a branch only after the solver has found a model of all of it. With every
//    other component satisfiable, whatever the input implies about this component's variables,
//    the component implies by itself. A search that skips the solver learns no clauses.
#pragma once

#include <algorithm>
#include <memory>

#include "base/large.hpp"
#include "search/key.hpp"

namespace loenda {

class Cache {
 public:
  struct Hashed {
    Hashed(Key key);
    Key words;
    uint32_t hash;
  };

  explicit Cache(Control& control);

  bool find(Hashed key, Number& count);
  // Under a proof the cache holds lemmas instead of counts, and one key may have several. This
  // finds one that `accepts` agrees to, or gives null.
  const uint64_t* find(Hashed key, auto accepts) {
    Entry* const entry = look_up(key, [&](Entry& e) { return accepts(e.value()); });
    return entry ? entry->value() : nullptr;
  }
  size_t bytes() const { return block_bytes_ + sizeof(Slot) * slots_.size(); }
  uint64_t hits() const { return hits_; }
  uint16_t evictions() const { return epoch_; }  // it wraps around
  // `work` is the number of steps that the count took. The cache stays within `limit` bytes.
  void store(Hashed key, const Number& count, uint64_t work, size_t limit);
  // Room for a value, or null. `size` is as Number::signed_size gives it.
  uint64_t* reserve(Hashed key, int32_t size, uint64_t work, size_t limit);
  void shrink_to(size_t limit) {
    while (bytes() > limit && entries_ > 0) evict();
  }

  std::function<void(const uint64_t* value)> on_eviction;

 private:
  // An entry is this header, then the key's words, then the count's.
  struct Entry {
    uint32_t hash, key_size;
    int32_t count_size;
    uint16_t merit;  // the logarithm of work per byte
    uint16_t epoch;  // of its last use

    uint64_t* key() { return reinterpret_cast<uint64_t*>(this + 1); }
    uint64_t* value() { return key() + key_size; }
    size_t words() const { return 2 + key_size + Number::words_for(count_size); }
  };
  using Block = std::vector<uint64_t>;
  struct Slot {
    uint32_t hash = 0;
    uint32_t place = 0;  // 0 if empty, or else 1 + the block and the offset in it
  };

  Entry* look_up(Hashed key, auto accepts) {
    const auto [words, hash] = key;
    const size_t mask = slots_.size() - 1;
    for (size_t index = hash & mask; slots_[index].place; index = (index + 1) & mask) {
      if (slots_[index].hash != hash) continue;
      Entry& entry = at(slots_[index].place);
      if (!std::ranges::equal(words, Key(entry.key(), entry.key_size)) || !accepts(entry)) continue;
      entry.epoch = epoch_;
      ++hits_;
      ++control_.cache_hits;
      return &entry;
    }
    return nullptr;
  }
  Entry& at(uint32_t place);
  uint32_t allocate(size_t words);
  void link(Slot slot);
  void grow_table();
  void evict();

  Control& control_;
  const size_t cap_;
  std::vector<Block> blocks_;
  size_t block_bytes_ = 0, entries_ = 0;
  Large<Slot> slots_;  // open addressing
  uint64_t hits_ = 0;
  uint16_t epoch_ = 0;
};

}  // namespace loenda
