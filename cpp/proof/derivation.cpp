#include "proof/derivation.hpp"

#include <algorithm>

namespace loenda {

void Derivation::attach(const Scene& scene) {
  scene_.emplace(scene);
  scene.memo.own.on_eviction = [this](const uint64_t* value) { release(Lemma::at(value)); };
  const Formula& formula = scene.formula;
  in_part_.resize(formula.num_vars());
  weights_.grow(formula.num_vars(), 1);
  for (Lit lit{0}; !formula.weights.empty() && lit.var() < formula.num_vars(); ++lit.code)
    weights_[lit] = Residue::of(formula.weights[lit]);
  gate_nodes_.resize(formula.num_vars());
  for (const Gate& gate : scene.gates) {
    gate_nodes_[gate.output] = {++last_node_, writer_.begin('u')};
    writer_.number(last_node_).number(formula.origin[gate.output] + 1);
    for (uint32_t index : gate.clauses) writer_.number(premises_.ids[index]);
    writer_.end_list();
  }
}

void Derivation::for_lemmas(size_t begin, auto visit) const {
  for (size_t at = begin; at < lemmas_.size(); at += Lemma{&lemmas_[at]}.all().size())
    visit(Lemma{&lemmas_[at]});
}

Sink::Part Derivation::recall(Key key) {
  const auto is_false = [&](Lit lit) { return scene_->solver.value(lit) < 0; };
  const auto applies = [&](const uint64_t* value) {
    return std::ranges::all_of(Lemma::at(value).literals(), is_false);
  };
  const uint64_t* const found = scene_->memo.own.find(key, applies);
  return found ? add_child(Lemma::at(found)) : Part::unknown;
}

Sink::Part Derivation::add_child(Lemma lemma) {
  if (!lemma.node()) lemmas_.resize(nodes_.back().begin + nodes_.back().first_words);
  lemmas_.insert(lemmas_.end(), lemma.all().begin(), lemma.all().end());
  return lemma.node() ? Part::added : Part::zero;
}

// Sorts the variables of the branch that no child has: those with a value, the outputs of idle
// gates, and the free ones. It begins the branch's count with their weights.
void Derivation::gather_literals(const Component& component, std::span<const Component> parts,
                                 Lit decision, uint32_t level) {
  const Formula& formula = scene_->formula;
  const Components& components = scene_->components;
  Solver& solver = scene_->solver;
  shown_.clear();
  hidden_.clear();
  children_.clear();
  count_ = 1;
  if (decision != no_lit) shown_.push_back(formula.in_input(decision)), count_ = weights_[decision];
  ++branch_;
  for (const Component& part : parts) {
    const bool takes_model = part.counted == 0 && scene_->learning;
    for (Var var : components.vars(part)) {
      in_part_[var] = branch_;
      if (takes_model) hidden_.push_back(formula.in_input(Lit::of(var, solver.model()[var])));
    }
  }
  for (Var var : components.vars(component)) {
    if (in_part_[var] == branch_ || var == decision.var()) continue;
    const int8_t value = scene_->values[Lit::of(var, true)];
    const Lit lit = Lit::of(var, value > 0);
    if (formula.roles[var] == Role::counted) {
      count_ = count_ * (value ? weights_[lit] : weights_[lit] + weights_[~lit]);
      if (!value) continue;
      shown_.push_back(formula.in_input(lit));
      solver.justify(lit, level, step_);
    } else if (value) {
      hidden_.push_back(formula.in_input(lit));
    } else if (const auto [node, id] = gate_nodes_[var]; node) {
      children_.push_back(node);
      step_.hints.push_back(id);
    }
  }
}

// Declares the branch as the next node, adds the hints that make its children true, and returns
// its first defining clause. The decision is its first child.
ClauseId Derivation::write_product(const Component& component, std::span<const Component> parts,
                                   Lit decision, size_t children, uint32_t level) {
  gather_literals(component, parts, decision, level);
  if (decision == no_lit) {
    for (const Fixed& fixed : premises_.fixed) {
      (fixed.shown ? shown_ : hidden_).push_back(fixed.lit);
      if (fixed.shown) step_.hints.push_back(fixed.id);
    }
  }

  for_lemmas(children, [&](Lemma child) {
    children_.push_back(child.node());
    count_ = count_ * child.count();
  });
  if (!hidden_.empty()) {
    step_.hints.push_back(writer_.begin('t'));
    children_.push_back(++last_node_);
    writer_.number(last_node_);
    for (Lit lit : hidden_) writer_.literal(lit);
    writer_.end_list();
  }
  if (decision == no_lit) writer_.word('r').number(last_node_ + 1).end_line();
  const ClauseId id = writer_.begin('p', 1 + shown_.size() + children_.size());
  writer_.number(++last_node_);
  for (Lit lit : shown_) writer_.literal(lit);
  writer_.ids(children_).end_list();
  return id;
}

// The first branch gets a lemma of its own, with its decision negated. The second goes straight
// into the lemma of the component, where that of the first yields its decision.
void Derivation::close_branch(const Branch& branch, std::span<const Component> parts, bool failed) {
  const Lit decision = branch.decision;
  const uint32_t level = branch.level;
  Solver& solver = scene_->solver;
  const Formula& formula = scene_->formula;
  Node& node = nodes_.back();
  const size_t children = node.begin + node.first_words;
  const bool second = node.first_words > 0;
  step_.clause.clear();
  step_.hints.clear();
  if (decision != no_lit) step_.clause.push_back(~decision);
  const Lemma first{lemmas_.data() + node.begin};
  if (second) {
    step_.clause.insert(step_.clause.end(), first.literals().begin() + 1, first.literals().end());
    step_.hints.push_back(first.id());
  }
  solver.begin_step(step_);
  if (failed) solver.justify_failure(level, step_);
  for_lemmas(children, [&](Lemma child) {
    for (Lit lit : child.literals()) solver.justify(~lit, level, step_);
    step_.hints.push_back(child.id());
    failed = !child.node();
  });

  uint32_t result = 0;
  ClauseId defined = 0;
  count_ = 0;
  if (!failed) {
    defined = write_product(branch.component, parts, decision, children, level);
    step_.hints.push_back(defined);
    result = last_node_;
  }
  if (decision == no_lit) {
    if (failed) writer_.line("r 0");
    // The defining clause of an empty product is the root's unit clause already.
    if (failed || step_.hints.size() > 1) writer_.add(step_, formula.origin, result);
    return;
  }
  if (second) {
    count_ = count_ + first.count();
    step_.clause[0] = step_.clause.back();
    step_.clause.pop_back();
    if (result && node.product) {
      const ClauseId sum = writer_.begin('s', 3);
      writer_.number(++last_node_).number(node.product).number(result);
      writer_.number(node.defined + 1).number(defined + 1).end_list();
      step_.hints.insert(step_.hints.begin(), sum + 1);
      step_.hints.push_back(sum + 2);
      result = last_node_;
    } else if (node.product) {
      result = node.product;
    }
  }
  const ClauseId id = writer_.add(step_, formula.origin, result);
  if (second) writer_.forget(first.id());
  lemmas_.resize(node.begin);
  std::vector<Lit>& home = second ? closed_ : lemmas_;
  closed_.clear();
  home.insert(home.end(),
              {Lit{result}, Lit{id}, Lit{uint32_t(step_.clause.size())}, Lit{count_.value}});
  home.insert(home.end(), step_.clause.begin(), step_.clause.end());
  node = {node.begin, result, defined, lemmas_.size() - node.begin};
}

Sink::Part Derivation::close_node(const Keeping* keeping) {
  nodes_.pop_back();
  const Lemma lemma{closed_.data()};
  const Part part = add_child(lemma);
  const auto bytes = std::as_bytes(lemma.all());
  const int32_t words = int32_t((bytes.size() + 7) / 8);
  uint64_t* const room =
      keeping ? scene_->memo.own.reserve(keeping->key, words, keeping->work, keeping->room)
              : nullptr;
  if (room) std::memcpy(room, bytes.data(), bytes.size());
  else release(lemma);
  return part;
}

void Derivation::release(Lemma lemma) {
  released_.push_back(lemma.id());
  if (released_.size() < release_at_) return;
  std::vector<ClauseId> needed;
  for_lemmas(0, [&](Lemma open) { needed.push_back(open.id()); });
  std::ranges::sort(needed);
  std::erase_if(released_, [&](ClauseId id) {
    if (std::ranges::binary_search(needed, id)) return false;
    writer_.forget(id);
    return true;
  });
  release_at_ = 2 * needed.size() + 64;
}

}  // namespace loenda
