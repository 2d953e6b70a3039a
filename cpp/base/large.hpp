// Arrays that may hold many megabytes. New elements of a plain type are left uninitialised, and the
// system is asked for large pages, since small ones cost more to map than the work that fills them.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace loenda {

template <class T>
struct LargeAllocator : std::allocator<T> {
  T* allocate(size_t count) {
    T* const items = std::allocator<T>::allocate(count);
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t page = 2 << 20;
    const uintptr_t begin = (uintptr_t(items) + page - 1) & -page;
    const uintptr_t end = uintptr_t(items + count) & -page;
    if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);
#endif
    return items;
  }
  void construct(T* place) { new (place) T; }
};

template <class T>
using Large = std::vector<T, LargeAllocator<T>>;

}  // namespace loenda
