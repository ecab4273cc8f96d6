#include <variant>

#include "base/out_of_memory.h"
#include "base/text.h"
#include "logic/formula_graph.h"

namespace epsim {
namespace internal {
namespace {

class Printer {
 public:
  explicit Printer(const FormulaGraph& graph) : graph_(graph), names_(graph.nodes.size()) {}

  std::string Print() && {
    std::vector<std::size_t> uses(graph_.nodes.size());
    for (const FormulaNode& node : graph_.nodes) {
      for (const FormulaId child : node.children) ++uses[child];
    }
    for (FormulaId id = 0, named = 0; id < graph_.root(); ++id) {
      if (uses[id] < 2 || IsLiteral(graph_.nodes[id])) continue;
      const std::string name = Cat("x", ++named);
      out_ += Cat("let ", name, " = ");
      Write(id);
      out_ += " in\n";
      names_[id] = name;
    }
    Write(graph_.root());
    return std::move(out_);
  }

 private:
  // What remains to be written: text, or a node.
  using Piece = std::variant<std::string, FormulaId>;

  // No shorter for having a name.
  bool IsLiteral(const FormulaNode& node) const {
    return node.children.empty() ||
           (node.op == Operator::kNot && graph_.nodes[node.children[0]].children.empty());
  }

  void AddOperand(Operator parent, FormulaId id, std::vector<Piece>& pieces) const {
    const FormulaNode& node = graph_.nodes[id];
    const bool is_infix = node.op <= Operator::kOr && !node.children.empty() && names_[id].empty();
    const bool binds_tighter = node.op == Operator::kAnd && parent == Operator::kOr;
    if (is_infix && !binds_tighter) {
      pieces.insert(pieces.end(), {"(", id, ")"});
    } else {
      pieces.emplace_back(id);
    }
  }

  std::vector<Piece> PiecesOf(const FormulaNode& node) const {
    std::vector<Piece> pieces;
    if (node.op == Operator::kLabel) return {Quote(node.name)};
    if (node.op == Operator::kStep) {
      pieces.emplace_back(Cat("<", IsPlainAction(node.name) ? node.name : Quote(node.name), ">{"));
      for (std::size_t i = 0; i < node.children.size(); ++i) {
        const bool is_last = i + 1 == node.children.size();
        pieces.emplace_back(node.children[i]);
        pieces.emplace_back(Cat(": ", node.thresholds[i].ToString(), is_last ? "" : ", "));
      }
      pieces.emplace_back("}");
      return pieces;
    }
    if (node.children.empty()) return {node.op == Operator::kAnd ? "true" : "false"};
    if (node.op == Operator::kNot) pieces.emplace_back("!");
    for (std::size_t i = 0; i < node.children.size(); ++i) {
      if (i > 0) pieces.emplace_back(node.op == Operator::kAnd ? " & " : " | ");
      AddOperand(node.op, node.children[i], pieces);
    }
    return pieces;
  }

  void Write(FormulaId root) {
    for (std::vector<Piece> stack = {root}; !stack.empty();) {
      const Piece piece = std::move(stack.back());
      stack.pop_back();
      if (const auto* text = std::get_if<std::string>(&piece)) {
        out_ += *text;
      } else if (const FormulaId id = std::get<FormulaId>(piece); !names_[id].empty()) {
        out_ += names_[id];
      } else {
        std::vector<Piece> pieces = PiecesOf(graph_.nodes[id]);
        std::move(pieces.rbegin(), pieces.rend(), std::back_inserter(stack));
      }
    }
  }

  const FormulaGraph& graph_;
  std::vector<std::string> names_;  // Of the nodes that a `let` has defined so far.
  std::string out_;
};

}  // namespace
}  // namespace internal

std::string Formula::ToString() const try {
  return internal::Printer(*graph_).Print();
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

}  // namespace epsim
