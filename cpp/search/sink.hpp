// What a search feeds. The search only walks the tree of decisions and components. Its sink turns
// that walk into a count, a circuit or a proof, and says what the cache holds for a component.
//
// A node is a component. It has two branches, one for each value of its decision, and the root has
// one. A branch that has a model falls into parts, each of which is recalled or becomes a node.
#pragma once

#include "sat/solver.hpp"
#include "search/components.hpp"
#include "search/shared_cache.hpp"

namespace loenda {

class Tally;

// The state of a search that its sink may use.
struct Scene {
  const Formula& formula;
  Solver& solver;
  const Components& components;
  std::span<const Gate> gates;  // that a component leaves out once they are idle
  bool learning;                // whether the solver has a model of each open branch
  const ByLit<int8_t>& values;  // the solver's, and perhaps those of pure literals
  Memo& memo;
  Control& control;
};

struct Branch {
  const Component& component;
  Lit decision;    // no_lit at the root
  uint32_t level;  // the solver's, outside the branch
};

// How a finished node is to be cached.
struct Keeping {
  Key key;
  uint64_t work;  // the steps that it took
  size_t room;    // for the whole cache
};

class Sink {
 public:
  // What a part does to its branch.
  enum class Part { unknown, added, zero };

  virtual ~Sink() = default;

  // The sink itself if it counts. Only then can truth tables stand in for parts of the walk.
  virtual Tally* tally() { return nullptr; }
  // A sink that writes a proof has the solver justify its clauses, which have these ids. The search
  // then takes no short cut that the proof could not follow.
  virtual ProofWriter* writer() { return nullptr; }
  virtual std::span<const ClauseId> clause_ids() const { return {}; }

  // Comes once, before the rest.
  virtual void attach(const Scene& scene) = 0;
  // The open nodes will never be closed.
  virtual void abandon() = 0;

  virtual void open_node() = 0;
  // For a branch that has a model, once it is split. False if its parts can no longer matter.
  virtual bool open_branch(const Branch& branch) = 0;
  // Adds a part to the open branch, if the cache has it.
  virtual Part recall(Key key) = 0;
  // For every branch, while its literals are still set. If it `failed`, it was never opened.
  virtual void close_branch(const Branch& branch, std::span<const Component> parts,
                            bool failed) = 0;
  // Adds the node to the open branch of its parent, and caches it unless `keeping` is null.
  virtual Part close_node(const Keeping* keeping) = 0;
  virtual void close_root() = 0;

  virtual size_t bytes() const = 0;
};

}  // namespace loenda
