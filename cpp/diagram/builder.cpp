#include "diagram/builder.hpp"

#include <algorithm>

namespace loenda {

Builder::Builder(const Module& module, Control& control)
    : module_(module),
      control_(control),
      order_(order_of(module.netlist, control)),
      bdds_(std::in_place, control),
      nodes_(order_.num_nodes, Bdds::always),
      uses_(order_.num_nodes) {
  for (const Order::Step& step : order_.steps) ++uses_[step.operand.var()];
  bdds_->allow(unlimited, SIZE_MAX);
  for (uint32_t level = 0; level < order_.inputs.size(); ++level)
    nodes_[order_.inputs[level]] = bdds_->literal(level, true);
}

bool Builder::run(uint64_t limit, size_t memory) {
  while (next_ < order_.steps.size()) {
    if (bdds_ && !is_paused_ && bdds_->size() >= tidy_at_) tidy_up(memory);
    if (sifter_ && !sift(limit, memory)) return false;
    if (control_.steps() >= limit) return false;
    take_step(limit, memory);
  }
  bdds_->keep(nodes_);
  return true;
}

// The diagrams' steps go all over the memory, and so count double, or treble beyond the caches.
// An operation that has many more results than the set can remember would work them out again and
// again. So it is paused, and the set is given more room.
void Builder::take_step(uint64_t limit, size_t memory) {
  const auto [gate, operand] = order_.steps[next_];
  const Bdds::Levels going =
      gate == module_.netlist.root.var() ? last_needed_now() : Bdds::Levels();
  const uint64_t start = control_.steps(), times = bdds_->size() < 100'000 ? 2 : 3;
  if (!is_paused_) worked_ = 0;
  const uint64_t stretch = std::max<uint64_t>(worked_, 16 * bdds_->room());
  const uint64_t own_limit =
      start + std::min(stretch, (limit - std::min(start, limit)) / times + 4);
  bdds_->allow(own_limit, memory);
  is_paused_ = false;
  try {
    if (worked_ >= 16 * bdds_->room() && 8 * bdds_->bytes() < memory) bdds_->grow();
    const Bdds::Node node = Bdds::negated(nodes_[operand.var()], !operand.positive());
    nodes_[gate] = bdds_->exists(going, nodes_[gate], node);
    if (--uses_[operand.var()] == 0) nodes_[operand.var()] = Bdds::never;
    ++next_;
  } catch (const Bdds::TooLarge&) {
    if (control_.steps() < own_limit) throw OutOfMemory();
    is_paused_ = true;
  }
  worked_ += control_.steps() - start;
  control_.spend(2 + (times - 1) * (control_.steps() - start));
  building_ += control_.steps() - start;
}

// The hidden inputs that no later operand of the root depends on.
Bdds::Levels Builder::last_needed_now() {
  control_.spend(order_.inputs.size() / 8);
  Bdds::Levels levels{next_ + 1, {}};
  for (uint32_t level = 0; level < order_.inputs.size(); ++level) {
    const Var input = order_.inputs[level];
    if (order_.needed_until[input] != next_ || module_.inputs[input].kind != Module::Input::hidden)
      continue;
    levels.holds.resize(level);
    levels.holds.push_back(true);
  }
  return levels;
}

// Sifting takes many times as long as building what it sifts. Its gains lighten all later building,
// so it may take more steps the more it has gained.
void Builder::tidy_up(size_t memory) {
  control_.spend(nodes_.size() / 2);
  bdds_->keep(nodes_);
  const size_t size = bdds_->size();
  tidy_at_ = std::max(tidy_at_, 2 * size);
  const double cost = double(last_sifting_) * double(size) / double(sifted_);
  if (size < sift_at_ || bdds_->bytes() + Sifter::bytes_for(size) > memory ||
      double(sifting_) + cost >= parameters_.sifting * gain_ * double(building_))
    return;
  sifter_.emplace(*bdds_, nodes_, uint32_t(order_.inputs.size()), control_);
  bdds_.reset();
  sifted_ = size, last_sifting_ = 0;
}

bool Builder::sift(uint64_t limit, size_t memory) {
  const uint64_t start = control_.steps();
  const bool finished = sifter_->run(limit);
  last_sifting_ += control_.steps() - start;
  if (!finished) return false;
  sifting_ += last_sifting_;
  gain_ *= double(sifted_) / double(sifter_->size());
  ++control_.stats["siftings"];

  const size_t free = memory - std::min(memory, bytes());
  bdds_.emplace(control_).allow(unlimited, free);
  try {
    sifter_->copy(*bdds_, nodes_);
  } catch (const Bdds::TooLarge&) {
    throw OutOfMemory();
  }
  std::vector<Var> inputs;
  for (uint32_t level : sifter_->order()) inputs.push_back(order_.inputs[level]);
  order_.inputs = std::move(inputs);
  sifter_.reset();
  sift_at_ = std::max<size_t>(parameters_.sifted_nodes, 2 * bdds_->size());
  tidy_at_ = 2 * std::max<size_t>(parameters_.sifted_nodes, bdds_->size());
  return true;
}

}  // namespace loenda
