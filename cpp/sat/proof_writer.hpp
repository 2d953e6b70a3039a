// The text of a proof, as docs/proof-format.md specifies it, and the numbering of its clauses.
#pragma once

#include <bit>
#include <cstring>
#include <functional>
#include <span>
#include <string_view>

#include "base/control.hpp"
#include "base/literal.hpp"

namespace loenda {

using ClauseId = uint32_t;  // 0 is none

// A clause, and the hints that prove it.
struct Step {
  Clause clause;
  std::vector<ClauseId> hints;
};

// A step of the count has no proof, so the kernel is at fault.
struct Unproved : std::logic_error {
  using std::logic_error::logic_error;
};

class ProofWriter {
 public:
  using Sink = std::function<void(std::string_view)>;

  ProofWriter(Sink sink, size_t input_clauses) : sink_(std::move(sink)), last_id_(input_clauses) {}
  ProofWriter(const ProofWriter&) = delete;

  // The first of `count` new ids. Outside checkers keep an id in a signed 32-bit word.
  ClauseId take_ids(size_t count) {
    if ((last_id_ += count) >= INT32_MAX) throw OutOfMemory("the proof has too many clauses");
    return ClauseId(last_id_ - count + 1);
  }
  // Begins a step that uses `ids` ids, and returns the first.
  ClauseId begin(char rule, size_t ids = 1) {
    const ClauseId id = take_ids(ids);
    number(id).word(rule);
    return id;
  }
  ProofWriter& word(char letter) {
    *end_++ = letter;
    return close_word();
  }
  ProofWriter& word(std::string_view text) {
    for (char letter : text) *end_++ = letter;
    return close_word();
  }
  ProofWriter& number(uint32_t value) {
    if (value < 100'000'000) {
      put_digits(value, false);
    } else {
      put_digits(value / 100'000'000, false);
      put_digits(value % 100'000'000, true);
    }
    return close_word();
  }
  ProofWriter& literal(Lit lit) {
    *end_ = '-';
    end_ += !lit.positive();
    return number(lit.var() + 1);
  }
  // `origin` gives the input's number of each variable.
  ProofWriter& literals(std::span<const Lit> lits, std::span<const Var> origin) {
    for (Lit lit : lits) literal(Lit::of(origin[lit.var()], lit.positive()));
    return *this;
  }
  ProofWriter& ids(std::span<const ClauseId> list) {
    for (ClauseId id : list) number(id);
    return *this;
  }
  void end_line() { end_[-1] = '\n'; }
  void end_list() { word('0').end_line(); }
  void line(std::string_view text) { word(text).end_line(); }

  // Adds a lemma. If `node` is not 0, it is one more literal of the clause.
  ClauseId add(const Step& step, std::span<const Var> origin, uint32_t node = 0) {
    const ClauseId id = begin('a');
    literals(step.clause, origin);
    if (node) number(node);
    word('0').ids(step.hints).end_list();
    return id;
  }
  // Deletions are gathered, so that many share a line.
  void forget(ClauseId lemma) {
    forgotten_.push_back(lemma);
    if (forgotten_.size() == 256) write_forgotten();
  }
  // For the steps that forget all lemmas by themselves.
  void all_forgotten() { forgotten_.clear(); }

  void finish() { sink_({buffer_.data(), end_}); }

 private:
  static constexpr size_t chunk = 1 << 18, slack = 64;

  // Eight digits at once, each in a byte of one word.
  void put_digits(uint32_t value, bool padded) {
    static_assert(std::endian::native == std::endian::little);
    const uint64_t fours = value / 10'000 | uint64_t(value % 10'000) << 32;
    const uint64_t hundreds = (fours * 10'486 >> 20) & 0x7f'0000'007f;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000f'000f'000f'000f;
    const uint64_t digits = tens | (twos - 10 * tens) << 8;
    const int zeros = padded ? 0 : std::countr_zero(digits | uint64_t(1) << 56) / 8;
    const uint64_t text = (digits | 0x3030'3030'3030'3030) >> 8 * zeros;
    std::memcpy(end_, &text, 8);
    end_ += 8 - zeros;
  }
  // The blank stays in the buffer, since it may yet become the end of the line.
  ProofWriter& close_word() {
    if (end_ >= buffer_.data() + chunk) {
      finish();
      end_ = buffer_.data();
    }
    *end_++ = ' ';
    return *this;
  }
  void write_forgotten() {
    word('D').ids(forgotten_).end_list();
    forgotten_.clear();
  }

  Sink sink_;
  uint64_t last_id_;
  std::vector<char> buffer_ = std::vector<char>(chunk + slack);
  char* end_ = buffer_.data();
  std::vector<ClauseId> forgotten_;
};

}  // namespace loenda
