// Each node lists states where it holds exactly, and states where it fails even
// with tolerance epsilon. Every such fact must follow from those of its children.
#include <algorithm>

#include "proof/verify/checks.h"
#include "proof/verify/require.h"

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
    return classes_.view().NameOf(move.action) == step.name &&
           (move.exit_rate != 0) == (step.rate != 0);
  }

  // What the move brings to one threshold. counts(child, target) says which targets satisfy a
  // child.
  template <class Counts>
  Amount MassFor(const Move& move, const FormulaNode& step, std::size_t entry,
                 Counts counts) const {
    const auto of_child = [&](std::size_t i) {
      const Amount mass =
          move.MassWhere([&](StateId target) { return counts(proof_[step.children[i]], target); });
      return move.exit_rate < step.rate ? mass * Amount(move.exit_rate / step.rate) : mass;
    };
    if (!step.is_weighted()) return of_child(entry);
    Amount sum;
    for (std::size_t i = 0; i < step.children.size(); ++i)
      sum += Amount(step.weights[i]) * of_child(i);
    return sum;
  }

  bool MeetsAll(const Move& move, const FormulaNode& step) const {
    const auto holds = [](const ProofNode& child, StateId target) {
      return Lists(child.holds, target);
    };
    for (std::size_t i = 0; i < step.thresholds.size(); ++i) {
      if (MassFor(move, step, i, holds) < Amount(step.thresholds[i])) return false;
    }
    return true;
  }

  // A target counts as satisfying a child unless it is known to fail it. Missing by
  // just epsilon is enough to miss with every tolerance below it.
  bool MissesOne(const Move& move, const FormulaNode& step) const {
    const auto may_hold = [](const ProofNode& child, StateId target) {
      return !Lists(child.fails, target);
    };
    for (std::size_t i = 0; i < step.thresholds.size(); ++i) {
      Amount mass = MassFor(move, step, i, may_hold);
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

// With more weight, the errors of the terms could add up to more than epsilon.
void RequireWeights(const FormulaNode& step, FormulaId id) {
  Require(step.weights.size() == step.children.size() && step.thresholds.size() == 1, "node ", id,
          " needs a weight for each child, and one threshold");
  Amount total;
  for (const Rational& weight : step.weights) {
    Require(weight > 0, "node ", id, " has a weight that is not above 0");
    total += Amount(weight);
  }
  Require(total <= Amount(1), "the weights of node ", id, " add up to more than 1");
}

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
    if (node.is_weighted()) RequireWeights(node, id);
    Require(node.is_weighted() || node.thresholds.size() == node.children.size(), "node ", id,
            " lacks a threshold");
    // Each of a state's choices may miss some entry, while a mixture of them meets all.
    Require(!subject.combined || node.thresholds.size() <= 1, "node ", id,
            " has several entries, which proves nothing about combined transitions");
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
