#include "analysis/shrink/quotient_model.h"

#include <algorithm>
#include <map>

#include "base/renumbering.h"

namespace epsim::internal {
namespace {

// With each delay last, as a model has it.
Graph InOrderOfModel(const Graph& graph, bool keeps_empty_choices) {
  Graph kept;
  for (const StateId state : graph.states()) {
    const ChoiceId first = kept.choice_count();
    for (const bool is_delay : {false, true}) {
      for (const ChoiceId choice : graph.choices(state)) {
        if (is_delay == (graph.rate(choice) != kNoDelay) &&
            (keeps_empty_choices || !graph.entries(choice).empty()))
          kept.AddChoice(graph.heading(choice), graph.entries(choice));
      }
    }
    kept.AddState(graph.label(state), first, kept.choice_count());
  }
  return kept;
}

class QuotientModel {
 public:
  QuotientModel(const Model& model, const Union& observed, Quotient& quotient)
      : model_(model),
        observer_(observed.observer()),
        masses_(observed.masses()),
        class_of_(quotient.class_of) {
    const bool implied = observer_.observation().missing == MissingAction::kZero;
    const bool mixes = model.HasDelays() && !model.IsCtmc();
    data_.graph =
        implied || mixes ? InOrderOfModel(quotient.graph, !implied) : std::move(quotient.graph);
  }

  Model Build() && {
    TakeStates();
    TakeChoices();
    TakeInitial();
    data_.declared_alphabet = model_.Alphabet();
    data_.variables = DataOf(model_).variables;
    data_.rounding = model_.rounding();
    return ModelAccess::Wrap(std::move(data_));
  }

 private:
  void TakeStates() {
    const ModelData& old = DataOf(model_);
    std::vector<std::uint32_t> new_label(old.labels.size(), kNone);
    for (const std::uint32_t label : Ids(old.labels.size())) {
      if (!IsObserved(observer_.observation(), old.labels[label])) continue;
      new_label[label] = static_cast<std::uint32_t>(data_.labels.size());
      data_.labels.push_back(old.labels[label]);
    }
    Interner<std::vector<std::uint32_t>> sets;
    std::vector<LabelSetId> new_set;
    for (std::vector<std::uint32_t> set : old.label_sets) {
      for (std::uint32_t& label : set) label = new_label[label];
      std::erase(set, kNone);
      new_set.push_back(sets.Intern(set));
    }
    data_.label_sets = std::move(sets).Take();

    std::vector<StateId> first_of_class;
    for (const StateId state : old.graph.states()) {
      if (class_of_[state] != first_of_class.size()) continue;
      first_of_class.push_back(state);
      data_.graph.SetLabel(class_of_[state], new_set[old.graph.label(state)]);
      if (!old.state_names.empty()) data_.state_names.push_back(old.state_names[state]);
    }
    for (const RewardStructure& reward : old.rewards) {
      if (std::ranges::count(observer_.observation().rewards, reward.name) == 0) continue;
      RewardStructure& kept = data_.rewards.emplace_back(RewardStructure{reward.name});
      for (const StateId state : first_of_class) kept.of_state.push_back(reward.OfState(state));
    }
  }

  void TakeChoices() {
    Graph& graph = data_.graph;
    for (RewardStructure& reward : data_.rewards) {
      for (const ChoiceId choice : Ids(graph.choice_count())) {
        const Rewards& own = observer_.meaning(graph.action(choice)).rewards;
        reward.of_choice.push_back(own.contains(reward.name) ? own.at(reward.name) : 0);
      }
    }
    const bool known_full =
        model_.HasFullDistributions() && observer_.observation().missing == MissingAction::kFail;
    for (ChoiceId choice = 0; !known_full && data_.full && choice < graph.choice_count();
         ++choice) {
      data_.full = IsFull(graph.entries(choice), masses_);
    }
    Renumbering<std::string> actions(observer_.action_count());
    Renumbering<Rational> values(masses_.size());
    graph.Renumber(
        [&](ActionId a) {
          return actions(a, [&](ActionId old) { return observer_.meaning(old).action; });
        },
        [&](ValueId v) { return values(v, [&](ValueId old) { return masses_.exact(old); }); });
    data_.actions = std::move(actions).Take();
    data_.values = std::move(values).Take();
    Renumbering<Rational> rates(masses_.rates().size());
    const auto new_rate = [&](RateId rate) {
      return rates(rate, [&](RateId old) { return masses_.rates()[old]; });
    };
    new_rate(kNoDelay);
    graph.RenumberRates(new_rate);
    data_.rates = std::move(rates).Take();
  }

  // In ascending order, as most formats read them back, so that a certificate still fits.
  void TakeInitial() {
    std::map<std::vector<std::pair<StateId, Rational>>, Distribution> distinct;
    for (Distribution initial : model_.initial_distributions()) {
      for (Transition& step : initial) step.target = class_of_[step.target];
      initial = Normalized(std::move(initial), data_.graph.state_count());
      std::vector<std::pair<StateId, Rational>> key;
      for (const auto& [target, probability] : initial) key.emplace_back(target, probability);
      data_.full &= MassOf(initial) == 1;
      distinct.emplace(std::move(key), std::move(initial));
    }
    for (Distribution& initial : distinct | std::views::values)
      data_.initial.push_back(std::move(initial));
  }

  const Model& model_;
  const Observer& observer_;
  const MassTable& masses_;
  const std::vector<StateId>& class_of_;
  ModelData data_;
};

}  // namespace

Model ModelOfQuotient(const Model& model, const Union& observed, Quotient quotient) {
  return QuotientModel(model, observed, quotient).Build();
}

}  // namespace epsim::internal
