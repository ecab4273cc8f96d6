// UMB archives, with every member that PRISM or Storm insists on.
#include <algorithm>

#include "base/strings.h"
#include "model/io/peers.h"
#include "model/io/readers.h"
#include "model/io/umb/umb_index.h"
#include "model/io/umb/umb_numbers.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kWord = sizeof(std::uint64_t);

bool IsUtf8(std::string_view text) {
  while (const std::size_t length = Utf8Length(text)) text.remove_prefix(length);
  return text.empty();
}

// An ID is part of a path, so the user's name travels as the alias.
std::string IdOf(std::string_view name, std::size_t number) {
  const bool is_safe = IsIdentifier(name) && name.size() <= 40 && name == Lowered(name);
  return is_safe ? std::string(name) : Cat(number + 1);
}

template <class Has>
std::string BitSet(std::size_t count, const Has& has) {
  std::string bytes(UmbBitSetBytes(count), '\0');
  for (const std::uint32_t i : Ids(count)) {
    if (has(i)) bytes[i / 8] = static_cast<char>(bytes[i / 8] | 1 << i % 8);
  }
  return bytes;
}

// 0, and the running sums of size_of(0), ..., size_of(count - 1).
template <class SizeOf>
std::string OffsetArray(std::size_t count, const SizeOf& size_of) {
  std::string bytes(kWord, '\0');
  std::uint64_t offset = 0;
  for (const std::uint32_t i : Ids(count)) AppendUnsigned(offset += size_of(i), kWord, bytes);
  return bytes;
}

// The values of a reward structure, 0 among them, each once.
Interner<Rational> DistinctValues(const RewardStructure& reward) {
  Interner<Rational> values;
  values.Intern(Rational());
  for (const Rational& value : reward.of_state) values.Intern(value);
  for (const Rational& value : reward.of_choice) values.Intern(value);
  return values;
}

class UmbWriter {
 public:
  explicit UmbWriter(Writing& writing)
      : writing_(writing), data_(writing.data()), graph_(writing.graph()) {
    writing.RequirePlainAutomaton();
    is_initial_ = writing.RequireInitialStates();
    Writing::RequireNames(data_.actions, "an action", IsUtf8);
    Writing::RequireNames(data_.labels, "a label", IsUtf8);
    Writing::RequireNames(writing.RewardNames(), "a reward structure", IsUtf8);
    for (const StateId s : graph_.states()) {
      if (RateOf(s) != kNoDelay && graph_.choices(s).size() > 1)
        Writing::CannotHold(Cat("state ", s, ", which has both a delay and another choice"),
                            ".pa or .drn");
    }
    writing.DropStateNames();
    actions_.Intern("");  // Storm expects the unnamed action first.
    for (const std::string& action : data_.actions) actions_.Intern(action);
    FillIndex();
    WarnOfStatesThatPeersRefuse(writing);
    WarnOfNegativeRewardsInPrism(writing);
    WarnOfLabelsThatPrismRespells(writing);
    if (HasRationals()) WarnOfFractionsInPrism(writing);
  }

  void Write(const AddMember& add_member) {
    const AddMember add = [&](const std::string& name, std::string_view bytes) {
      const Reservation held(writing_.context(), bytes.size());
      writing_.context().Poll(bytes.size());
      add_member(name, bytes);
    };
    const std::string json = UmbIndexText(index_);
    if (json.size() > kLargestUmbIndex) Writing::CannotHold("so many labels and rewards");
    add(std::string(kUmbIndex), json);
    WriteChoices(add);
    if (index_.actions > 0) WriteActions(add);
    if (index_.exit_rate) WriteExitRates(add);
    add(kUmbInitial, BitSet(index_.states, [&](StateId s) { return is_initial_[s]; }));
    for (const std::uint32_t i : Ids(labels_.size())) {
      add(UmbValuesOf("aps", index_.labels[i].id, "states"), BitSet(index_.states, [&](StateId s) {
            return std::ranges::binary_search(data_.label_sets[graph_.label(s)], labels_[i]);
          }));
    }
    for (const std::uint32_t i : Ids(data_.rewards.size())) {
      WriteRewards(data_.rewards[i], index_.rewards[i], add);
    }
  }

 private:
  UmbType TypeOf(std::span<const Rational> values) const {
    return writing_.doubles() ? UmbType{UmbType::Kind::kDouble, 64} : NarrowestType(values);
  }

  bool HasRationals() const {
    const auto is_rational = [](UmbType type) { return type.kind == UmbType::Kind::kRational; };
    return is_rational(*index_.probability) ||
           (index_.exit_rate && is_rational(*index_.exit_rate)) ||
           std::ranges::any_of(index_.rewards, is_rational, &UmbAnnotation::type);
  }

  void FillIndex() {
    index_.has_choices = !writing_.IsChain();
    index_.states = graph_.state_count();
    index_.initial_states = static_cast<std::uint64_t>(std::ranges::count(is_initial_, true));
    index_.choices = graph_.choice_count();
    index_.actions = actions_.size() > 1 ? actions_.size() : 0;
    index_.branches = graph_.entry_count();
    index_.probability = TypeOf(data_.values);
    if (data_.has_delays()) {
      index_.time =
          writing_.IsCtmc() ? UmbIndex::Time::kStochastic : UmbIndex::Time::kUrgentStochastic;
      index_.exit_rate = TypeOf(data_.rates);
    }
    for (const std::uint32_t label : Ids(data_.labels.size())) {
      const std::string& name = data_.labels[label];
      if (name == kInitLabel) continue;  // Storm rejects it; the initial states say the same.
      labels_.push_back(label);
      index_.labels.push_back({IdOf(name, label), name, {UmbType::Kind::kBool, 1}, {"states"}});
    }
    for (const RewardStructure& reward : data_.rewards) {
      std::vector<std::string> entities;
      if (!reward.of_state.empty() || reward.of_choice.empty()) entities.emplace_back("states");
      // Of a chain's transition rewards, PRISM reads only those on branches.
      if (!reward.of_choice.empty())
        entities.emplace_back(index_.has_choices ? "choices" : "branches");
      index_.rewards.push_back({IdOf(reward.name, index_.rewards.size()), reward.name,
                                TypeOf(DistinctValues(reward).items()), entities});
    }
  }

  void WriteChoices(const AddMember& add) const {
    if (index_.has_choices) {
      add(kUmbChoiceOffsets,
          OffsetArray(index_.states, [&](StateId s) { return graph_.choices(s).size(); }));
    }
    add(kUmbBranchOffsets,
        OffsetArray(index_.choices, [&](ChoiceId c) { return graph_.entries(c).size(); }));
    const std::vector<std::string> values =
        TextsOf(data_.values, [&](const Rational& v) { return Encode(v, *index_.probability); });
    const Reservation held(writing_.context(),
                           index_.branches * (kWord + index_.probability->bits / 8));
    std::string targets;
    std::string probabilities;
    for (const ChoiceId c : Ids(index_.choices)) {
      for (const auto [target, value] : graph_.entries(c)) {
        AppendUnsigned(target, kWord, targets);
        probabilities += values[value];
      }
    }
    add(kUmbTargets, targets);
    add(kUmbProbabilities, probabilities);
  }

  RateId RateOf(StateId state) const {
    return graph_.choices(state).empty() ? kNoDelay : graph_.rate(graph_.choices(state).back());
  }

  void WriteExitRates(const AddMember& add) const {
    const std::vector<std::string> rates =
        TextsOf(data_.rates, [&](const Rational& rate) { return Encode(rate, *index_.exit_rate); });
    std::string bytes;
    for (const StateId s : graph_.states()) bytes += rates[RateOf(s)];
    add(kUmbExitRates, bytes);
    if (index_.has_choices)
      add(kUmbMarkovian, BitSet(index_.states, [&](StateId s) { return RateOf(s) != kNoDelay; }));
  }

  void WriteActions(const AddMember& add) const {
    std::string numbers;
    for (const ChoiceId c : Ids(index_.choices)) {
      const std::uint32_t number = *actions_.Find(data_.actions[graph_.action(c)]);
      AppendUnsigned(number, sizeof(number), numbers);
    }
    add(kUmbActions, numbers);
    add(kUmbActionOffsets,
        OffsetArray(actions_.size(), [&](ActionId a) { return actions_[a].size(); }));
    std::string strings;
    for (const std::string& action : actions_.items()) strings += action;
    add(kUmbActionStrings, strings);
  }

  void WriteRewards(const RewardStructure& reward, const UmbAnnotation& annotation,
                    const AddMember& add) const {
    const Interner<Rational> distinct = DistinctValues(reward);
    const std::vector<std::string> values =
        TextsOf(distinct.items(), [&](const Rational& v) { return Encode(v, annotation.type); });
    for (const std::string& entities : annotation.applies_to) {
      const bool on_states = entities == "states";
      std::string bytes;
      for (const std::uint32_t i : Ids(on_states ? index_.states : index_.choices)) {
        const std::string& value =
            values[*distinct.Find(on_states ? reward.OfState(i) : reward.OfChoice(i))];
        const std::size_t copies = entities == "branches" ? graph_.entries(i).size() : 1;
        for (std::size_t copy = 0; copy < copies; ++copy) bytes += value;
      }
      add(UmbValuesOf("rewards", annotation.id, entities), bytes);
    }
  }

  Writing& writing_;
  const ModelData& data_;
  const Graph& graph_;
  std::vector<bool> is_initial_;
  Interner<std::string> actions_;
  std::vector<std::uint32_t> labels_;  // The model's numbers for those of `index_`.
  UmbIndex index_;
};

}  // namespace

void WriteUmb(Writing& writing) {
  UmbWriter writer(writing);
  // Both tools compress by default, whatever the name.
  const bool is_xz = CompressionOf(writing.path().string()) == Compression::kXz;
  writing.files().Write(writing.path(), [&](const Sink& file) {
    WriteCompressed(is_xz ? Compression::kXz : Compression::kGzip, file, [&](const Sink& sink) {
      WriteTar(sink, [&](const AddMember& add) { writer.Write(add); });
    });
  });
}

}  // namespace epsim::internal
