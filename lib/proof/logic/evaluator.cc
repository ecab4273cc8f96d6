#include "proof/logic/evaluator.h"

#include <algorithm>
#include <map>

#include "core/problem/levels.h"

namespace epsim::internal {
namespace {

// All that a node's value depends on, beside the node itself.
struct Setting {
  bool negated;
  std::uint32_t depth;

  friend auto operator<=>(const Setting&, const Setting&) = default;  // NOLINT(*-bool-conversion)
};

// |lambda^j(epsilon)| for j = 0, 1, ..., up to where going deeper changes no
// comparison. That keeps both the numbers and the settings few.
std::vector<Rational> TolerancesByDepth(const FormulaGraph& formula, const Rational& magnitude,
                                        const Discount& discount, const Union& model,
                                        Context& context) {
  std::vector<Rational> tolerances = {magnitude};
  if (discount.kind() == Discount::Kind::kNone) return tolerances;
  Integer finest = 1;
  std::size_t steps = 0;
  for (const FormulaNode& node : formula.nodes) {
    Integer of_weights = node.rate == 0 ? 1 : Numerator(node.rate);
    for (const Rational& weight : node.weights) of_weights = Lcm(of_weights, Denominator(weight));
    for (const Rational& threshold : node.thresholds)
      finest = std::max(finest, of_weights * Denominator(threshold));
    steps += node.op == Operator::kStep ? 1 : 0;
  }
  const Integer one = Power(Integer(2), FinenessInBits(model.graph(), model.masses()));
  const Rational saturated =
      discount.kind() == Discount::Kind::kLinear ? 1 : 1 - Ratio(1, 2 * finest * one);
  Reservation memory(context);
  while (tolerances.size() < steps && tolerances.back() < saturated) {
    tolerances.push_back(Relax(discount, tolerances.back(), 1));
    memory.Resize(memory.bytes() + 2 * Denominator(tolerances.back()).Bytes());
    context.Poll(Denominator(tolerances.back()).BitLength());
  }
  return tolerances;
}

class Evaluator {
 public:
  Evaluator(const Union& model, const FormulaGraph& formula, std::vector<Rational> tolerances,
            Context& context)
      : model_(model),
        graph_(model.graph()),
        formula_(formula),
        tolerances_(std::move(tolerances)),
        context_(context),
        memory_(context),
        values_(formula.nodes.size()),
        choices_by_action_(model.observer().action_count()) {
    SetFirstBits(all_, graph_.state_count());
    for (const StateId state : graph_.states()) {
      for (const ChoiceId choice : graph_.choices(state)) {
        choices_by_action_[graph_.action(choice)].emplace_back(state, choice);
      }
    }
  }

  Bits Run(bool negated) && {
    const Setting top = {negated, 0};
    values_.back()[top].uses = 1;
    for (FormulaId id = formula_.root() + 1; id-- > 0;) {
      const FormulaNode& node = formula_.nodes[id];
      for (const auto& setting : values_[id] | std::views::keys) {
        for (const FormulaId child : node.children) ++values_[child][Below(node, setting)].uses;
        memory_.Resize(memory_.bytes() + 128);
        context_.Poll(node.children.size());
      }
    }
    for (const FormulaId id : Ids(formula_.nodes.size())) {
      for (auto& [setting, value] : values_[id]) {
        memory_.Resize(memory_.bytes() + BytesOf(all_));
        value.states = Compute(formula_.nodes[id], setting);
        ReleaseChildren(formula_.nodes[id], setting);
      }
    }
    return std::move(values_.back()[top].states);
  }

 private:
  struct Value {
    std::size_t uses = 0;
    Bits states;
  };

  Setting Below(const FormulaNode& node, Setting setting) const {
    if (node.op == Operator::kNot) setting.negated = !setting.negated;
    if (node.op == Operator::kStep && setting.depth + 1 < tolerances_.size()) ++setting.depth;
    return setting;
  }

  void ReleaseChildren(const FormulaNode& node, Setting setting) {
    for (const FormulaId child : node.children) {
      if (Value& value = values_[child][Below(node, setting)]; --value.uses == 0) {
        value.states = Bits();
        memory_.Resize(memory_.bytes() - BytesOf(all_));
      }
    }
  }

  Bits Compute(const FormulaNode& node, Setting setting) {
    std::vector<const Bits*> children;
    children.reserve(node.children.size());
    for (const FormulaId child : node.children) {
      children.push_back(&values_[child][Below(node, setting)].states);
    }
    context_.Poll(all_.size() * (1 + children.size()));
    if (node.op == Operator::kLabel) return Labelled(node.name);
    if (node.is_weighted() || node.rate != 0) return SteppingInFractions(node, children, setting);
    if (node.op == Operator::kStep) return Stepping(node, children, setting);
    Bits result = node.op == Operator::kOr ? Bits(all_.size()) : all_;
    for (const Bits* child : children) {
      for (std::size_t w = 0; w < result.size(); ++w) {
        const std::uint64_t word = node.op == Operator::kNot ? ~(*child)[w] : (*child)[w];
        result[w] = node.op == Operator::kOr ? result[w] | word : result[w] & word;
      }
    }
    return result;
  }

  Bits Labelled(const std::string& label) const {
    std::vector<bool> has;
    for (const LabelSetId set : Ids(model_.observer().label_set_count())) {
      has.push_back(std::ranges::binary_search(model_.observer().atoms(set), label));
    }
    Bits result(all_.size());
    for (const StateId state : graph_.states()) AssignBit(result, state, has[graph_.label(state)]);
    return result;
  }

  Bits Stepping(const FormulaNode& node, const std::vector<const Bits*>& children,
                Setting setting) {
    Bits result(all_.size());
    const std::optional<ActionId> action = model_.observer().FindAction(node.name, node.rate != 0);
    if (!action) return result;
    const MassTable& masses = model_.masses();
    const Rational& magnitude = tolerances_[setting.depth];
    std::vector<Tolerance> too_little;  // The masses below each threshold less the tolerance.
    too_little.reserve(node.thresholds.size());
    for (const Rational& threshold : node.thresholds) {
      const Rational least = threshold - (setting.negated ? -magnitude : magnitude);
      too_little.push_back(Tolerance::Below(std::clamp<Rational>(least, 0, 2), masses));
    }
    std::vector<Entry> inside;
    for (const auto& [state, choice] : choices_by_action_[*action]) {
      const bool meets_all =
          std::ranges::all_of(Ids(children.size()), [&, of = choice](std::uint32_t i) {
            inside.clear();
            std::ranges::copy_if(graph_.entries(of), std::back_inserter(inside),
                                 [&](Entry entry) { return HasBit(*children[i], entry.target); });
            const Estimate mass = {TotalMass(inside, masses),
                                   AreWhole(inside, masses) ? 0 : std::ssize(inside)};
            return too_little[i].SurelyRejects(mass) ||
                   (!too_little[i].SurelyAdmits(mass) &&
                    !too_little[i].Admits(ExactTotal(inside, masses)));
          });
      if (meets_all) AssignBit(result, state, true);
    }
    context_.Poll(choices_by_action_[*action].size());
    return result;
  }

  Bits SteppingInFractions(const FormulaNode& node, const std::vector<const Bits*>& children,
                           Setting setting) {
    Bits result(all_.size());
    const std::optional<ActionId> action = model_.observer().FindAction(node.name, node.rate != 0);
    if (!action) return result;
    const Rational& magnitude = tolerances_[setting.depth];
    const Rational slack = setting.negated ? -magnitude : magnitude;
    std::vector<Entry> inside;
    for (const auto& [state, choice] : choices_by_action_[*action]) {
      const Rational rate = model_.masses().rates()[graph_.rate(choice)];
      const Rational thinning = rate < node.rate ? rate / node.rate : 1;
      Rational sum;
      bool meets_all = true;
      for (const std::uint32_t i : Ids(children.size())) {
        inside.clear();
        std::ranges::copy_if(graph_.entries(choice), std::back_inserter(inside),
                             [&](Entry entry) { return HasBit(*children[i], entry.target); });
        const Rational mass = inside.empty() ? 0 : thinning * ExactTotal(inside, model_.masses());
        if (node.is_weighted()) sum = sum + node.weights[i] * mass;
        if (!node.is_weighted()) meets_all = meets_all && mass + slack >= node.thresholds[i];
      }
      if (node.is_weighted() ? sum + slack >= node.thresholds[0] : meets_all)
        AssignBit(result, state, true);
      context_.Poll(children.size() * graph_.entries(choice).size());
    }
    return result;
  }

  const Union& model_;
  const Graph& graph_;
  const FormulaGraph& formula_;
  std::vector<Rational> tolerances_;
  Context& context_;
  Reservation memory_;
  std::vector<std::map<Setting, Value>> values_;  // By node, for the settings it occurs in.
  std::vector<std::vector<std::pair<StateId, ChoiceId>>> choices_by_action_;
  Bits all_;
};

}  // namespace

Bits Satisfying(const Union& model, const FormulaGraph& formula, const Rational& epsilon,
                const Discount& discount, Context& context) {
  context.Enter("evaluation");
  const bool negative = epsilon < 0;
  std::vector<Rational> tolerances =
      TolerancesByDepth(formula, negative ? -epsilon : epsilon, discount, model, context);
  return Evaluator(model, formula, std::move(tolerances), context).Run(negative);
}

}  // namespace epsim::internal
