#include "base/large.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <new>

namespace loenda {
namespace {

constexpr size_t page = SparePages::page;

thread_local SparePages* current = nullptr;

size_t whole_pages(size_t bytes) { return (bytes + page - 1) & -page; }

// Null if the system has no more.
char* map_aligned(size_t bytes) {
  void* const mapped =
      mmap(nullptr, bytes + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  const size_t before = -uintptr_t(mapped) & (page - 1);
  char* const start = static_cast<char*>(mapped) + before;
  if (before) munmap(mapped, before);
  munmap(start + bytes, page - before);
#ifdef MADV_HUGEPAGE
  madvise(start, bytes, MADV_HUGEPAGE);
#endif
  return start;
}

}  // namespace

SparePages::SparePages() : outer_(current) { current = this; }

SparePages::~SparePages() {
  keep_at_most(0);
  current = outer_;
}

SparePages* SparePages::in_use() { return current; }

void SparePages::share(SparePages* pages) { current = pages; }

void* SparePages::take() {
  const std::lock_guard lock(mutex_);
  return size_ > 0 ? pages_[--size_] : nullptr;
}

bool SparePages::keep(void* spare) {
  const std::lock_guard lock(mutex_);
  return size_ < pages_.size() && (pages_[size_++] = spare);
}

void SparePages::keep_at_most(size_t bytes) {
  while (current && current->size_ > bytes / page)
    if (void* const spare = current->take()) munmap(spare, page);
}

void* SparePages::allocate(size_t bytes) {
  bytes = whole_pages(bytes);
  char* start = map_aligned(bytes);
  if (!start) keep_at_most(0), start = map_aligned(bytes);
  if (!start) throw std::bad_alloc();
  for (size_t at = 0; at < bytes && current; at += page) {
    void* const spare = current->take();
    if (!spare) break;
#ifdef MREMAP_FIXED
    if (mremap(spare, page, page, MREMAP_MAYMOVE | MREMAP_FIXED, start + at) != MAP_FAILED)
      continue;
    munmap(spare, page);
    munmap(start, bytes);  // a move that fails may leave a hole
    keep_at_most(0);
    return allocate(bytes);
#else
    munmap(spare, page);
#endif
  }
  return start;
}

void SparePages::deallocate(void* start, size_t bytes) noexcept {
  bytes = whole_pages(bytes);
  while (bytes > 0 && current && current->keep(static_cast<char*>(start) + bytes - page))
    bytes -= page;
  if (bytes > 0) munmap(start, bytes);
}

}  // namespace loenda
