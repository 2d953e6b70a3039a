// Arrays that may hold many megabytes. New elements of a plain type are left uninitialised, and the
// system is asked for large pages, since small ones cost more to map than the work that fills them.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

namespace loenda {

// While one of these exists, the pages that its thread frees serve the next arrays. Otherwise the
// system would clear them again, which can take as long as using them.
class SparePages {
 public:
  static constexpr size_t page = 2 << 20;

  SparePages();
  SparePages(const SparePages&) = delete;
  ~SparePages();

  // Lets a new thread use the pages of the one that started it, and that outlasts it.
  static SparePages* in_use();
  static void share(SparePages* pages);

  // Gives back to the system what goes beyond so many bytes.
  static void keep_at_most(size_t bytes);
  static void* allocate(size_t bytes);
  static void deallocate(void* start, size_t bytes) noexcept;

 private:
  void* take();  // null if there is none
  bool keep(void* spare);

  SparePages* const outer_;
  std::mutex mutex_;
  std::array<void*, 2048> pages_;
  std::atomic<size_t> size_ = 0;
};

template <class T>
struct LargeAllocator : std::allocator<T> {
  static bool is_large(size_t count) { return count * sizeof(T) >= 4 * SparePages::page; }

  T* allocate(size_t count) {
    if (!is_large(count)) return std::allocator<T>::allocate(count);
    return static_cast<T*>(SparePages::allocate(count * sizeof(T)));
  }
  void deallocate(T* items, size_t count) {
    if (is_large(count)) SparePages::deallocate(items, count * sizeof(T));
    else std::allocator<T>::deallocate(items, count);
  }
  void construct(T* place) { new (place) T; }
};

template <class T>
using Large = std::vector<T, LargeAllocator<T>>;

}  // namespace loenda
