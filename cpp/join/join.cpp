// Variables that share a bag get different bits of a word, so a row is one word in every relation.
#include "join/join.hpp"

#include <cmath>
#include <deque>
#include <ranges>
#include <utility>

namespace loenda {

static_assert(Dnnf::never == 0 && Dnnf::always == 1, "they stand in for these counts");

Joins::Joins(const Formula& formula, const Decomposition& decomposition, Dnnf* dnnf,
             Control& control)
    : formula_(formula),
      decomposition_(decomposition),
      dnnf_(dnnf),
      control_(control),
      bdds_(control),
      place_(formula.num_vars()),
      bit_(formula.num_vars()),
      in_bag_(formula.num_vars(), no_var),
      led_by_(formula.num_vars()),
      inbox_(formula.num_vars()) {
  for (Var at = 0; at < place_.size(); ++at) place_[decomposition.order[at]] = at;
  for (const Clause& clause : formula.clauses) {
    const Lit first = std::ranges::min(clause, {}, [&](Lit lit) { return place_[lit.var()]; });
    led_by_[first.var()].push_back(&clause);
  }
  for (Var var : std::views::reverse(decomposition.order)) {
    uint64_t taken = 0;
    for (Var other : decomposition.bags[var]) taken |= bit_[other];
    if (!(bit_[var] = ~taken & (taken + 1))) throw TooLarge();
    tally(var, all_);
  }
}

std::optional<Number> Joins::run(uint64_t pause, uint64_t limit, size_t memory) {
  const Control::Phase phase(control_, "joins");
  const SparePages spare_pages;
  bdds_.allow(limit_ = limit, (memory_ = memory) / 2);
  for (; next_ < decomposition_.order.size(); ++next_) {
    const uint64_t start = control_.steps();
    if (start >= pause) return {};
    if (!finish_bag(decomposition_.order[next_])) return dnnf_ ? record_root(false) : 0;
    steps_ += control_.steps() - start;
    tally(decomposition_.order[next_], done_);
  }
  return dnnf_ ? record_root(true) : total_.value();
}

void Joins::tally(Var var, std::array<double, 2>& sums) const {
  const double root = std::exp2(decomposition_.sizes[var] / 2.0);
  sums[0] += root * root + 100;
  sums[1] += root + 100;
}

double Joins::steps_left() const {
  const double share = std::min(done_[0] / all_[0], done_[1] / all_[1]);
  // Conditions, and bags that could never be full, can multiply the rows at any time.
  if (bdds_.bytes() > 4 << 20) return INFINITY;
  const bool is_tame = decomposition_.width < 26 && !formula_.has(Role::hidden);
  return share > (is_tame ? 1.0 / 256 : 1.0 / 16) ? double(steps_) * (1 / share - 1) : INFINITY;
}

size_t Joins::bytes() const {
  return waiting_bytes_ + bdds_.bytes() + total_.bytes() + 80 * place_.size() +
         8 * formula_.clauses.size();
}

// False if there is no model.
bool Joins::finish_bag(Var var) {
  Relation relation = sum_out(var, gather(var));
  if (relation.rows.empty()) return false;
  const Var parent = decomposition_.parent[var];
  if (parent != no_var) {
    waiting_bytes_ += relation.bytes();
    inbox_[parent].push_back(std::move(relation));
  } else if (dnnf_) {
    roots_.push_back(relation.values[relation.rows[0].value].node());
  } else {
    total_ *= relation.values.number(relation.rows[0].value);
  }
  return true;
}

// The relation over the whole bag of `var`.
Relation Joins::gather(Var var) {
  uint64_t missing = hidden_ = 0;
  for (Var member : decomposition_.bags[var]) {
    in_bag_[member] = var;
    missing |= bit_[member];
    if (formula_.roles[member] == Role::hidden) hidden_ |= bit_[member];
  }
  collect_bans(var);
  std::deque<Relation> children;
  for (Relation& child : std::exchange(inbox_[var], {})) children.push_back(std::move(child));
  const auto breadth = [](const Relation& relation) { return std::popcount(relation.scope); };
  std::ranges::stable_sort(children, {}, breadth);
  const auto take = [&](size_t at) {
    Relation child = std::move(children[at]);
    children.erase(children.begin() + std::ptrdiff_t(at));
    waiting_bytes_ -= child.bytes();
    return child;
  };
  unweighed_ = formula_.weighs(var) && !dnnf_ ? var : no_var;
  if (children.size() > 1) {
    waiting_bytes_ -= children[0].bytes();
    weigh(std::exchange(unweighed_, no_var), children[0]);
    waiting_bytes_ += children[0].bytes();
  }
  // Small relations are joined among themselves first, which saves passes over the largest.
  while (!hidden_ && children.size() > 2) {
    const int bits = std::popcount(children[0].scope | children[1].scope);
    if (bits >= 32 || size_t(2) << bits > children.back().rows.size()) break;
    Relation first = take(0);
    children.push_front(sum_out(no_var, join(std::move(first), take(0))));
    waiting_bytes_ += children[0].bytes();
  }
  Relation relation = children.empty() ? Relation{0, {{0, Bdds::always, 0}}, Numbers{1}}
                                       : take(children.size() - 1);
  while (!children.empty()) {
    relation = join(std::move(relation), take(children.size() - 1));
    if (!children.empty()) relation = sum_out(no_var, std::move(relation));
  }
  for (missing &= ~relation.scope; missing; missing &= ~relation.scope) extend(relation, missing);
  return relation;
}

// Every clause within the bag prunes it. Those that `var` leads will have no other chance.
void Joins::collect_bans(Var var) {
  bans_.clear();
  for (Var member : decomposition_.bags[var]) {
    for (const Clause* clause : led_by_[member]) {
      control_.spend(1);
      if (!std::ranges::all_of(*clause, [&](Lit l) { return in_bag_[l.var()] == var; })) {
        if (member == var) throw TooLarge();  // a clause too long for the primal graph
        continue;
      }
      Ban& ban = bans_.emplace_back();
      for (Lit lit : *clause) {
        ban.scope |= bit_[lit.var()];
        if (bit_[lit.var()] & hidden_) {
          ban.unless = bdds_.either(ban.unless, bdds_.literal(place_[lit.var()], lit.positive()));
        } else if (!lit.positive()) {
          ban.pattern |= bit_[lit.var()];
        }
      }
      ban.mask = ban.scope & ~hidden_;
    }
  }
}

}  // namespace loenda
