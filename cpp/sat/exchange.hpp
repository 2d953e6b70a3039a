// Where the solvers of several threads post their best learned clauses for each other (Hamadi,
// Jabbour and Sais). A learned clause follows from the formula whatever was assumed, so it holds
// for all of them.
#pragma once

#include <mutex>
#include <span>

#include "base/literal.hpp"

namespace loenda {

class Exchange {
 public:
  // Clauses end to end, each as its size, its glue and its literals.
  using News = std::vector<Lit>;

  // Gives what the others have posted since the caller's `place`, and then posts its own.
  News trade(uint64_t& place, std::span<const Lit> own) {
    const std::lock_guard lock(mutex_);
    News theirs(posted_.begin() + std::ptrdiff_t(std::max(place, dropped_) - dropped_),
                posted_.end());
    size_t old = 0;
    if (posted_.size() > capacity)
      while (posted_.size() - old > capacity / 2) old += 2 + posted_[old].code;
    posted_.erase(posted_.begin(), posted_.begin() + std::ptrdiff_t(old));
    dropped_ += old;
    posted_.insert(posted_.end(), own.begin(), own.end());
    place = dropped_ + posted_.size();
    return theirs;
  }

  static constexpr size_t capacity = 1 << 17;  // words; a reader that lags further misses some

 private:
  std::mutex mutex_;
  News posted_;
  uint64_t dropped_ = 0;
};

}  // namespace loenda
