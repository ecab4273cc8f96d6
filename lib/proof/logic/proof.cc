#include "proof/logic/proof.h"

#include <algorithm>
#include <array>

namespace epsim::internal {
namespace {

constexpr std::size_t kPlain = 0;
constexpr std::size_t kShifted = 1;

// The plain form of a dual negates the shifted child; shifting that again undoes the shift.
std::size_t FormOfChildren(const FormulaNode& node, std::size_t form) {
  return node.op == Operator::kNot ? 1 - form : form;
}

// By node: whether the conclusion needs each of its forms.
std::vector<std::array<bool, 2>> NeededForms(const Proof& proof) {
  std::vector<std::array<bool, 2>> needed(proof.size());
  needed.back()[kPlain] = true;
  for (std::size_t id = proof.size(); id-- > 0;) {
    const FormulaNode& node = proof[id].formula;
    for (const std::size_t form : {kPlain, kShifted}) {
      if (!needed[id][form]) continue;
      for (const FormulaId child : node.children) needed[child][FormOfChildren(node, form)] = true;
    }
  }
  return needed;
}

}  // namespace

// Each node gets a plain and a shifted form, as far as they are needed and differ.
Formula FormulaOf(Proof proof) {
  const std::vector<std::array<bool, 2>> needed = NeededForms(proof);
  std::vector<std::array<FormulaId, 2>> forms(proof.size());
  FormulaGraph graph;
  std::size_t most_nodes = 0;
  for (const auto& both : needed)
    most_nodes += static_cast<std::size_t>(std::ranges::count(both, true));
  graph.nodes.reserve(most_nodes);
  const auto in_form = [&](FormulaNode node, std::size_t form) {
    for (FormulaId& child : node.children) child = forms[child][FormOfChildren(node, form)];
    return node;
  };
  for (std::size_t id = 0; id < proof.size(); ++id) {
    FormulaNode& node = proof[id].formula;
    FormulaId& plain = forms[id][kPlain];
    if (!needed[id][kShifted]) {
      if (needed[id][kPlain]) plain = graph.Add(in_form(std::move(node), kPlain));
      continue;
    }
    if (needed[id][kPlain]) plain = graph.Add(in_form(node, kPlain));
    FormulaNode shifted = in_form(std::move(node), kShifted);
    for (Rational& threshold : shifted.thresholds) threshold = threshold - proof[id].tolerance;
    const bool is_same = needed[id][kPlain] && shifted.children == graph.nodes[plain].children &&
                         shifted.thresholds == graph.nodes[plain].thresholds;
    forms[id][kShifted] = is_same ? plain : graph.Add(std::move(shifted));
  }
  proof = {};
  return FormulaAccess::Wrap(std::move(graph), forms.back()[kPlain]);
}

}  // namespace epsim::internal
