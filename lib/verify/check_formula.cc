// Each node lists states where it holds exactly, and states where it fails even
// with tolerance epsilon. Every such fact must follow from those of its children.
#include <algorithm>

#include "verify/checks.h"

namespace epsim::internal {
namespace {

bool Has(const std::vector<StateId>& states, StateId state) {
  return std::ranges::binary_search(states, state);
}

class FormulaChecker {
 public:
  FormulaChecker(const Proof& proof, const Classes& classes, Rational epsilon)
      : proof_(proof), classes_(classes), models_(classes.models()), epsilon_(std::move(epsilon)) {}

  bool Follows(const FormulaNode& node, StateId state, bool holds) {
    const auto in_child = [&](FormulaId child) {
      return Has(holds ? proof_[child].holds : proof_[child].fails, state);
    };
    switch (node.op) {
      case Operator::kLabel:
        return holds == std::ranges::binary_search(
                            models_.observer().atoms(models_.graph().label(state)), node.name);
      case Operator::kNot:
        return Has(holds ? proof_[node.children[0]].fails : proof_[node.children[0]].holds, state);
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
    return models_.observer().action_names()[move.action] == step.name;
  }

  static Integer MassIn(const Move& move, const std::vector<StateId>& states) {
    Integer mass;
    for (const Move::Share& share : move.shares) {
      if (Has(states, share.target)) mass += share.mass;
    }
    return mass;
  }

  // Whether `mass`, in units, is at least `threshold`.
  bool Reaches(const Integer& mass, const Rational& threshold) const {
    return mass * Denominator(threshold) >= Numerator(threshold) * models_.masses().one();
  }

  bool SomeMoveMeets(const FormulaNode& step, StateId state) {
    return std::ranges::any_of(classes_.MovesOf(state, buffer_), [&](const Move& move) {
      return IsOf(move, step) && std::ranges::all_of(Ids(step.children.size()), [&](auto i) {
               return Reaches(MassIn(move, proof_[step.children[i]].holds), step.thresholds[i]);
             });
    });
  }

  // A target counts as satisfying a child unless it is known to fail it.
  bool EveryMoveMisses(const FormulaNode& step, StateId state) {
    return std::ranges::all_of(classes_.MovesOf(state, buffer_), [&](const Move& move) {
      return !IsOf(move, step) || std::ranges::any_of(Ids(step.children.size()), [&](auto i) {
        return !Reaches(move.mass - MassIn(move, proof_[step.children[i]].fails),
                        step.thresholds[i] - epsilon_);
      });
    });
  }

  const Proof& proof_;
  const Classes& classes_;
  const Union& models_;
  Rational epsilon_;
  std::vector<Move> buffer_;
};

void RequireWellFormed(const Proof& proof, FormulaId id, TestKind kind) {
  const FormulaNode& node = proof[id].formula;
  Require(std::ranges::all_of(node.children, [&](FormulaId child) { return child < id; }), "node ",
          id, " does not come after its children");
  Require(std::ranges::is_sorted(proof[id].holds) && std::ranges::is_sorted(proof[id].fails),
          "the states of node ", id, " do not ascend");
  if (node.op == Operator::kNot) {
    Require(node.children.size() == 1, "node ", id, " is the dual of other than one node");
    Require(kind.symmetric || proof[node.children[0]].formula.op == Operator::kLabel, "node ", id,
            " negates more than a label, which proves nothing about simulation");
  }
  if (node.op == Operator::kStep) {
    Require(node.thresholds.size() == node.children.size(), "node ", id, " lacks a threshold");
    Require(!kind.apriori || node.children.size() <= 1, "node ", id,
            " has several entries, which proves nothing about an a-priori relation");
  }
}

}  // namespace

void CheckFormula(const Proof& proof, const Classes& classes, TestKind kind,
                  const Rational& epsilon, std::span<const Pair> goals) {
  FormulaChecker checker(proof, classes, epsilon);
  for (const FormulaId id : Ids(proof.size())) {
    RequireWellFormed(proof, id, kind);
    for (const bool holds : {true, false}) {
      for (const StateId state : holds ? proof[id].holds : proof[id].fails) {
        classes.RequireStanding(state);
        Require(checker.Follows(proof[id].formula, state, holds), "it does not follow that node ",
                id, holds ? " holds" : " fails", " in state ", state);
      }
    }
  }
  const auto is_distinguished = [&](Pair goal) {
    return Has(proof.back().holds, goal.s) && Has(proof.back().fails, goal.t);
  };
  Require(!proof.empty() && std::ranges::any_of(goals, is_distinguished),
          "the formula does not distinguish the two states");
}

}  // namespace epsim::internal
