// The clauses and nodes that are alive, found by their clause ids.
#pragma once

#include <algorithm>
#include <span>

#include "checker/limits.hpp"
#include "checker/ones.hpp"

namespace checker {

// Twice the variable, plus 1 if it is negated. The nodes follow the formula's variables, in the
// order of their declaration.
using Literal = uint32_t;
using Literals = std::span<const Literal>;

inline Literal positive(uint32_t variable) { return 2 * variable; }
inline Literal negation(Literal literal) { return literal ^ 1; }
inline uint32_t variable_of(Literal literal) { return literal / 2; }

enum class Kind : uint8_t { formula, lemma, structural, product, sum, skolem, gate };

// A clause with its literals, or a node with its children. A node stands for its defining clauses.
// The one child of a gate node is its variable.
struct Step {
  uint64_t id : 56;
  Kind kind : 8;
  uint32_t size;
  Literal node;

  Literals literals() const { return {reinterpret_cast<const Literal*>(this + 1), size}; }
  uint64_t ids() const { return kind == Kind::product || kind == Kind::sum ? size + 1 : 1; }
};

class Steps {
 public:
  explicit Steps(Limits& limits) : limits_(limits), steps_(limits), index_(limits) {}
  Steps(const Steps&) = delete;
  ~Steps() {
    for (size_t at = 0; at < steps_.size(); ++at) ::operator delete(steps_[at]);
  }

  // Marks `id` and all lower ids as used.
  void claim(int64_t id) {
    if (id < next_id_) refuse("the id # is too low; the next free one is #", {id, next_id_});
    next_id_ = id + 1;
  }

  const Step& add(int64_t id, Kind kind, Literals literals, Literal node = 0) {
    claim(id);
    if (size_t(id / 64 / page) >= index_.size())
      index_.resize(id / 64 / page + 1, Vector<Group>(limits_));
    index_.back().resize(page);
    limits_.take(bytes(literals.size()));
    steps_.push_back(nullptr);
    Step* step = new (::operator new(bytes(literals.size())))
        Step{uint64_t(id), kind, uint32_t(literals.size()), node};
    std::copy(literals.begin(), literals.end(), reinterpret_cast<Literal*>(step + 1));
    steps_[steps_.size() - 1] = step;
    next_id_ = id + step->ids();

    Group& group = index_.back()[id / 64 % page];
    if (group.starts == 0) group.before = steps_.size() - 1;
    group.starts |= uint64_t(1) << id % 64;
    for (int64_t later = id / 64 + 1; later * 64 < next_id_; ++later) {
      if (later % page == 0) index_.emplace_back(page, limits_);
      index_.back()[later % page].before = steps_.size();
    }
    return *step;
  }

  bool has(int64_t id) const { return search(id) != absent; }
  // The step that made the clause `id`.
  const Step& find(int64_t id) const { return *steps_[place(id)]; }

  void remove(int64_t id) {
    Step*& step = steps_[place(id)];
    limits_.give_back(bytes(step->size));
    ::operator delete(step);
    step = nullptr;
  }

  void for_each(auto visit) const {
    for (size_t at = 0; at < steps_.size(); ++at) {
      limits_.spend(8);
      if (steps_[at]) visit(*steps_[at]);
    }
  }

 private:
  // Of 64 ids in a row: those at which a step starts, and the number of steps before them.
  // This takes two bits an id, so that it stays in the processor's cache.
  struct Group {
    uint64_t starts = 0, before = 0;
  };
  static constexpr int64_t page = 1 << 10;  // groups; the pages within a gap of ids stay empty

  static constexpr size_t absent = SIZE_MAX;

  static size_t bytes(size_t literals) { return sizeof(Step) + literals * sizeof(Literal); }

  // The place in `steps_` of the step that made the clause `id`, or `absent`.
  size_t search(int64_t id) const {
    if (id < 0 || size_t(id / 64 / page) >= index_.size() || index_[id / 64 / page].empty())
      return absent;
    const Group& group = index_[id / 64 / page][id / 64 % page];
    const size_t up_to = group.before + ones(group.starts << (63 - id % 64));
    const Step* step = up_to ? steps_[up_to - 1] : nullptr;
    return step && uint64_t(id) - step->id < step->ids() ? up_to - 1 : absent;
  }
  size_t place(int64_t id) const {
    const size_t at = search(id);
    if (at == absent) refuse("there is no clause #", {id});
    return at;
  }

  Limits& limits_;
  Pages<Step*> steps_;  // in the order of their ids; null once deleted
  Vector<Vector<Group>> index_;
  int64_t next_id_ = 1;
};

}  // namespace checker
