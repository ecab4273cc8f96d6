#include <algorithm>
#include <set>

#include "core/problem/observation_review.h"
#include "proof/logic/evaluator.h"
#include "solver/arguments.h"
#include "solver/weak_questions.h"

namespace epsim {
namespace internal {
namespace {

// No error: a formula that tells two models apart may name what only one has.
void WarnOfUnknownNames(const FormulaGraph& formula, const Union& model,
                        const std::vector<std::string>& labels,
                        std::vector<std::string>& warnings) {
  const Observer& observer = model.observer();
  std::set<std::string> known(labels.begin(), labels.end());
  for (const LabelSetId set : Ids(observer.label_set_count())) {
    known.insert(observer.atoms(set).begin(), observer.atoms(set).end());
  }
  std::set<std::string> unknown;
  for (const FormulaNode& node : formula.nodes) {
    if (node.op == Operator::kLabel && !known.contains(node.name)) {
      unknown.insert(Cat("no label ", Mention(node.name), " is observed, so it holds nowhere"));
    }
    if (node.op == Operator::kStep && !observer.FindAction(node.name, node.rate != 0)) {
      unknown.insert(node.rate != 0 ? "the model has no such delay, so no state can take it"
                                    : Cat("the model has no action ", Mention(node.name),
                                          ", so no state can take it"));
    }
  }
  warnings.insert(warnings.end(), unknown.begin(), unknown.end());
}

// Nor is this an error: the options of a comparison should serve to check its formula.
void DropUnknownNames(const Model& model, Observation& observation,
                      std::vector<std::string>& warnings) {
  const auto is_unknown = [&](std::string_view kind, const std::string& name,
                              const std::vector<std::string>& known) {
    if (std::ranges::binary_search(known, name)) return false;
    warnings.push_back(Cat("the model has no ", kind, " ", Mention(name), " to observe"));
    return true;
  };
  std::erase_if(*observation.labels, [&, known = model.LabelNames()](const std::string& name) {
    return is_unknown("label", name, known);
  });
  std::erase_if(observation.rewards, [&, known = model.RewardNames()](const std::string& name) {
    return is_unknown("reward structure", name, known);
  });
  std::erase_if(observation.rename, [&, known = model.ActionNames()](const auto& names) {
    return is_unknown("action", names.first, known);
  });
}

Evaluation EvaluateIn(const Model& model, const FormulaGraph& formula,
                      const EvaluationOptions& options, Context& context) {
  Observation observation = options.observation;
  if (!observation.labels) observation.labels = model.LabelNames();
  Evaluation evaluation;
  DropUnknownNames(model, observation, evaluation.warnings);
  RequireObservable(observation, {&model, 1});
  WarnOfIgnoredRewards(observation, {&model, 1}, evaluation.warnings);
  const Union observed({&model, 1}, observation, Roots::kAlways, context);
  WarnOfUnknownNames(formula, observed, *observation.labels, evaluation.warnings);
  const Bits states = Satisfying(observed, formula, options.epsilon, options.discount, context);
  for (const StateId state : Ids(model.state_count()))
    evaluation.holds.push_back(HasBit(states, state));
  if (!model.initial_distributions().empty()) {
    evaluation.holds_at_root = HasBit(states, observed.Start(Side::kLeft));
  }
  if (HasOneInitialState(model))
    evaluation.holds_at_start = HasBit(states, model.initial_distributions()[0][0].target);
  return evaluation;
}

Evaluation EvaluateWeakly(const Model& model, const FormulaGraph& formula,
                          EvaluationOptions options, Context& context) {
  RequireWeakQuestion({.relation = options.relation, .discount = options.discount});
  ReducedPair reduced({model}, options.observation, WeakScope::OfAll(options.relation), context);
  reduced.Reduce();
  options.observation = {.labels = options.observation.labels};
  Evaluation evaluation = EvaluateIn(reduced.models()[0], formula, options, context);
  const std::vector<bool> in_reduced = std::exchange(evaluation.holds, {});
  for (const StateId state : Ids(model.state_count()))
    evaluation.holds.push_back(in_reduced[reduced.EntryOf(Left(state)).id]);
  return evaluation;
}

}  // namespace
}  // namespace internal

Evaluation Evaluate(const Model& model, const Formula& formula, const EvaluationOptions& options,
                    const Limits& limits) {
  internal::RequireArgument(options.discount.kind() != Discount::Kind::kList,
                            "formulas have no meaning under a list of tolerances");
  internal::RequireArgument(options.epsilon >= -1 && options.epsilon <= 1,
                            "epsilon must be from -1 to 1");
  return internal::Guarded([&] {
    internal::Context context(limits);
    const internal::FormulaGraph& graph = internal::FormulaAccess::Graph(formula);
    return internal::IsWeak(options.observation)
               ? internal::EvaluateWeakly(model, graph, options, context)
               : internal::EvaluateIn(model, graph, options, context);
  });
}

}  // namespace epsim
