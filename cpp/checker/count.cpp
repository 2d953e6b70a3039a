// The count. A node's value is its weighted count over just the shown variables below it, so a sum
// multiplies each child by w(x) + w(-x) for every x that only the other child has. Nothing is
// divided by such a sum, which may be 0.
#include "checker/circuit.hpp"
#include "checker/sets.hpp"

namespace checker {
namespace {

class Counting {
 public:
  Counting(const Circuit& circuit, const Survey& survey, const Roles& roles, const Weights& weights,
           Limits& limits)
      : circuit_(circuit),
        survey_(survey),
        roles_(roles),
        weights_(weights, roles, limits),
        limits_(limits),
        values_(circuit, survey, limits),
        below_(survey.order.size(), limits),
        side_(survey.order.size(), limits),
        plain_(survey.order.size(), limits),
        weighted_(survey.order.size(), limits) {}

  mpq_class run() {
    for (uint32_t variable : survey_.order)
      if (roles_[variable] == Role::shown)
        include(positive(variable), weights_.is_plain(variable) ? plain_ : weighted_);
    values_.compute([&](const Circuit::Node& node) {
      return node.step->kind == Kind::sum ? sum(node.step->literals()) : product(node);
    });
    if (!circuit_.root) return 0;
    include(circuit_.root, below_);
    multiply(circuit_.root);
    for (uint32_t variable = 1; variable < roles_.size(); ++variable) {
      const uint32_t place = survey_.place[variable];
      const bool is_below =
          place != Survey::none && (below_[place / Bits::size] & only(place).bits).any();
      if (!is_below && roles_[variable] == Role::shown) leave_free(variable);
      limits_.spend(1);
    }
    return weights_.true_count(product_.take());
  }

 private:
  struct Value {
    Set variables;  // by their places in the survey
    Kept count;
  };

  // Adds the variables of `child` to `set`, and gives whether one was there already.
  bool include(Literal child, Union& set) {
    if (circuit_.is_node(child)) return set.add(values_[child].variables);
    const Chunk chunk = only(survey_.place[variable_of(child)]);
    return set.add({&chunk, 1});
  }

  void multiply(Literal child) {
    if (circuit_.is_node(child)) product_ *= *values_[child].count;
    else if (!weights_.is_plain(variable_of(child))) product_ *= weights_.of(child);
  }

  void leave_free(uint32_t variable) {
    if (weights_.is_plain(variable)) product_.shift(1);
    else product_ *= weights_.sum_of(variable);
  }

  // Also a Skolem node or a gate node, whose children are not shown and so weigh 1.
  Value product(const Circuit::Node& node) {
    for (Literal child : node.step->literals()) {
      if (include(child, below_)) refuse("two children share a variable", {}, node.line);
      multiply(child);
    }
    return {below_.take(), Kept(product_.take(), limits_)};
  }

  Value sum(Literals children) {
    for (Literal child : children) include(child, below_);
    mpz_class total = smoothed(children[0]);
    total += smoothed(children[1]);
    return {below_.take(), Kept(std::move(total), limits_)};
  }

  // The count of `child` over all the variables of `below_`.
  mpz_class smoothed(Literal child) {
    include(child, side_);
    below_.for_each([&](uint32_t index, const Bits& bits) {
      const Bits missing = bits ^ side_[index];
      if (!missing.any()) return;
      product_.shift((missing & plain_[index]).count());
      (missing & weighted_[index]).for_each([&](uint32_t bit) {
        leave_free(survey_.order[index * Bits::size + bit]);
      });
    });
    side_.clear();
    multiply(child);
    return product_.take();
  }

  const Circuit& circuit_;
  const Survey& survey_;
  const Roles& roles_;
  const WholeWeights weights_;
  Limits& limits_;
  Values<Value> values_;
  Union below_, side_;
  Union plain_, weighted_;  // the shown variables that weigh 1 and 1, and the others
  Product product_{limits_};
};

}  // namespace

mpq_class count(const Circuit& circuit, const Survey& survey, const Roles& roles,
                const Weights& weights, Limits& limits) {
  return Counting(circuit, survey, roles, weights, limits).run();
}

}  // namespace checker
