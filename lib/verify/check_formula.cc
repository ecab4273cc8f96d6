// Each node lists states where it holds exactly, and states where it fails even
// with tolerance epsilon. Every such fact must follow from those of its children.
#include <algorithm>

#include "verify/checks.h"
#include "verify/require.h"

namespace epsim::internal::checker {
namespace {

bool Lists(const std::vector<StateId>& states, StateId state) {
  return std::ranges::binary_search(states, state);
}

class FormulaChecker {
 public:
  FormulaChecker(const Proof& proof, const Classes& classes, const Rational& epsilon,
                 Tolerances tolerances)
      : proof_(proof), classes_(classes), epsilon_(epsilon), tolerances_(tolerances) {}

  bool Follows(const FormulaNode& node, StateId state, bool holds) {
    const auto in_child = [&](FormulaId child) {
      return Lists(holds ? proof_[child].holds : proof_[child].fails, state);
    };
    switch (node.op) {
      case Operator::kLabel:
        return holds == classes_.view().HasLabel(state, node.name);
      case Operator::kNot:
        return Lists(holds ? proof_[node.children[0]].fails : proof_[node.children[0]].holds,
                     state);
      case Operator::kAnd:
      case Operator::kOr:
        return holds == (node.op == Operator::kAnd) ? std::ranges::all_of(node.children, in_child)
                                                    : std::ranges::any_of(node.children, in_child);
      case Operator::kStep:
        return holds ? SomeMoveMeets(node, state) : EveryMoveMisses(node, state);
    }
    return false;
  }

 private:
  bool IsOf(const Move& move, const FormulaNode& step) const {
    return classes_.view().NameOf(move.action) == step.name;
  }

  bool MeetsAll(const Move& move, const FormulaNode& step) const {
    for (std::size_t i = 0; i < step.children.size(); ++i) {
      const std::vector<StateId>& holds = proof_[step.children[i]].holds;
      const Amount mass = move.MassWhere([&](StateId target) { return Lists(holds, target); });
      if (mass < Amount(step.thresholds[i])) return false;
    }
    return true;
  }

  // A target counts as satisfying a child unless it is known to fail it. Missing by
  // just epsilon is enough to miss with every tolerance below it.
  bool MissesOne(const Move& move, const FormulaNode& step) const {
    for (std::size_t i = 0; i < step.children.size(); ++i) {
      const std::vector<StateId>& fails = proof_[step.children[i]].fails;
      Amount mass = move.MassWhere([&](StateId target) { return !Lists(fails, target); });
      mass += epsilon_;
      const Amount threshold(step.thresholds[i]);
      if (tolerances_ == Tolerances::kBelowEpsilon ? mass <= threshold : mass < threshold) {
        return true;
      }
    }
    return false;
  }

  bool SomeMoveMeets(const FormulaNode& step, StateId state) {
    return std::ranges::any_of(classes_.MovesOf(state, buffer_), [&](const Move& move) {
      return IsOf(move, step) && MeetsAll(move, step);
    });
  }

  bool EveryMoveMisses(const FormulaNode& step, StateId state) {
    return std::ranges::all_of(classes_.MovesOf(state, buffer_), [&](const Move& move) {
      return !IsOf(move, step) || MissesOne(move, step);
    });
  }

  const Proof& proof_;
  const Classes& classes_;
  Amount epsilon_;
  Tolerances tolerances_;
  std::vector<Move> buffer_;
};

void RequireWellFormed(const Proof& proof, FormulaId id, const Subject& subject) {
  const FormulaNode& node = proof[id].formula;
  Require(std::ranges::all_of(node.children, [&](FormulaId child) { return child < id; }), "node ",
          id, " does not come after its children");
  Require(std::ranges::is_sorted(proof[id].holds) && std::ranges::is_sorted(proof[id].fails),
          "the states of node ", id, " do not ascend");
  if (node.op == Operator::kNot) {
    Require(node.children.size() == 1, "node ", id, " is the dual of other than one node");
    Require(subject.symmetric || proof[node.children[0]].formula.op == Operator::kLabel, "node ",
            id, " negates more than a label, which proves nothing about simulation");
  }
  if (node.op == Operator::kStep) {
    Require(node.thresholds.size() == node.children.size(), "node ", id, " lacks a threshold");
    Require(!subject.apriori || node.children.size() <= 1, "node ", id,
            " has several entries, which proves nothing about an a-priori relation");
  }
}

// The node's block is that of the first state where it holds, which is checked first.
bool IsInBlock(const ProofNode& node, StateId state, std::span<const std::uint32_t> block_of) {
  return !node.holds.empty() && block_of[state] == block_of[node.holds[0]];
}

}  // namespace

void CheckFormula(const CertificateData& data, const Subject& subject, const Rational& epsilon,
                  Tolerances tolerances, Context& context) {
  const Proof& proof = data.proof;
  std::vector<std::uint32_t> block_of;
  if (std::ranges::any_of(proof, &ProofNode::is_block)) {
    block_of = BlocksAfter(data.splits, subject, epsilon, tolerances, context);
  }
  FormulaChecker formula(proof, subject.classes, epsilon, tolerances);
  for (FormulaId id = 0; id < proof.size(); ++id) {
    RequireWellFormed(proof, id, subject);
    for (const bool holds : {true, false}) {
      for (const StateId state : holds ? proof[id].holds : proof[id].fails) {
        subject.classes.RequireStanding(state);
        Require(proof[id].is_block ? IsInBlock(proof[id], state, block_of) == holds
                                   : formula.Follows(proof[id].formula, state, holds),
                "it does not follow that node ", id, holds ? " holds" : " fails", " in state ",
                state);
      }
    }
  }
  const auto is_distinguished = [&](TwoStates goal) {
    return Lists(proof.back().holds, goal.first) && Lists(proof.back().fails, goal.second);
  };
  Require(!proof.empty() && std::ranges::any_of(subject.goals, is_distinguished),
          "the formula does not distinguish the two states");
}

}  // namespace epsim::internal::checker
