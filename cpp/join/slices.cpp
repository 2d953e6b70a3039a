// Several threads in one bag. Rows that differ on a variable which the bag passes on are never
// added up. So each thread takes the rows with certain values of such variables, and needs no
// other's.
#include <atomic>
#include <deque>
#include <future>

#include "join/join.hpp"

namespace loenda {
namespace {

constexpr int least_key_bits = 6;  // with fewer, the slices would be of unequal size

}  // namespace

// The bits by which to slice the bag of `var`, or 0 if it is too small.
uint64_t Joins::key_for(Var var, const std::vector<Sliced>& children) const {
  if (threads_ == 1 || children.empty()) return 0;
  const Sliced& largest = *std::ranges::max_element(children, {}, &Sliced::rows);
  std::vector<Var> members = schema_.decomposition.bags[var];
  const int doublings = std::min(int(members.size()) - std::popcount(largest.scope()), 3);
  if (largest.rows() << doublings < sliced_rows_ / (largest.key ? 4 : 1)) return 0;

  // A child that lacks a bit of the key must be copied whole for every thread.
  uint64_t usable = largest.scope() & ~schema_.bit[var];
  for (Var member : members)
    if (schema_.formula.roles[member] == Role::hidden) usable &= ~schema_.bit[member];
  if (std::popcount(usable) < std::min(least_key_bits, int(std::bit_width(sliced_rows_)) / 2))
    return 0;
  for (const Sliced& child : children)
    if (8 * child.rows() > largest.rows() &&
        std::popcount(usable & child.scope()) >= least_key_bits)
      usable &= child.scope();
  if (largest.key && !(largest.key & ~usable)) return largest.key;

  // The variables that are eliminated last let the same slices serve for the most bags.
  std::ranges::sort(members, std::greater(), [&](Var member) { return schema_.place[member]; });
  const int bits = std::max(least_key_bits, 2 * std::popcount(usable) / 5);
  uint64_t key = 0;
  for (Var member : members)
    if (std::popcount(key) < bits) key |= schema_.bit[member] & usable;
  return key;
}

// Calls `make` with a joiner and the number of each slice, one after another or `at_once`.
std::vector<Relation> Joins::make_slices(size_t count, bool at_once, auto make) {
  const size_t room = (memory_ - std::min(memory_, bytes() - joiner_.bytes())) / count;
  std::vector<Relation> slices;
  if (!at_once || count == 1) {
    joiner_.allow(limit_, room);
    for (size_t at = 0; at < count; ++at) slices.push_back(make(joiner_, at));
    return slices;
  }
  const uint64_t limit = limit_ - std::min(limit_, control_.steps());
  SparePages* const spare_pages = SparePages::in_use();
  std::atomic<bool> abandoned = false;
  const size_t share = room - std::min(room, joiner_.bytes() / count);
  std::vector<Control> controls(count, Control({}, share));
  std::deque<Joiner> helpers;
  for (Control& control : controls) helpers.emplace_back(joiner_, control).allow(limit, share);
  const auto work = [&](size_t at) {
    prepare_to_throw();
    SparePages::share(spare_pages);
    controls[at].poll = [&](const char*, double) {
      if (abandoned) throw TooLarge();
    };
    return make(helpers[at], at);
  };
  std::vector<std::future<Relation>> futures;
  try {
    // Where the system has no thread to give, wait() does the work.
    for (size_t at = 0; at < count; ++at) futures.push_back(std::async(work, at));
    for (const auto& future : futures) {
      while (future.wait_for(std::chrono::milliseconds(10)) == std::future_status::timeout)
        control_.hasten(unlimited);
      future.wait();
    }
  } catch (...) {
    abandoned = true;
    throw;
  }
  for (const Control& control : controls) control_.spend(control.steps());
  for (auto& future : futures) slices.push_back(future.get());
  joiner_.allow(limit_, count * room);
  for (size_t at = 0; at < count; ++at) joiner_.absorb(helpers[at], slices[at]);
  return slices;
}

// The relation that the bag of `var` passes on.
Sliced Joins::work_in_slices(Var var, std::vector<Sliced> children) {
  const uint64_t key = key_for(var, children);
  const size_t count = key ? threads_ : 1;
  if (key) ++control_.stats["sliced_bags"];
  for (Sliced& child : children) {
    if (child.key == key && child.slices.size() == count) continue;
    const auto pick = [&](Joiner& joiner, size_t at) { return joiner.pick(child, key, at, count); };
    std::vector<Relation> slices = make_slices(count, child.rows() >= sliced_rows_, pick);
    waiting_bytes_ -= child.bytes();
    child = {key, std::move(slices)};
    waiting_bytes_ += child.bytes();
  }
  for (const Sliced& child : children) waiting_bytes_ -= child.bytes();
  return {key, make_slices(count, true, [&](Joiner& joiner, size_t at) {
            std::vector<Relation> own;
            for (Sliced& child : children) own.push_back(std::move(child.slices[at]));
            return joiner.finish_bag(var, std::move(own));
          })};
}

}  // namespace loenda
