#include "dense/program.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

namespace loenda::dense {
namespace {

using Loop = Program::Loop;
using Operation = Program::Operation;

// In units of work: to start a row, and to copy an entry.
constexpr double row_work = 20, copy_work = 6;

bool contains(const Scope& scope, Var var) { return std::ranges::find(scope, var) != scope.end(); }

Scope those_of(const Scope& scope, auto wanted) {
  Scope found;
  std::ranges::copy_if(scope, std::back_inserter(found), wanted);
  return found;
}

Scope operator+(Scope first, const Scope& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class Writer {
 public:
  Writer(Program& program, const Factors& factors, const Tree& tree, Control& control)
      : program_(program),
        factors_(factors),
        sizes_(factors.sizes),
        tree_(tree),
        control_(control),
        inner_(tree.upwards()),
        tables_(tree.nodes.size(), Tree::none),
        due_(sizes_.size()) {}

  void go_up() {
    for (size_t at = 0; at < inner_.size(); ++at)
      for (uint32_t child : children(inner_[at]))
        for (Var var : tree_.nodes[child].scope) due_[var] = at;
    for (uint32_t at : inner_) {
      const auto [left, right] = children(at);
      for (uint32_t child : {left, right})
        if (tables_[child] == Tree::none) tables_[child] = load(child);
      tables_[at] = multiply(tables_[left], tables_[right], tree_.nodes[at].scope);
    }
    program_.results.push_back(tables_[tree_.root]);
  }

  // The `outside` of a node is the sum of the product of all leaves that are not below it. Times
  // the node's own table, it gives the parts of each of its variables. The smallest table serves.
  void go_down(const std::vector<Var>& wanted) {
    if (wanted.empty()) return;
    const auto& nodes = tree_.nodes;
    std::vector<uint32_t> home(sizes_.size(), Tree::none);
    for (size_t at = 0; at < inner_.size(); ++at)
      for (uint32_t child : children(inner_[at]))
        for (Var var : nodes[child].scope) {
          if (home[var] == Tree::none) due_[var] = inner_.size() - at;
          if (home[var] == Tree::none || size(tables_[child]) < size(tables_[home[var]]))
            home[var] = child;
        }
    std::vector<std::vector<size_t>> asked(nodes.size());
    std::vector<uint8_t> needed(nodes.size());
    for (size_t at = 0; at < wanted.size(); ++at)
      asked[home[wanted[at]]].push_back(at), needed[home[wanted[at]]] = true;
    for (uint32_t at : inner_) needed[at] |= needed[nodes[at].left] | needed[nodes[at].right];

    program_.results.resize(1 + wanted.size());
    std::vector<uint32_t> outside(nodes.size());
    outside[tree_.root] = load(Tree::none);
    for (uint32_t at : std::views::reverse(inner_)) {
      const auto [left, right] = children(at);
      for (const auto& [child, other] : {std::pair(left, right), std::pair(right, left)}) {
        if (!needed[child]) continue;
        outside[child] = multiply(outside[at], tables_[other], nodes[child].scope);
        for (size_t place : asked[child])
          program_.results[1 + place] = multiply(outside[child], tables_[child], {wanted[place]});
      }
    }
  }

 private:
  // The order in which the first operand must lie, and how many of its variables make a row.
  struct Layout {
    Scope order;
    size_t in_row = 0;
    double work = INFINITY;
  };

  std::array<uint32_t, 2> children(uint32_t at) const {
    return {tree_.nodes[at].left, tree_.nodes[at].right};
  }
  const Scope& scope(uint32_t table) const { return program_.tables[table].scope; }
  size_t size(uint32_t table) const { return program_.tables[table].size; }
  double rows(const Scope& scope) const { return rows_of(scope, sizes_); }
  // What is summed out last goes last, so that the same rows serve for long.
  Scope by_due(Scope scope) const {
    std::ranges::stable_sort(scope, {}, [&](Var var) { return due_[var]; });
    return scope;
  }
  size_t stride(uint32_t table, Var var) const {
    size_t distance = 1;
    for (Var later : std::views::reverse(scope(table))) {
      if (later == var) return distance;
      distance *= sizes_[later];
    }
    return 0;
  }
  // The last variables of `scope` that have so many entries together, or else all.
  Scope tail(const Scope& scope, double entries) const {
    auto start = scope.end();
    for (double found = 1; start != scope.begin() && found < entries;) found *= sizes_[*--start];
    return {start, scope.end()};
  }

  uint32_t add_table(Scope scope) {
    const double entries = rows(scope);
    if (entries > 0x1p36) throw OutOfMemory();
    control_.spend(50 + 10 * scope.size());
    program_.tables.push_back({std::move(scope), size_t(entries)});
    return uint32_t(program_.tables.size() - 1);
  }
  uint32_t add(Operation operation) {
    program_.steps += steps_of(operation);
    program_.most_terms = std::max(program_.most_terms, turns_of(operation.inner));
    const uint32_t target = program_.operations.emplace_back(std::move(operation)).target;
    control_.require_memory(program_.bytes());
    return target;
  }
  std::vector<Loop> loops(const Scope& over, uint32_t first, uint32_t second, uint32_t target) {
    std::vector<Loop> found;
    for (Var var : over) {
      Loop loop{sizes_[var], stride(first, var), stride(second, var), stride(target, var)};
      if (!found.empty() && found.back().first == loop.turns * loop.first &&
          found.back().second == loop.turns * loop.second &&
          found.back().target == loop.turns * loop.target) {
        loop.turns *= found.back().turns;
        found.pop_back();
      }
      found.push_back(loop);
    }
    return found;
  }

  uint32_t load(uint32_t leaf) {
    const uint32_t table =
        add_table(leaf < factors_.list.size() ? factors_.list[leaf].scope : Scope());
    return add({.kind = Operation::load, .target = table, .first = leaf, .length = size(table)});
  }

  // `order` may have further variables. A tile takes whole lines of the cache from both tables.
  uint32_t copy(uint32_t source, const Scope& order) {
    if (order == scope(source)) return source;
    const uint32_t target = add_table(order);
    const Scope tile = tail(order, shortest_) + tail(scope(source), shortest_);
    const Scope inner = those_of(order, [&](Var var) { return contains(tile, var); });
    Scope outer = those_of(order, [&](Var var) { return !contains(tile, var); });
    std::ranges::stable_sort(outer, std::greater(), [&](Var var) { return stride(source, var); });
    return add({Operation::copy, target, source, source, loops(outer, source, source, target),
                loops(inner, source, source, target)});
  }

  // How `second` must lie, for this row.
  Scope fitted(uint32_t second, const Scope& row) const {
    const Scope rest = those_of(scope(second), [&](Var var) { return !contains(row, var); });
    return rest.size() == scope(second).size() ? rest : rest + row;
  }

  void consider(Layout& best, const Scope& order, uint32_t first, uint32_t second,
                const Scope& kept, double terms) const {
    control_.spend(10 * order.size());
    for (size_t in_row = 0; in_row <= order.size(); ++in_row) {
      const Scope row(order.end() - ptrdiff_t(in_row), order.end());
      if (in_row > 0 && !contains(kept, row[0])) return;
      const Scope other = fitted(second, row);
      const double copied = (order == scope(first) ? 0 : double(size(first))) +
                            (other == scope(second) ? 0 : rows(other));
      const double work = terms * row_work / rows(row) + copy_work * copied;
      if (work < best.work) best = {order, in_row, work};
      if (rows(row) >= longest_) return;
    }
  }

  // The product of two tables, summed over the variables that are not `kept`.
  uint32_t multiply(uint32_t first, uint32_t second, const Scope& kept, bool in_stages = true) {
    if (size(first) < size(second)) std::swap(first, second);
    const auto stays = [&](Var var) { return contains(kept, var); };
    const auto is_shared = [&](Var var) { return contains(scope(second), var); };
    const Scope own = scope(first);
    const Scope added = those_of(scope(second), [&](Var var) { return !contains(own, var); });
    const double terms = rows(own) * rows(added);
    // Too little is kept to make a row of. So more is, and a second operation sums that out.
    if (in_stages && rows(those_of(own, stays)) < shortest_ && rows(own) > 4 * longest_) {
      const uint32_t part = multiply(first, second, kept + tail(own, longest_ / 2), false);
      return multiply(part, load(Tree::none), kept, false);
    }

    Layout best;
    consider(best, own, first, second, kept, terms);
    if (best.work > copy_work * double(size(first))) {
      Scope order = by_due(own);
      std::ranges::stable_partition(order, std::not_fn(stays));
      consider(best, order, first, second, kept, terms);
      for (bool shared_last : {false, true}) {
        std::ranges::stable_partition(
            order, [&](Var var) { return !stays(var) || is_shared(var) != shared_last; });
        consider(best, order, first, second, kept, terms);
      }
    }
    const auto row_start = best.order.end() - ptrdiff_t(best.in_row);
    const Scope row(row_start, best.order.end());
    const Scope rest = Scope(best.order.begin(), row_start) + added;
    // The added variables change fastest, so that a row is used up while it is in the cache.
    const Scope outer = those_of(rest, stays), summed = those_of(rest, std::not_fn(stays));
    const bool by_row = std::ranges::any_of(row, is_shared);
    first = copy(first, best.order);
    second = copy(second, fitted(second, row));
    const uint32_t target = add_table(by_due(outer) + row);
    return add({Operation::multiply, target, first, second, loops(outer, first, second, target),
                loops(summed, first, second, target), size_t(rows(row)), by_row});
  }

  Program& program_;
  const Factors& factors_;
  const Sizes& sizes_;
  const Tree& tree_;
  Control& control_;
  const double longest_ = double(control_.parameters.dense_row);
  const double shortest_ = std::max(2.0, longest_ / 32);
  const std::vector<uint32_t> inner_;
  std::vector<uint32_t> tables_;  // by node
  std::vector<size_t> due_;       // when each variable goes
};

// Gives each table the smallest gap that holds it, from its making to its last use.
void place_tables(Program& program) {
  std::vector<size_t> last_use(program.tables.size());
  const auto& operations = program.operations;
  for (size_t at = 0; at < operations.size(); ++at)
    if (operations[at].kind != Operation::load)
      last_use[operations[at].first] = last_use[operations[at].second] = at;
  for (uint32_t result : program.results) last_use[result] = SIZE_MAX;

  std::map<size_t, size_t> gaps;                // by their start, with their size
  std::set<std::pair<size_t, size_t>> by_size;  // the same the other way round
  const auto open = [&](size_t start, size_t size) {
    if (size) gaps.emplace(start, size), by_size.emplace(size, start);
  };
  const auto close = [&](size_t start) {
    const size_t size = gaps.extract(start).mapped();
    by_size.erase({size, start});
    return size;
  };
  const auto room = [](const Program::Table& table) { return (table.size + 7) / 8 * 8; };
  open(0, SIZE_MAX / 2);
  for (size_t at = 0; at < operations.size(); ++at) {
    const Operation& operation = operations[at];
    Program::Table& target = program.tables[operation.target];
    target.start = by_size.lower_bound({room(target), 0})->second;
    open(target.start + room(target), close(target.start) - room(target));
    program.places = std::max(program.places, target.start + room(target));
    if (operation.kind == Operation::load) continue;
    for (uint32_t operand : {operation.first, operation.second}) {
      if (last_use[operand] != at) continue;
      last_use[operand] = SIZE_MAX;
      size_t start = program.tables[operand].start, end = start + room(program.tables[operand]);
      if (gaps.contains(end)) end += close(end);
      if (auto before = gaps.lower_bound(start); before != gaps.begin())
        if (--before; before->first + before->second == start) close(start = before->first);
      open(start, end - start);
    }
  }
}

}  // namespace

size_t turns_of(const std::vector<Loop>& loops) {
  size_t turns = 1;
  for (const Loop& loop : loops) turns *= loop.turns;
  return turns;
}

double steps_of(const Operation& operation) {
  const double rows = double(turns_of(operation.outer)), terms = double(turns_of(operation.inner));
  const double length = double(operation.length);
  const double work = operation.kind == Operation::multiply
                          ? rows * (work_of(terms * length, length) + row_work * terms)
                          : copy_work * rows * terms * length;
  return steps_per_table / 2 + steps_per_work * work;
}

Program::Program(const Factors& factors, const Tree& tree, const std::vector<Var>& wanted,
                 Control& control) {
  Writer writer(*this, factors, tree, control);
  writer.go_up();
  writer.go_down(wanted);
  place_tables(*this);
}

}  // namespace loenda::dense
