// A proof under construction, in which equal nodes are shared.
#ifndef EPSIM_PROOF_EVIDENCE_PROOF_TABLE_H_
#define EPSIM_PROOF_EVIDENCE_PROOF_TABLE_H_

#include <algorithm>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "base/tables.h"
#include "core/problem/observer.h"
#include "core/problem/problem.h"
#include "proof/logic/proof.h"

namespace epsim::internal {

// A label that only one of the two has, and whether that is the first.
std::pair<std::string, bool> DifferingLabel(const Observer& observer, LabelSetId first,
                                            LabelSetId second);

// Keeps the children sorted. Of two entries with one formula, the higher threshold says it all.
void AddEntry(FormulaNode& step, FormulaId child, const Rational& threshold);
// The same for a weighted step, whose threshold grows by weight * mass.
void AddTerm(FormulaNode& step, const Rational& weight, FormulaId child, const Rational& mass);

// What makes two nodes the same.
inline auto IdentityOf(const ProofNode& node) {
  const FormulaNode& formula = node.formula;
  return std::tie(formula.op, formula.name, formula.children, formula.thresholds, formula.weights,
                  formula.rate, node.tolerance);
}

class ProofTable {
 public:
  explicit ProofTable(Context& context)
      : context_(context), memory_(context), known_(0, HashOfNode{&proof_}, SameNode{&proof_}) {}
  ProofTable(const ProofTable&) = delete;
  ProofTable& operator=(const ProofTable&) = delete;

  // Untouched pages cost nothing, and growing would copy.
  void Reserve(std::size_t nodes) { proof_.reserve(nodes); }
  FormulaId Add(ProofNode node);
  // Spares the lookup, for a node that is known to be new.
  FormulaId AddNew(ProofNode node);
  // A conjunction or a disjunction; of one child, that child.
  FormulaId Join(Operator op, std::vector<FormulaId> children);
  FormulaId DualOf(FormulaId child);
  // A label or its dual, which holds with the first set and fails with the second.
  FormulaId Literal(const Observer& observer, LabelSetId first, LabelSetId second);

  // Notes states for the node to list. What a dual lists, its child lists too.
  void List(FormulaId id, std::span<const StateId> holds, std::span<const StateId> fails);

  Proof Take(FormulaId conclusion) &&;

 private:
  // These take nodes by their place in the proof.
  struct HashOfNode {
    const Proof* proof;
    std::size_t operator()(FormulaId id) const { return HashOf(IdentityOf((*proof)[id])); }
  };
  struct SameNode {
    const Proof* proof;
    bool operator()(FormulaId a, FormulaId b) const {
      return IdentityOf((*proof)[a]) == IdentityOf((*proof)[b]);
    }
  };

  Context& context_;
  Reservation memory_;
  Proof proof_;
  HashSet<FormulaId, HashOfNode, SameNode> known_;
  std::vector<FormulaId> dual_of_;  // By node, or kNone. May be short.
};

template <class Item>
void SortUnique(std::vector<Item>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_PROOF_TABLE_H_
