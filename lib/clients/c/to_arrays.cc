// A model as the arrays that it could be made from.
#include <map>

#include "arguments.h"
#include "context.h"

namespace epsim::c {
namespace {

// Numbers as doubles or as fractions. Equal fractions share their text.
class NumberColumn {
 public:
  NumberColumn(bool as_doubles, Storage& storage) : as_doubles_(as_doubles), storage_(storage) {}

  void Add(const Rational& value) {
    if (as_doubles_) return doubles_.push_back(value.ToDouble());
    const char*& text = texts_[value];
    if (text == nullptr) text = storage_.Text(value.ToString());
    fractions_.push_back(text);
  }

  template <class Struct>
  void MoveTo(Struct& result) {
    if (!doubles_.empty()) result.doubles = storage_.Array(std::move(doubles_));
    if (!fractions_.empty()) result.fractions = storage_.Array(std::move(fractions_));
  }

 private:
  bool as_doubles_;
  Storage& storage_;
  std::vector<double> doubles_;
  std::vector<const char*> fractions_;
  std::map<Rational, const char*> texts_;
};

class ArrayWriter {
 public:
  ArrayWriter(const Model& model, bool as_doubles) : model_(model), as_doubles_(as_doubles) {}

  Owned<epsim_arrays> Write() {
    epsim_arrays arrays = {};
    arrays.size = sizeof(arrays);
    arrays.state_count = model_.state_count();
    std::vector<std::uint64_t> starts = {0};
    ForEachState(
        [&](StateId state) { starts.push_back(starts.back() + model_.ChoiceCount(state)); });
    arrays.state_starts = storage_.Array(std::move(starts));
    arrays.choices = storage_.Keep(Choices());
    arrays.initial_distributions =
        storage_.Keep(RowsOf([&](const auto& entry, const auto& end_row) {
          for (const Distribution& distribution : model_.initial_distributions()) {
            for (const auto& [target, probability] : distribution) entry(target, probability);
            end_row();
          }
        }));
    AddLabels(arrays);
    arrays.state_rewards = RewardsOf([&](const auto& add) {
      ForEachState([&](StateId state) { add(model_.StateRewards(state)); });
    });
    return MakeResult(arrays, storage_);
  }

 private:
  template <class Visit>
  void ForEachState(const Visit& visit) const {
    for (StateId state = 0; state < model_.state_count(); ++state) visit(state);
  }

  template <class Visit>
  void ForEachChoice(const Visit& visit) const {
    ForEachState([&](StateId state) {
      for (std::size_t i = 0; i < model_.ChoiceCount(state); ++i) visit(model_.ChoiceAt(state, i));
    });
  }

  template <class Produce>
  epsim_rows RowsOf(const Produce& produce) {
    std::vector<std::uint64_t> starts = {0};
    std::vector<StateId> targets;
    NumberColumn probabilities(as_doubles_, storage_);
    produce(
        [&](StateId target, const Rational& probability) {
          targets.push_back(target);
          probabilities.Add(probability);
        },
        [&] { starts.push_back(targets.size()); });
    epsim_rows rows = {};
    rows.size = sizeof(rows);
    if (!model_.HasFullDistributions()) rows.flags = EPSIM_SUBDISTRIBUTIONS;
    rows.count = starts.size() - 1;
    rows.entry_count = targets.size();
    rows.starts = storage_.Array(std::move(starts));
    rows.targets = storage_.Array(std::move(targets));
    probabilities.MoveTo(rows);
    return rows;
  }

  template <class Produce>
  const epsim_rewards* RewardsOf(const Produce& produce) {
    const std::vector<std::string> names = model_.RewardNames();
    NumberColumn values(as_doubles_, storage_);
    for (const std::string& name : names) {
      produce([&](const Rewards& rewards) {
        const auto found = rewards.find(name);
        values.Add(found == rewards.end() ? Rational() : found->second);
      });
    }
    epsim_rewards rewards = {};
    rewards.size = sizeof(rewards);
    rewards.count = names.size();
    rewards.names = storage_.Texts(names);
    values.MoveTo(rewards);
    return storage_.Keep(rewards);
  }

  epsim_rows Choices() {
    epsim_rows rows = RowsOf([&](const auto& entry, const auto& end_row) {
      ForEachChoice([&](const ChoiceView& choice) {
        for (std::size_t i = 0; i < choice.size(); ++i)
          entry(choice.target(i), choice.exit_rate() == 0
                                      ? choice.probability(i)
                                      : choice.probability(i) * choice.exit_rate());
        end_row();
      });
    });
    std::map<std::string_view, std::uint32_t> numbers;
    std::vector<std::string> names;
    std::vector<std::uint32_t> actions;
    ForEachChoice([&](const ChoiceView& choice) {
      const auto [at, is_new] =
          numbers.try_emplace(choice.action(), static_cast<std::uint32_t>(names.size()));
      if (is_new) names.push_back(choice.action());
      actions.push_back(at->second);
    });
    rows.actions = storage_.Array(std::move(actions));
    std::vector<std::uint8_t> delays;
    if (model_.HasDelays())
      ForEachChoice(
          [&](const ChoiceView& choice) { delays.push_back(choice.exit_rate() != 0 ? 1 : 0); });
    if (!delays.empty()) rows.delays = storage_.Array(std::move(delays));
    rows.action_count = names.size();
    rows.action_names = storage_.Texts(names);
    rows.rewards = RewardsOf([&](const auto& add) {
      ForEachChoice([&](const ChoiceView& choice) { add(choice.rewards()); });
    });
    return rows;
  }

  void AddLabels(epsim_arrays& arrays) {
    const std::vector<std::string> names = model_.LabelNames();
    std::map<std::string, std::vector<StateId>> holders;
    ForEachState([&](StateId state) {
      for (const std::string& label : model_.Labels(state)) holders[label].push_back(state);
    });
    std::vector<std::uint64_t> starts = {0};
    std::vector<StateId> states;
    for (const std::string& name : names) {
      const std::vector<StateId>& own = holders[name];
      states.insert(states.end(), own.begin(), own.end());
      starts.push_back(states.size());
    }
    arrays.label_count = names.size();
    arrays.label_names = storage_.Texts(names);
    arrays.label_starts = storage_.Array(std::move(starts));
    arrays.label_state_count = states.size();
    arrays.label_states = storage_.Array(std::move(states));
  }

  const Model& model_;
  bool as_doubles_;
  Storage storage_;
};

}  // namespace
}  // namespace epsim::c

namespace c = epsim::c;

epsim_status epsim_model_to_arrays(epsim_context* context, const epsim_model* model, uint64_t flags,
                                   const epsim_arrays** arrays) {
  return c::Call(context, [&](c::Context&) {
    c::Required(arrays, "arrays");
    const bool as_doubles = c::Flags(flags, EPSIM_DOUBLES, "this call").Has(EPSIM_DOUBLES);
    *arrays = c::ArrayWriter(c::ModelOf(model), as_doubles).Write().release();
  });
}
