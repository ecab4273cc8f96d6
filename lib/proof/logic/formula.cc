#include "epsim/formula.h"

#include <algorithm>
#include <array>

#include "base/out_of_memory.h"
#include "base/text.h"
#include "proof/logic/formula_graph.h"

namespace epsim {

using internal::FormulaAccess;
using internal::FormulaGraph;
using internal::FormulaId;
using internal::FormulaNode;
using internal::Operator;

namespace {

Formula::Node::Kind KindOfNode(const FormulaNode& node) {
  using Kind = Formula::Node::Kind;
  switch (node.op) {
    case Operator::kAnd:
      return Kind::kAnd;
    case Operator::kOr:
      return Kind::kOr;
    case Operator::kNot:
      return Kind::kNot;
    case Operator::kLabel:
      return Kind::kLabel;
    case Operator::kStep:
      break;
  }
  return node.is_weighted() ? Kind::kWeightedStep : Kind::kStep;
}

}  // namespace

Formula FormulaAccess::Wrap(FormulaGraph graph, FormulaId root) {
  std::vector<bool> reached(root + 1);
  reached[root] = true;
  for (FormulaId id = root + 1; id-- > 0;) {
    if (!reached[id]) continue;
    for (const FormulaId child : graph.nodes[id].children) reached[child] = true;
  }
  std::vector<FormulaId> new_id(reached.size());
  FormulaId kept = 0;
  for (FormulaId id = 0; id <= root; ++id) {
    if (!reached[id]) continue;
    for (FormulaId& child : graph.nodes[id].children) child = new_id[child];
    if (kept != id) graph.nodes[kept] = std::move(graph.nodes[id]);
    new_id[id] = kept++;
  }
  graph.nodes.resize(kept);
  Formula formula;
  formula.graph_ = std::make_shared<const FormulaGraph>(std::move(graph));
  return formula;
}

Formula::Formula()
    : graph_(internal::Guarded(
          [] { return std::make_shared<const FormulaGraph>(FormulaGraph{{FormulaNode()}}); })) {}

std::size_t Formula::size() const { return graph_->nodes.size(); }

std::size_t Formula::depth() const {
  return internal::Guarded([&] {
    std::vector<std::size_t> depths;
    for (const FormulaNode& node : graph_->nodes) {
      std::size_t below = 0;
      for (const FormulaId child : node.children) below = std::max(below, depths[child]);
      depths.push_back(below + (node.op == Operator::kStep ? 1 : 0));
    }
    return depths.back();
  });
}

Formula::Node Formula::NodeAt(std::size_t index) const {
  return internal::Guarded([&]() -> Formula::Node {
    if (index >= size()) {
      throw Error(ErrorKind::kInvalidArgument,
                  internal::Cat("there is no node ", index, "; the formula has ", size()));
    }
    const FormulaNode& node = graph_->nodes[index];
    return {KindOfNode(node), node.name,    {node.children.begin(), node.children.end()},
            node.thresholds,  node.weights, node.rate};
  });
}

// A negation flips the sign of the shift, so each node gets a copy for each sign.
Formula Formula::Shift(const Rational& epsilon) const {
  return internal::Guarded([&] {
    const std::array<Rational, 2> shift = {epsilon, -epsilon};
    FormulaGraph shifted;
    for (const FormulaNode& node : graph_->nodes) {
      for (const FormulaId sign : {0U, 1U}) {
        FormulaNode copy = node;
        for (FormulaId& child : copy.children) {
          child = 2 * child + (node.op == Operator::kNot ? 1 - sign : sign);
        }
        for (Rational& threshold : copy.thresholds) threshold = threshold - shift[sign];
        shifted.Add(std::move(copy));
      }
    }
    return FormulaAccess::Wrap(std::move(shifted), 2 * graph_->root());
  });
}

}  // namespace epsim
