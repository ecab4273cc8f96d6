#include "proof/evidence/proof_builder.h"

#include <optional>

#include "proof/evidence/split_formulas.h"

namespace epsim::internal {
namespace {

class ProofBuilder {
 public:
  ProofBuilder(const Problem& problem, const Observer& observer, const Refutation& refutation,
               Purpose purpose)
      : graph_(problem.graph),
        rates_(problem.masses.rates()),
        observer_(observer),
        refutation_(refutation),
        purpose_(purpose),
        table_(problem.context) {
    if (refutation.splits() != nullptr && purpose == Purpose::kFormula) {
      split_formulas_.emplace(problem, refutation.kind(), observer, *refutation.splits(),
                              refutation.shift_of_splits(), table_);
    }
  }

  Proof Build(Pair pair) && {
    for (const Refutation::Step& step : refutation_.steps()) of_step_.push_back(AddStep(step));
    const FormulaId conclusion = Distinguishing(pair);
    return std::move(table_).Take(conclusion);
  }

 private:
  FormulaId Listing(FormulaId id, std::span<const StateId> holds, std::span<const StateId> fails) {
    if (purpose_ == Purpose::kCertificate) table_.List(id, holds, fails);
    return id;
  }

  FormulaId BlockOf(StateId state) {
    auto [found, is_new] = of_block_.try_emplace(refutation_.splits()->states().block_of[state]);
    if (is_new) found.value() = table_.AddNew({.formula = {}, .is_block = true});
    return found->second;
  }

  FormulaId FormulaFor(Pair pair) {
    if (graph_.label(pair.s) != graph_.label(pair.t)) {
      auto [found, is_new] = of_labels_.try_emplace({graph_.label(pair.s), graph_.label(pair.t)});
      if (is_new)
        found.value() = table_.Literal(observer_, found->first.first, found->first.second);
      return found->second;
    }
    const std::uint32_t step = refutation_.Find(pair);
    if (step == kNone) {
      return split_formulas_ ? split_formulas_->Distinguishing(pair) : BlockOf(pair.s);
    }
    return refutation_.steps()[step].failure.pair == pair ? of_step_[step]
                                                          : table_.DualOf(of_step_[step]);
  }

  FormulaId Distinguishing(Pair pair) {
    return Listing(FormulaFor(pair), {&pair.s, 1}, {&pair.t, 1});
  }

  FormulaId AddCut(const Cut& cut) {
    std::vector<FormulaId> disjuncts;
    disjuncts.reserve(cut.set.size());
    for (const StateId& u : cut.set) {
      std::vector<FormulaId> conjuncts;
      conjuncts.reserve(cut.unrelated.size());
      for (const StateId v : cut.unrelated) conjuncts.push_back(Distinguishing({u, v}));
      disjuncts.push_back(
          Listing(table_.Join(Operator::kAnd, std::move(conjuncts)), {&u, 1}, cut.unrelated));
    }
    return Listing(table_.Join(Operator::kOr, std::move(disjuncts)), cut.set, cut.unrelated);
  }

  FormulaId AddStep(const Refutation::Step& step) {
    const ActionId action = graph_.action(step.failure.choice);
    ProofNode node = {{Operator::kStep, observer_.action_name(action)}, step.tolerance};
    node.formula.rate = rates_[graph_.rate(step.failure.choice)];
    for (const Cut& cut : step.failure.cuts) {
      if (cut.weight == 1) {
        AddEntry(node.formula, AddCut(cut), cut.mass);
      } else {
        AddTerm(node.formula, cut.weight, AddCut(cut), cut.mass);
      }
    }
    const Pair& pair = step.failure.pair;
    return Listing(table_.Add(std::move(node)), {&pair.s, 1}, {&pair.t, 1});
  }

  const Graph& graph_;
  const RateTable& rates_;
  const Observer& observer_;
  const Refutation& refutation_;
  Purpose purpose_;
  ProofTable table_;
  std::optional<SplitFormulas> split_formulas_;
  std::vector<FormulaId> of_step_;
  HashMap<BlockId, FormulaId> of_block_;
  HashMap<std::pair<LabelSetId, LabelSetId>, FormulaId> of_labels_;
};

}  // namespace

Proof BuildProof(const Problem& problem, const Observer& observer, const Refutation& refutation,
                 Pair pair, Purpose purpose) {
  problem.context.Enter("explanation");
  return ProofBuilder(problem, observer, refutation, purpose).Build(pair);
}

}  // namespace epsim::internal
