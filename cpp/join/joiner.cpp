#include "join/joiner.hpp"

#include <deque>
#include <ranges>
#include <utility>

namespace loenda {

Schema::Schema(const Formula& of, const Decomposition& along)
    : formula(of),
      decomposition(along),
      place(of.num_vars()),
      bit(of.num_vars()),
      led_by(of.num_vars()) {
  for (Var at = 0; at < place.size(); ++at) place[decomposition.order[at]] = at;
  for (const Clause& clause : formula.clauses) {
    const Lit first = std::ranges::min(clause, {}, [&](Lit lit) { return place[lit.var()]; });
    led_by[first.var()].push_back(&clause);
  }
  for (Var var : std::views::reverse(decomposition.order)) {
    uint64_t taken = 0;
    for (Var other : decomposition.bags[var]) taken |= bit[other];
    if (!(bit[var] = ~taken & (taken + 1))) throw Bdds::TooLarge();
  }
}

Relation Joiner::finish_bag(Var var, std::vector<Relation> children) {
  return sum_out(var, gather(var, std::move(children)));
}

// The relation over the whole bag of `var`.
Relation Joiner::gather(Var var, std::vector<Relation> relations) {
  uint64_t missing = hidden_ = 0;
  for (Var member : schema_.decomposition.bags[var]) {
    missing |= bit_[member];
    if (schema_.formula.roles[member] == Role::hidden) hidden_ |= bit_[member];
  }
  collect_bans(var);
  std::deque<Relation> children;
  for (Relation& child : relations)
    waiting_bytes_ += children.emplace_back(std::move(child)).bytes();
  const auto breadth = [](const Relation& relation) { return std::popcount(relation.scope); };
  std::ranges::stable_sort(children, {}, breadth);
  const auto take = [&](size_t at) {
    Relation child = std::move(children[at]);
    children.erase(children.begin() + std::ptrdiff_t(at));
    waiting_bytes_ -= child.bytes();
    return child;
  };
  unweighed_ = schema_.formula.weighs(var) && !dnnf_ ? var : no_var;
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
void Joiner::collect_bans(Var var) {
  std::array<Var, 64> owners;
  owners.fill(no_var);
  const auto owner = [&](Var other) -> Var& { return owners[std::countr_zero(bit_[other])]; };
  for (Var member : schema_.decomposition.bags[var]) owner(member) = member;
  bans_.clear();
  for (Var member : schema_.decomposition.bags[var]) {
    for (const Clause* clause : schema_.led_by[member]) {
      control_.spend(1);
      if (!std::ranges::all_of(*clause, [&](Lit l) { return owner(l.var()) == l.var(); })) {
        if (member == var) throw TooLarge();  // a clause too long for the primal graph
        continue;
      }
      Ban& ban = bans_.emplace_back();
      for (Lit lit : *clause) {
        ban.scope |= bit_[lit.var()];
        if (bit_[lit.var()] & hidden_) {
          ban.unless =
              bdds_.either(ban.unless, bdds_.literal(schema_.place[lit.var()], lit.positive()));
        } else if (!lit.positive()) {
          ban.pattern |= bit_[lit.var()];
        }
      }
      ban.mask = ban.scope & ~hidden_;
    }
  }
}

}  // namespace loenda
