#include <array>
#include <charconv>

#include "base/out_of_memory.h"
#include "base/text.h"
#include "proof/logic/formula_graph.h"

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
      out_ += "let ";
      WriteName(++named);
      out_ += " = ";
      Write(id);
      out_ += " in\n";
      names_[id] = named;
    }
    Write(graph_.root());
    return std::move(out_);
  }

 private:
  // A node that has been begun.
  struct Open {
    const FormulaNode* node;
    bool in_brackets;
    std::size_t next_child = 0;
  };

  // No shorter for having a name.
  bool IsLiteral(const FormulaNode& node) const {
    return node.children.empty() ||
           (node.op == Operator::kNot && graph_.nodes[node.children[0]].children.empty());
  }

  void WriteName(FormulaId number) {
    std::array<char, 16> name = {'x'};
    out_.append(name.data(), std::to_chars(&name[1], name.end(), number).ptr);
  }

  // All that comes before the node's first child.
  void WriteHead(const FormulaNode& node) {
    if (node.op == Operator::kLabel) {
      out_ += Quote(node.name);
    } else if (node.op == Operator::kStep) {
      out_ += '<';
      if (node.rate != 0) out_ += Cat("rate ", node.rate.ToString(), node.name.empty() ? "" : " ");
      out_ += IsPlainAction(node.name) ? node.name : Quote(node.name);
      out_ += ">{";
    } else if (node.op == Operator::kNot) {
      out_ += '!';
    } else if (node.children.empty()) {
      out_ += node.op == Operator::kAnd ? "true" : "false";
    }
  }

  void Begin(FormulaId id, Operator parent) {
    if (names_[id] != 0) return WriteName(names_[id]);
    const FormulaNode& node = graph_.nodes[id];
    const bool is_infix = node.op <= Operator::kOr && !node.children.empty();
    const bool binds_tighter = node.op == Operator::kAnd && parent == Operator::kOr;
    open_.push_back({&node, is_infix && !binds_tighter && parent != Operator::kStep});
    if (open_.back().in_brackets) out_ += '(';
    WriteHead(node);
  }

  void WriteAfterChild(const FormulaNode& node, std::size_t i) {
    const bool is_last = i + 1 == node.children.size();
    if (node.op == Operator::kStep && (is_last || !node.is_weighted())) {
      out_ += ": ";
      out_ += node.thresholds[node.is_weighted() ? 0 : i].ToString();
    }
    if (is_last) return;
    if (node.op == Operator::kStep) {
      out_ += node.is_weighted() ? " + " : ", ";
    } else {
      out_ += node.op == Operator::kAnd ? " & " : " | ";
    }
  }

  // Like an entry of a step, a whole formula needs no brackets.
  void Write(FormulaId root) {
    for (Begin(root, Operator::kStep); !open_.empty();) {
      const auto [node, in_brackets, i] = open_.back();
      ++open_.back().next_child;
      if (i > 0) WriteAfterChild(*node, i - 1);
      if (i < node->children.size()) {
        if (node->is_weighted()) out_ += node->weights[i].ToString() + " * ";
        // For the reader's sake, what follows a weight gets brackets as after a negation.
        Begin(node->children[i], node->is_weighted() ? Operator::kNot : node->op);
        continue;
      }
      if (node->op == Operator::kStep) out_ += '}';
      if (in_brackets) out_ += ')';
      open_.pop_back();
    }
  }

  const FormulaGraph& graph_;
  std::vector<FormulaId> names_;  // By node: its number once a `let` has defined it, and else 0.
  std::vector<Open> open_;
  std::string out_;
};

}  // namespace
}  // namespace internal

std::string Formula::ToString() const {
  return internal::Guarded([&] { return internal::Printer(*graph_).Print(); });
}

}  // namespace epsim
