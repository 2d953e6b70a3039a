// A component's key in the cache. Equal keys mean equal formulas; see cache.hpp.
#pragma once

#include "components.hpp"

namespace loenda {

using Key = std::span<const uint64_t>;

class KeyWriter {
 public:
  KeyWriter(const Components& components, const ByLit<int8_t>& values, Control& control)
      : components_(components), values_(values), control_(control), literal_(control.setting("literal_keys")) {}

  // Valid until the next call.
  Key write(const Component& component);

 private:
  void put(uint32_t number);
  void put_set(std::span<const uint32_t> ascending);
  void put_remainders(const Component& component);

  const Components& components_;
  const ByLit<int8_t>& values_;
  Control& control_;
  bool literal_;
  std::vector<uint64_t> words_;
  uint8_t* end_ = nullptr;
  std::vector<uint32_t> shortened_;
  struct Remainder { uint64_t hash; uint32_t begin, end; };
  std::vector<Remainder> remainders_;
};

}  // namespace loenda
