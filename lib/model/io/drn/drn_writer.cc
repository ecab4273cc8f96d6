// Storm's direct encoding.
#include <algorithm>

#include "model/io/peers.h"
#include "model/io/reading.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

bool Has(std::string_view text, std::string_view any_of) {
  return text.find_first_of(any_of) != std::string_view::npos;
}

bool FitsAsDrnAction(std::string_view name) {
  return name != kNoAction && IsPrintable(name) && !Has(name, " ");
}

bool FitsAsLabel(std::string_view name) {
  return !name.empty() && IsPrintable(name) && !Has(name, "\"");
}

bool FitsAsDrnReward(std::string_view name) {
  return !name.empty() && IsPrintable(name) && !Has(name, " ") && name[0] != '@' &&
         !name.starts_with("//");
}

// Storm's own valuations have tabs.
bool FitsAsStateName(std::string name) {
  std::ranges::replace(name, '\t', ' ');
  return !name.empty() && IsPrintable(name);
}

class DrnWriter {
 public:
  explicit DrnWriter(Writing& writing)
      : writing_(writing),
        data_(writing.data()),
        graph_(writing.graph()),
        numbers_(writing.doubles()) {
    writing.RequirePlainAutomaton();
    is_initial_ = writing.RequireInitialStates();
    Writing::RequireNames(data_.actions, "an action", FitsAsDrnAction);
    Writing::RequireNames(data_.labels, "a label", FitsAsLabel);
    Writing::RequireNames(writing.RewardNames(), "a reward structure", FitsAsDrnReward);
    if (HasPositionalActions()) {
      Writing::CannotHold("actions that are named by their positions, which there means unnamed");
    }
    has_names_ =
        !data_.state_names.empty() && std::ranges::all_of(data_.state_names, FitsAsStateName);
    if (!has_names_) writing.DropStateNames();
    WarnOfUnusedLabels();
    WarnOfStatesThatPeersRefuse(writing);
    values_ = TextsOf(data_.values, [&](const Rational& value) { return numbers_.Spell(value); });
    labels_ = TextsOf(data_.labels, [](const std::string& name) {
      return IsIdentifier(name) ? name : Cat("\"", name, "\"");
    });
  }

  void Write(TextOutput& out) {
    if (data_.has_delays()) {
      out.Line("@type: ", writing_.IsCtmc() ? "CTMC" : "Markov Automaton");
    } else {
      out.Line("@type: ", writing_.IsChain() ? "DTMC" : "MDP");
    }
    // No @value_type: Storm up to 1.11.1 refuses it, and later ones do without.
    out.Line("@parameters\n\n@reward_models");
    for (const RewardStructure& reward : data_.rewards) out.Put(reward.name, " ");
    out.Line("\n@nr_states\n", graph_.state_count());
    out.Line("@nr_choices\n", graph_.choice_count(), "\n@model");
    for (const StateId s : graph_.states()) {
      WriteState(s, out);
      for (const ChoiceId c : graph_.choices(s)) {
        const std::string_view action = data_.actions[graph_.action(c)];
        out.Put("\taction ", action.empty() ? kNoAction : action);
        PutRewards([c](const RewardStructure& reward) { return reward.OfChoice(c); }, out);
        out.Line();
        for (const auto [target, value] : graph_.entries(c)) {
          out.Line("\t\t", target, " : ", values_[value]);
        }
      }
    }
  }

 private:
  bool HasPositionalActions() const {
    for (const StateId s : graph_.states()) {
      std::size_t position = 0;
      for (const ChoiceId c : graph_.choices(s)) {
        if (data_.actions[graph_.action(c)] != Cat(position++)) return false;
      }
    }
    return graph_.choice_count() > 0;
  }

  void WarnOfUnusedLabels() {
    const std::vector<std::vector<StateId>> labelled = writing_.StatesByLabel();
    for (const std::uint32_t label : Ids(labelled.size())) {
      const std::string& name = data_.labels[label];
      if (labelled[label].empty() && name != kInitLabel && name != kDeadlockLabel) {
        writing_.Warn(Cat("the label ", Mention(name), " holds nowhere, and is left out"));
      }
    }
  }

  void WriteState(StateId s, TextOutput& out) {
    out.Put("state ", s);
    if (data_.has_delays())
      out.Put(" !",
              numbers_.Of(graph_.choices(s).empty() ? 0 : data_.ExitRateOf(graph_.choices(s)[0])));
    PutRewards([s](const RewardStructure& reward) { return reward.OfState(s); }, out);
    if (is_initial_[s]) out.Put(" ", kInitLabel);
    for (const std::uint32_t label : data_.label_sets[graph_.label(s)]) {
      if (labels_[label] != kInitLabel) out.Put(" ", labels_[label]);
    }
    out.Line();
    if (has_names_) out.Line("//[", data_.state_names[s], "]");
  }

  template <class ValueOf>
  void PutRewards(const ValueOf& value_of, TextOutput& out) {
    if (data_.rewards.empty()) return;
    std::string_view separator = " [";
    for (const RewardStructure& reward : data_.rewards) {
      out.Put(std::exchange(separator, ", "), numbers_.Of(value_of(reward)));
    }
    out.Put("]");
  }

  Writing& writing_;
  const ModelData& data_;
  const Graph& graph_;
  std::vector<bool> is_initial_;
  bool has_names_ = false;
  std::vector<std::string> values_;
  std::vector<std::string> labels_;
  NumberTexts numbers_;
};

}  // namespace

void WriteDrn(Writing& writing) {
  DrnWriter writer(writing);
  const auto write_text = [&](const Sink& sink) {
    TextOutput out(sink, writing.context());
    writer.Write(out);
    out.Flush();
  };
  const Compression compression = CompressionOf(writing.path().string());
  writing.files().Write(writing.path(), [&](const Sink& file) {
    if (compression == Compression::kPlain) return write_text(file);
    // Storm takes compressed DRN only as the one member of an archive.
    WriteCompressed(compression, file,
                    [&](const Sink& sink) { WriteTarOfOne(sink, "model.drn", write_text); });
  });
}

}  // namespace epsim::internal
