// The sink that writes the second stage of a proof: the search as an SCPOG circuit, with a lemma
// for each component.
//
// The lemma says that the component's node is true unless one of some literals is. Those were all
// set false outside the component, and it holds only the ones that its hints need. So a lemma
// serves wherever the cache finds the component and the literals are false.
#pragma once

#include <optional>

#include "base/check.hpp"
#include "proof/ledger.hpp"
#include "proof/residue.hpp"
#include "search/sink.hpp"

namespace loenda {

// What a search needs in order to write a proof.
struct Premises {
  ProofWriter& writer;
  std::vector<ClauseId> ids;  // of the formula's clauses
  std::vector<Fixed> fixed;
  Var input_vars;
};

// A lemma as the cache holds it: its node, its id, its number of literals, the residue of the
// node's count, and the literals. Without a node, the component has no model.
struct Lemma {
  static constexpr size_t header = 4;
  const Lit* words;

  static Lemma at(const uint64_t* value) { return {reinterpret_cast<const Lit*>(value)}; }
  uint32_t node() const { return words[0].code; }
  ClauseId id() const { return words[1].code; }
  Residue count() const { return words[3].code; }
  std::span<const Lit> literals() const { return {words + header, words[2].code}; }
  std::span<const Lit> all() const { return {words, header + words[2].code}; }
};

// It serves one walk of the whole formula.
class Derivation final : public Sink {
 public:
  explicit Derivation(const Premises& premises)
      : premises_(premises), writer_(premises.writer), last_node_(premises.input_vars) {}

  // Of the circuit, once it is written. It lacks the formula's factor.
  Residue count() const { return count_; }

  ProofWriter* writer() override { return &writer_; }
  std::span<const ClauseId> clause_ids() const override { return premises_.ids; }
  void attach(const Scene& scene) override;
  void abandon() override { LOENDA_INVARIANT(nodes_.empty()); }
  void open_node() override { nodes_.push_back({lemmas_.size(), 0, 0, 0}); }
  bool open_branch(const Branch&) override { return true; }
  Part recall(Key key) override;
  // If the solver `failed`, that must be the last thing that it did.
  void close_branch(const Branch& branch, std::span<const Component> parts, bool failed) override;
  Part close_node(const Keeping* keeping) override;
  void close_root() override {}
  size_t bytes() const override { return 4 * (lemmas_.capacity() + released_.capacity()); }

 private:
  struct Node {
    size_t begin;      // in lemmas_: the first branch's lemma once it is closed, and the children's
    uint32_t product;  // of the first branch, or 0
    ClauseId defined;  // the first defining clause of that
    size_t first_words;  // the size of its lemma; 0 during the first branch
  };
  struct GateNode {
    uint32_t node = 0;
    ClauseId id = 0;
  };
  void for_lemmas(size_t begin, auto visit) const;
  Part add_child(Lemma lemma);
  // The cache has dropped this lemma. It is forgotten once no open branch needs it.
  void release(Lemma lemma);
  void gather_literals(const Component& component, std::span<const Component> parts, Lit decision,
                       uint32_t level);
  ClauseId write_product(const Component& component, std::span<const Component> parts, Lit decision,
                         size_t children, uint32_t level);

  const Premises& premises_;
  ProofWriter& writer_;
  std::optional<Scene> scene_;
  uint32_t last_node_;
  std::vector<GateNode> gate_nodes_;  // by variable
  std::vector<uint64_t> in_part_;     // the last branch in one of whose parts each variable was
  uint64_t branch_ = 0;
  ByLit<Residue> weights_;
  Residue count_;            // of the branch that was closed last
  std::vector<Node> nodes_;  // on the search path
  std::vector<Lit> lemmas_;  // those that the open branches need, one after another
  std::vector<Lit> closed_;
  std::vector<ClauseId> released_;
  size_t release_at_ = 0;
  Step step_;
  Cube shown_, hidden_;
  std::vector<uint32_t> children_;
};

}  // namespace loenda
