#include "logic/proof.h"

#include <array>

namespace epsim::internal {

// Each node gets a plain and a shifted form. The plain form of a dual negates
// the shifted child; shifting that again undoes the shift, so two forms suffice.
Formula FormulaOf(const Proof& proof) {
  FormulaGraph graph;
  std::vector<std::array<FormulaId, 2>> forms;
  for (const ProofNode& node : proof) {
    const auto form = [&](std::size_t shifted) {
      FormulaNode copy = node.formula;
      for (FormulaId& child : copy.children) {
        child = forms[child][copy.op == Operator::kNot ? 1 - shifted : shifted];
      }
      if (shifted != 0) {
        for (Rational& threshold : copy.thresholds) threshold = threshold - node.tolerance;
      }
      return copy;
    };
    const FormulaId plain = graph.Add(form(0));
    FormulaNode shifted = form(1);
    const bool same = shifted.children == graph.nodes[plain].children &&
                      shifted.thresholds == graph.nodes[plain].thresholds;
    forms.push_back({plain, same ? plain : graph.Add(std::move(shifted))});
  }
  return FormulaAccess::Wrap(std::move(graph), forms.back()[0]);
}

}  // namespace epsim::internal
