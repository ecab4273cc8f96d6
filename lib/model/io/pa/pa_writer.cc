// The .pa format, which holds everything that a model can be.
#include <algorithm>

#include "base/strings.h"
#include "model/io/readers.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kWrapColumn = 80;

// Quotes more names than the reader needs, which leaves room for new syntax.
std::string NameText(std::string_view name) {
  const std::string_view core = ChannelOf(name);
  const bool is_bare = !core.empty() && std::ranges::all_of(core, [](char c) {
    return c == '_' || c == '.' || IsAsciiAlphanumeric(c);
  });
  return is_bare ? std::string(name) : Quote(name);
}

class PaWriter {
 public:
  PaWriter(const Writing& writing, TextOutput& out)
      : writing_(writing),
        data_(writing.data()),
        graph_(writing.graph()),
        out_(out),
        states_(TextsOf(data_.state_names, NameText)),
        actions_(TextsOf(data_.actions, NameText)),
        values_(TextsOf(data_.values, FractionText)) {}

  void Write() {
    out_.Line(kPaHeader, writing_.model().HasSamples() || data_.has_delays() ? kPaVersion : 1U);
    if (graph_.state_count() > 0) WriteStates("state", graph_.states());
    for (const Distribution& distribution : data_.initial) {
      out_.Put("init");
      PutDistribution(distribution,
                      [](const Transition& t) { return FractionText(t.probability); });
      out_.Line();
    }
    const std::vector<std::vector<StateId>> labelled = writing_.StatesByLabel();
    for (const std::uint32_t label : Ids(labelled.size())) {
      WriteStates(Cat("label ", NameText(data_.labels[label]), ":"), labelled[label]);
    }
    if (!data_.declared_alphabet.empty()) {
      WriteList("alphabet", data_.declared_alphabet, "",
                [&](const std::string& name) { out_.Put(NameText(name)); });
    }
    for (const RewardStructure& reward : data_.rewards) WriteStateRewards(reward);
    for (const StateId s : graph_.states()) {
      for (const ChoiceId c : graph_.choices(s)) WriteChoice(s, c);
    }
  }

 private:
  void PutState(StateId state) { states_.empty() ? out_.Put(state) : out_.Put(states_[state]); }

  // Starts a new line, with the same head, whenever one is full.
  template <class Items, class PutItem>
  void WriteList(std::string_view head, const Items& items, std::string_view separator,
                 const PutItem& put_item) {
    out_.Put(head);
    for (const auto& item : items) {
      if (out_.column() > std::max(kWrapColumn, 2 * head.size())) {
        out_.Line();
        out_.Put(head);
      }
      out_.Put(out_.column() > head.size() ? separator : "", " ");
      put_item(item);
    }
    out_.Line();
  }

  template <class States>
  void WriteStates(std::string_view head, const States& states) {
    WriteList(head, states, "", [&](StateId s) { PutState(s); });
  }

  void WriteStateRewards(const RewardStructure& reward) {
    std::vector<StateId> rewarded;
    for (const StateId s : graph_.states()) {
      if (reward.OfState(s) != Rational()) rewarded.push_back(s);
    }
    WriteList(Cat("reward ", NameText(reward.name), ":"), rewarded, ",", [&](StateId s) {
      PutState(s);
      out_.Put(" = ", FractionText(reward.OfState(s)));
    });
  }

  template <class Row, class TextOf>
  void PutDistribution(const Row& row, const TextOf& probability_of, bool has_rates = false) {
    std::string_view separator = " ";
    for (const auto& entry : row) {
      out_.Put(std::exchange(separator, ", "));
      PutState(entry.target);
      if (const auto& text = probability_of(entry); has_rates || text != "1") out_.Put(": ", text);
    }
  }

  void WriteChoice(StateId source, ChoiceId choice) {
    PutState(source);
    const ActionId action = graph_.action(choice);
    if (!data_.actions[action].empty()) out_.Put(" ", actions_[action]);
    const bool is_delay = graph_.rate(choice) != kNoDelay;
    out_.Put(is_delay ? " =>" : " ->");
    if (const std::uint64_t samples = data_.SamplesOf(choice); samples != 0) {
      PutDistribution(graph_.entries(choice), [&](Entry entry) {
        return Cat(CountOf(data_.values[entry.value], samples), " of ", samples);
      });
    } else {
      PutDistribution(
          graph_.entries(choice),
          [&](Entry entry) { return std::string_view(values_[entry.value]); }, is_delay);
    }
    bool has_rewards = false;
    for (const RewardStructure& reward : data_.rewards) {
      if (const Rational value = reward.OfChoice(choice); value != Rational()) {
        out_.Put(has_rewards ? ", " : " [", NameText(reward.name), " = ", FractionText(value));
        has_rewards = true;
      }
    }
    out_.Line(has_rewards ? "]" : "");
  }

  const Writing& writing_;
  const ModelData& data_;
  const Graph& graph_;
  TextOutput& out_;
  std::vector<std::string> states_;
  std::vector<std::string> actions_;
  std::vector<std::string> values_;
};

}  // namespace

void WritePa(Writing& writing) {
  writing.WriteText(writing.path(), [&](TextOutput& out) { PaWriter(writing, out).Write(); });
}

}  // namespace epsim::internal
