#include "base/large.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <new>

namespace loenda {
namespace {

constexpr size_t page = SparePages::page, most_pages = 2048;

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

SparePages::SparePages() : outer_(current) {
  pages_.reserve(most_pages);
  current = this;
}

SparePages::~SparePages() {
  keep_at_most(0);
  current = outer_;
}

void SparePages::keep_at_most(size_t bytes) {
  while (current && current->pages_.size() > bytes / page) munmap(current->take(), page);
}

void* SparePages::allocate(size_t bytes) {
  bytes = whole_pages(bytes);
  char* start = map_aligned(bytes);
  if (!start) keep_at_most(0), start = map_aligned(bytes);
  if (!start) throw std::bad_alloc();
  for (size_t at = 0; at < bytes && current && !current->pages_.empty(); at += page) {
    void* const spare = current->take();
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
  const size_t kept = current ? std::min(bytes, (most_pages - current->pages_.size()) * page) : 0;
  if (kept < bytes) munmap(static_cast<char*>(start) + kept, bytes - kept);
  for (size_t at = kept; at > 0;)
    current->pages_.push_back(static_cast<char*>(start) + (at -= page));
}

}  // namespace loenda
