// A component's key in the cache. Equal keys mean equal formulas; see cache.hpp.
#pragma once

#include "search/components.hpp"

namespace loenda {

using Key = std::span<const uint64_t>;

class KeyWriter {
 public:
  KeyWriter(const Components& components, Control& control)
      : components_(components), control_(control) {}

  // Valid until the next call.
  Key write(const Component& component);
  // For a component whose variables are numbered anew: some numbers, and the ascending sets that
  // lie between the `starts`. It never equals a key of the first kind.
  Key write(std::span<const uint32_t> numbers, std::span<const uint32_t> items,
            std::span<const uint32_t> starts);

 private:
  void begin(size_t words);
  Key finish();
  void put(uint32_t number);
  void put_set(std::span<const uint32_t> ascending);

  const Components& components_;
  Control& control_;
  std::vector<uint64_t> words_;
  uint8_t* end_ = nullptr;
  std::vector<uint32_t> shortened_;
};

}  // namespace loenda
