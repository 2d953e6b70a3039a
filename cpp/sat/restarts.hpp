// When the solver starts anew. Two modes take turns, for ever longer (Oh; Biere and Fleury). One
// restarts as soon as the learned clauses get worse than usual, which suits refutation. The steady
// one follows Luby's series, and gives a model the time to form.
#pragma once

#include <cstdint>

namespace loenda {

class Restarts {
 public:
  // The first turn of each mode has so many conflicts. With 0 it is always steady.
  explicit Restarts(uint64_t turn) : first_turn_(turn), left_in_turn_(turn) {}

  void begin_call() { conflicts_ = 0, round_ = length_ = 1; }
  void note_conflict(uint32_t glue) {
    ++conflicts_;
    recent_glue_ += (glue - recent_glue_) / 32;
    usual_glue_ += (glue - usual_glue_) / double(seen_ < 4096 ? ++seen_ : seen_);
    if (first_turn_ && --left_in_turn_ == 0) left_in_turn_ = first_turn_ * (1 + ++turns_ / 2);
  }
  // Whether to restart now.
  bool take() {
    const bool steady = turns_ % 2 == 0;
    if (steady ? conflicts_ < 100 * length_ : conflicts_ < 20 || recent_glue_ < 1.1 * usual_glue_)
      return false;
    conflicts_ = 0;
    if (!steady) return true;
    // Knuth's reluctant doubling
    if ((round_ & -round_) == length_) ++round_, length_ = 1;
    else length_ *= 2;
    return true;
  }

 private:
  const uint64_t first_turn_;
  uint64_t left_in_turn_, turns_ = 0, seen_ = 0;
  uint64_t conflicts_ = 0, round_ = 1, length_ = 1;
  double recent_glue_ = 0, usual_glue_ = 0;
};

}  // namespace loenda
