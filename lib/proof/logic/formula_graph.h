// The inside of Formula: a flat list in which children come before parents, so
// that nothing about a formula needs recursion.
#ifndef EPSIM_PROOF_LOGIC_FORMULA_GRAPH_H_
#define EPSIM_PROOF_LOGIC_FORMULA_GRAPH_H_

#include <cstdint>
#include <string>
#include <vector>

#include "epsim/formula.h"

namespace epsim::internal {

using FormulaId = std::uint32_t;

enum class Operator : std::uint8_t {
  kAnd,  // Of nothing, it is true.
  kOr,   // Of nothing, it is false.
  kNot,
  kLabel,
  kStep,
};

struct FormulaNode {
  Operator op = Operator::kAnd;
  std::string name = {};  // Of the label or the action.
  std::vector<FormulaId> children = {};
  std::vector<Rational> thresholds = {};  // Of a step: one for each child, or one if weighted.
  std::vector<Rational> weights = {};     // Of a weighted step: one for each child.
  Rational rate = {};                     // Above 0 for a step by a delay.

  bool is_weighted() const { return !weights.empty(); }
};

// Invariant, once wrapped in a Formula: the last node is the root, and reaches all.
struct FormulaGraph {
  std::vector<FormulaNode> nodes;

  FormulaId Add(FormulaNode node) {
    nodes.push_back(std::move(node));
    return root();
  }
  FormulaId root() const { return static_cast<FormulaId>(nodes.size() - 1); }
};

struct FormulaAccess {
  static const FormulaGraph& Graph(const Formula& formula) { return *formula.graph_; }
  // Keeps only what `root` reaches.
  static Formula Wrap(FormulaGraph graph, FormulaId root);
};

// Whether an action can be written between < and > without quotes.
bool IsPlainAction(std::string_view name);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_LOGIC_FORMULA_GRAPH_H_
