#include "proof/evidence/proof_table.h"

#include <algorithm>

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerNode = 320;

}  // namespace

std::pair<std::string, bool> DifferingLabel(const Observer& observer, LabelSetId first,
                                            LabelSetId second) {
  const auto only_in = [&](LabelSetId mine, LabelSetId theirs) {
    return std::ranges::find_if_not(observer.atoms(mine), [&](const std::string& label) {
      return std::ranges::binary_search(observer.atoms(theirs), label);
    });
  };
  if (const auto label = only_in(first, second); label != observer.atoms(first).end()) {
    return {*label, true};
  }
  return {*only_in(second, first), false};
}

void AddEntry(FormulaNode& step, FormulaId child, const Rational& threshold) {
  const auto place = std::ranges::lower_bound(step.children, child);
  const auto own = step.thresholds.begin() + (place - step.children.begin());
  if (place != step.children.end() && *place == child) {
    *own = std::max(*own, threshold);
  } else {
    step.children.insert(place, child);
    step.thresholds.insert(own, threshold);
  }
}

void AddTerm(FormulaNode& step, const Rational& weight, FormulaId child, const Rational& mass) {
  step.thresholds.resize(1);
  step.thresholds[0] = step.thresholds[0] + weight * mass;
  const auto place = std::ranges::lower_bound(step.children, child);
  const auto own = step.weights.begin() + (place - step.children.begin());
  if (place != step.children.end() && *place == child) {
    *own = *own + weight;
  } else {
    step.children.insert(place, child);
    step.weights.insert(own, weight);
  }
}

FormulaId ProofTable::AddNew(ProofNode node) {
  context_.Poll(8 + node.formula.children.size());
  if (proof_.size() * kBytesPerNode >= memory_.bytes()) {
    memory_.Resize((proof_.size() + 64) * kBytesPerNode);
  }
  proof_.push_back(std::move(node));
  return static_cast<FormulaId>(proof_.size() - 1);
}

FormulaId ProofTable::Add(ProofNode node) {
  const auto [found, is_new] = known_.insert(AddNew(std::move(node)));
  if (!is_new) proof_.pop_back();
  return *found;
}

FormulaId ProofTable::Join(Operator op, std::vector<FormulaId> children) {
  SortUnique(children);
  return children.size() == 1 ? children[0] : Add({{.op = op, .children = std::move(children)}});
}

FormulaId ProofTable::DualOf(FormulaId child) {
  const FormulaNode& formula = proof_[child].formula;
  if (formula.op == Operator::kNot) return formula.children[0];
  if (dual_of_.size() <= child) dual_of_.resize(proof_.size(), kNone);
  FormulaId& dual = dual_of_[child];
  if (dual == kNone) dual = AddNew({{.op = Operator::kNot, .children = {child}}});
  return dual;
}

FormulaId ProofTable::Literal(const Observer& observer, LabelSetId first, LabelSetId second) {
  auto [label, in_first] = DifferingLabel(observer, first, second);
  const FormulaId formula = Add({{Operator::kLabel, std::move(label)}});
  return in_first ? formula : DualOf(formula);
}

void ProofTable::List(FormulaId id, std::span<const StateId> holds,
                      std::span<const StateId> fails) {
  const auto append = [](std::vector<StateId>& list, std::span<const StateId> states) {
    if (states.size() == 1 && !list.empty() && list.back() == states[0]) return;
    list.insert(list.end(), states.begin(), states.end());
  };
  ProofNode& node = proof_[id];
  append(node.holds, holds);
  append(node.fails, fails);
  if (node.formula.op == Operator::kNot) {
    append(proof_[node.formula.children[0]].holds, fails);
    append(proof_[node.formula.children[0]].fails, holds);
  }
  context_.Poll(holds.size() + fails.size());
}

Proof ProofTable::Take(FormulaId conclusion) && {
  // Nodes that were added after the conclusion cannot be part of it.
  proof_.resize(conclusion + 1);
  for (ProofNode& node : proof_) {
    SortUnique(node.holds);
    SortUnique(node.fails);
  }
  return std::move(proof_);
}

}  // namespace epsim::internal
