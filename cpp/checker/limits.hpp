// The ways in which a check ends early: a refusal, the memory limit, or the caller's wish.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace checker {

// Why the file is no proof. The checker fills in the line where it is 0.
struct Refusal {
  std::string cause;
  uint64_t line;
};

// Each # in `cause` stands for the next of `numbers`.
[[noreturn, gnu::cold]] inline void refuse(std::string cause,
                                           std::initializer_list<int64_t> numbers = {},
                                           uint64_t line = 0) {
  for (int64_t number : numbers) cause.replace(cause.find('#'), 1, std::to_string(number));
  throw Refusal{cause, line};
}

struct OverLimit : std::runtime_error {
  OverLimit() : runtime_error("the memory limit is too low for this proof") {}
};

class Limits {
 public:
  // `poll` is called every few milliseconds, and throws to end the check.
  Limits(size_t memory, std::function<void()> poll) : room_(memory), poll_(std::move(poll)) {}
  Limits(const Limits&) = delete;

  void spend(uint64_t work) {
    if ((work_ += work) < (1 << 21)) return;
    work_ = 0;
    poll_();
  }

  // These book one block of the heap.
  void take(size_t bytes) {
    if (bytes + overhead > room_) throw OverLimit();
    room_ -= bytes + overhead;
    if (room_ + (1 << 20) < room_at_trial_) {
      try_allocating(4 << 20);
      room_at_trial_ = room_;
    }
  }
  void give_back(size_t bytes) { room_ += bytes + overhead; }
  size_t room() const { return room_; }

  // Comes before arithmetic on numbers of so many words in all, which needs room to work in.
  void prepare_arithmetic(size_t words) {
    spend(words > 256 ? 64 * words : words);
    if (words <= 256) return;
    if (64 * words > room_) throw OverLimit();
    try_allocating(96 * words);
  }

 private:
  // GMP aborts the process when an allocation fails, so the memory is tried out ahead of it.
  static void try_allocating(size_t bytes) {
    void* volatile trial = std::malloc(bytes);
    if (!trial) throw std::bad_alloc();
    std::free(trial);
  }

  static constexpr size_t overhead = 16;
  size_t room_, room_at_trial_ = room_;
  uint64_t work_ = 0;
  std::function<void()> poll_;
};

// An allocator that keeps to the memory limit.
template <class T>
struct Booked {
  using value_type = T;
  Booked(Limits& of) : limits(&of) {}
  template <class Other>
  Booked(const Booked<Other>& other) : limits(other.limits) {}
  bool operator==(const Booked&) const = default;

  T* allocate(size_t size) {
    limits->take(size * sizeof(T));
    return std::allocator<T>().allocate(size);
  }
  void deallocate(T* items, size_t size) {
    limits->give_back(size * sizeof(T));
    std::allocator<T>().deallocate(items, size);
  }

  Limits* limits;
};

template <class T>
using Vector = std::vector<T, Booked<T>>;
template <class Key, class T>
using Map = std::map<Key, T, std::less<>, Booked<std::pair<const Key, T>>>;

// A list that grows a page at a time, where a vector would need thrice its size for a moment.
template <class T>
class Pages {
 public:
  explicit Pages(Limits& limits) : pages_(limits) {}

  size_t size() const { return size_; }
  T& operator[](size_t at) { return pages_[at / page][at % page]; }
  const T& operator[](size_t at) const { return pages_[at / page][at % page]; }
  void push_back(T item) {
    if (size_ == pages_.size() * page) pages_.emplace_back(page, pages_.get_allocator());
    (*this)[size_++] = item;
  }

 private:
  static constexpr size_t page = 1 << 12;
  Vector<Vector<T>> pages_;
  size_t size_ = 0;
};

}  // namespace checker
