#include "diagram/work.hpp"

#include <algorithm>
#include <utility>

namespace loenda {

DiagramWork::DiagramWork(Formula formula, Goal goal, Control& control)
    : formula_(std::move(formula)),
      goal_(goal),
      control_(control),
      fixed_bytes_(formula_.bytes() / 2),
      recovered_(recover(formula_, goal, control)),
      gate_share_(1 -
                  double(recovered_.constraints) / std::max(1.0, double(formula_.clauses.size()))) {
  if (goal != Goal::proof) formula_.clauses = std::vector<Clause>();
}

void DiagramWork::split() {
  // A circuit with all variables may be written to a file, whose readers expect plain decisions.
  const bool nested = goal_ != Goal::circuit || !formula_.expendable.empty();
  modules_ = modules_of(std::move(recovered_.netlist), formula_.roles, nested, control_);
  std::vector<uint8_t> is_input(formula_.num_vars());
  for (const Module& module : modules_) {
    edges_ += module.netlist.edges();
    for (const auto [kind, number] : module.inputs)
      if (kind == Module::Input::counted) is_input[number] = true;
  }
  harvest_ = Harvest::of(formula_, goal_, control_);
  for (Var var = 0; var < formula_.num_vars(); ++var)
    if (formula_.roles[var] == Role::counted && !is_input[var])
      harvest_->add_variable(var, recovered_.replaced[var]);
}

size_t DiagramWork::most_inputs() const {
  size_t most = 0;
  for (const Module& module : modules_) most = std::max(most, module.inputs.size());
  return most;
}

size_t DiagramWork::all_inputs() const {
  size_t sum = 0;
  for (const Module& module : modules_) sum += module.inputs.size();
  return sum;
}

bool DiagramWork::has_hidden_inputs() const {
  return std::ranges::any_of(modules_, [](const Module& module) {
    return std::ranges::count(module.inputs, Module::Input::hidden, &Module::Input::kind) > 0;
  });
}

void DiagramWork::keep_order(const Module& module) {
  std::vector<Var>& order = orders_.emplace_back();
  for (Var input : builder_->inputs()) {
    const auto [kind, number] = module.inputs[input];
    if (kind != Module::Input::inner) order.push_back(number);
    else std::ranges::copy(std::exchange(orders_[number], {}), std::back_inserter(order));
  }
}

// The inputs that nothing depends on come last.
Trail DiagramWork::trail() const {
  Trail trail{.formula = formula_, .ending = Trail::Ending::diagram, .gates = recovered_.gates};
  std::vector<uint8_t> is_listed = recovered_.replaced;
  for (const std::vector<Var>& order : orders_)
    for (Var var : order) trail.order.push_back(var), is_listed[var] = true;
  for (Var var = 0; var < formula_.num_vars(); ++var)
    if (!is_listed[var]) trail.order.push_back(var);
  return trail;
}

double DiagramWork::done() const {
  const double open = builder_ ? builder_->done() * double(modules_[next_].netlist.edges()) : 0;
  return (double(edges_done_) + open + 1) / double(edges_ + 1);
}

uint64_t DiagramWork::next_piece() const {
  return builder_ || next_ == modules_.size() ? 0 : cost_to_order(modules_[next_].netlist);
}

bool DiagramWork::run(uint64_t limit, size_t memory) {
  const auto free = [&](size_t held) { return memory - std::min(memory, fixed_bytes_ + held); };
  for (const uint64_t start = control_.steps(); next_ < modules_.size(); ++next_) {
    const Module& module = modules_[next_];
    if (!builder_) {
      if (control_.steps() > start && control_.after(next_piece()) > limit) return false;
      if (next_piece() > free(harvest_->bytes())) throw OutOfMemory();
      builder_.emplace(module, control_);
    }
    if (!builder_->run(limit, free(harvest_->bytes()))) return false;
    harvest_->add(module, *builder_, free(builder_->bytes()));
    if (goal_ == Goal::proof) keep_order(module);
    nodes_ += builder_->bdds().size();
    edges_done_ += module.netlist.edges();
    builder_.reset();
  }
  control_.stats["diagram_nodes"] = double(nodes_);
  return true;
}

}  // namespace loenda
