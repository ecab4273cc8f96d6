// The unified Markov binary format: an index, and arrays that it describes.
#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include "model/io/readers.h"
#include "model/io/umb/umb_index.h"
#include "model/io/umb/umb_numbers.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kJsonBytesPerByte = 32;
constexpr std::size_t kMostCachedNumbers = 4096;

template <class... Pieces>
[[noreturn]] void RefuseArchive(const Pieces&... fault) {
  Refuse(fault..., "; the archive is damaged, so export it again");
}

// A member as items of one width. An absent one has its defaults.
class Array {
 public:
  Array(const Members& members, const std::string& name, std::size_t count, std::size_t width)
      : width_(width) {
    const auto found = members.find(name);
    if (found == members.end()) return;
    bytes_ = found->second;
    if (bytes_->size() != count * width) {
      RefuseArchive(Mention(name), " has ", bytes_->size(), " bytes, not ", count * width);
    }
  }

  bool exists() const { return bytes_.has_value(); }
  std::string_view operator[](std::size_t i) const { return bytes_->substr(i * width_, width_); }
  std::uint64_t At(std::size_t i, std::uint64_t if_absent) const {
    return exists() ? DecodeUnsigned((*this)[i]) : if_absent;
  }

 private:
  std::optional<std::string_view> bytes_;
  std::size_t width_;
};

// Divides `total` things among `count` owners; if absent, one to each.
class Offsets {
 public:
  Offsets(const Members& members, const std::string& name, std::size_t count, std::size_t total)
      : array_(members, name, count + 1, sizeof(std::uint64_t)) {
    bool is_sound = Begin(0) == 0 && Begin(count) == total;
    for (std::size_t i = 0; i < count && array_.exists(); ++i) is_sound &= Begin(i) <= Begin(i + 1);
    if (!is_sound) RefuseArchive("the offsets of ", name, " do not rise from 0 to ", total);
  }

  std::uint64_t Begin(std::size_t i) const { return array_.At(i, i); }
  IdRange operator[](std::size_t i) const {
    return IdsBetween(static_cast<std::uint32_t>(Begin(i)),
                      static_cast<std::uint32_t>(Begin(i + 1)));
  }

 private:
  Array array_;
};

std::uint64_t BitsAt(std::string_view bytes, std::size_t first, std::size_t count) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const unsigned byte = static_cast<unsigned char>(bytes[(first + i) / 8]);
    value |= std::uint64_t{(byte >> (first + i) % 8) & 1U} << i;
  }
  return value;
}

// As in a .sta file: "(0,false)".
std::string ValuationText(std::string_view record, const std::vector<UmbField>& fields) {
  std::string text;
  std::size_t first = 0;
  for (const UmbField& field : fields) {
    first += field.bits;
    if (!field.kind) continue;
    const std::uint64_t stored = BitsAt(record, first - field.bits, field.bits);
    Integer value = Integer(stored) + field.offset;
    if (field.kind == UmbType::Kind::kInt && field.bits > 0 && stored >> (field.bits - 1) != 0) {
      value -= Integer(absl::int128{1} << static_cast<int>(field.bits));
    }
    text += text.empty() ? "" : ",";
    const char* const truth = stored != 0 ? "true" : "false";
    text += field.kind == UmbType::Kind::kBool ? truth : value.ToString();
  }
  return Cat("(", text, ")");
}

class UmbReader {
 public:
  UmbReader(const Members& members, const UmbIndex& index, Reading& reading)
      : members_(members),
        index_(index),
        reading_(reading),
        draft_(reading.draft()),
        choices_(members, kUmbChoiceOffsets, index.states, index.choices),
        branches_(members, kUmbBranchOffsets, index.choices, index.branches),
        targets_(members, kUmbTargets, index.branches, sizeof(std::uint64_t)),
        probabilities_(members, kUmbProbabilities, index.branches,
                       index.probability ? index.probability->bits / 8 : 0) {}

  void Read() {
    if (index_.exit_rate) reading_.ReadAsTimed();
    ReadChoices();
    if ((!index_.has_choices && NamesActions(index_.actions, kUmbActionStrings)) ||
        NamesActions(index_.branch_actions, kUmbBranchActionStrings)) {
      reading_.DropActionNames();
    }
    std::size_t initial = 0;
    ForEachSetBit(kUmbInitial, [&](StateId s) {
      reading_.MarkInitial(s);
      ++initial;
    });
    RequirePromised(index_.initial_states, initial, "initial states", 0);
    for (const UmbAnnotation& annotation : index_.labels) {
      WarnIfAbsent("aps", annotation);
      const std::uint32_t label = draft_.Label(annotation.name);
      ForEachSetBit(UmbValuesOf("aps", annotation.id, "states"),
                    [&](StateId s) { draft_.AddLabel(s, label); });
    }
    for (const UmbAnnotation& annotation : index_.rewards) ReadRewards(annotation);
    ReadValuations();
  }

 private:
  // The unnamed action is the empty string, or without strings the only one.
  bool NamesActions(std::uint64_t count, std::string_view strings) const {
    const auto found = members_.find(strings);
    return found == members_.end() ? count > 1 : !found->second.empty();
  }

  // The format allows it, but PRISM and Storm neither write nor read such a file.
  void WarnIfAbsent(const std::string& group, const UmbAnnotation& annotation) const {
    for (const std::string& entities : annotation.applies_to) {
      const std::string member = UmbValuesOf(group, annotation.id, entities);
      if (members_.contains(member)) continue;
      reading_.Warn(Cat("the archive lacks ", Mention(member), ", so ", Mention(annotation.name),
                        group == "aps" ? " holds nowhere" : " has no rewards there"));
    }
  }

  // Valid until the next call.
  std::string_view TextOf(std::string_view bytes, UmbType type) {
    if (texts_.size() == kMostCachedNumbers || type.kind != kind_of_texts_) texts_.clear();
    kind_of_texts_ = type.kind;
    auto [place, is_new] = texts_.try_emplace(bytes);
    if (is_new) {
      reading_.context().Poll(bytes.size());
      place.value() = DecodeAsText(bytes, type.kind);
    }
    return place->second;
  }

  Entry EntryOf(std::size_t branch) {
    const std::uint64_t target = targets_.At(branch, 0);
    if (target >= index_.states) RefuseArchive("a branch leads to the unknown state ", target);
    const auto look_up = [&](std::string_view bytes) {
      return reading_.ReadProbability(bytes.empty() ? "1" : TextOf(bytes, *index_.probability));
    };
    const std::string_view bytes = probabilities_.exists() ? probabilities_[branch] : "";
    return {static_cast<StateId>(target), recent_probabilities_.Get(bytes, look_up)};
  }

  // By the archive's number. Actions that have no names go by those numbers.
  std::vector<ActionId> ReadActionNames() {
    if (!index_.has_choices || index_.actions == 0) return {draft_.Action("")};
    const auto strings = members_.find(kUmbActionStrings);
    std::optional<Offsets> offsets;
    if (strings != members_.end()) {
      offsets.emplace(members_, kUmbActionOffsets, index_.actions, strings->second.size());
    } else if (members_.contains(kUmbActionOffsets)) {
      RefuseArchive(Mention(kUmbActionStrings), " is missing");
    }
    std::vector<ActionId> actions;
    for (const std::size_t a : Ids(index_.actions)) {
      const std::size_t begin = offsets ? offsets->Begin(a) : 0;
      actions.push_back(draft_.Action(
          offsets ? strings->second.substr(begin, offsets->Begin(a + 1) - begin) : Cat(a)));
      reading_.context().Poll();
    }
    return actions;
  }

  std::vector<bool> MarkovianStates() {
    std::vector<bool> is_markovian(index_.states, index_.time == UmbIndex::Time::kStochastic);
    if (index_.time == UmbIndex::Time::kUrgentStochastic)
      ForEachSetBit(kUmbMarkovian, [&](StateId s) { is_markovian[s] = true; });
    return is_markovian;
  }

  static double DoubleOf(std::string_view bytes) {
    return std::bit_cast<double>(DecodeUnsigned(bytes));
  }

  bool HasRoundedShares(ChoiceId choice) {
    return probabilities_.exists() && index_.probability->kind == UmbType::Kind::kDouble &&
           index_.exit_rate->kind == UmbType::Kind::kDouble &&
           std::ranges::any_of(branches_[choice], [&](std::uint32_t branch) {
             return draft_.probabilities().IsLong(EntryOf(branch).value);
           });
  }

  // The exporter has divided rates by their sum. They are simpler numbers than those shares, and so
  // the number rule finds them again where it would miss the shares.
  void AddRates(StateId state, ChoiceId choice, std::string_view exit_rate) {
    double mass = 0;
    for (const std::uint32_t branch : branches_[choice]) {
      mass += DoubleOf(probabilities_[branch]);
      const double rate = DoubleOf(probabilities_[branch]) * DoubleOf(exit_rate);
      draft_.AddEntry(EntryOf(branch).target, reading_.Rate(ShortestDecimal(rate)));
    }
    if (std::abs(mass - 1) > 1e-5)
      RefuseArchive("the probabilities of state ", state, " sum to ", mass, ", and not to 1");
    draft_.CloseRates(state);
  }

  // A row without branches is no delay, whatever its exit rate.
  ChoiceId CloseDelay(StateId state, std::string_view exit_rate) {
    const Rational rate =
        draft_.open_entries().empty() ? 0 : reading_.ExitRate(TextOf(exit_rate, *index_.exit_rate));
    return reading_.InRowOf([&] { return Cat(state); },
                            [&] { return draft_.CloseDelay(state, rate); });
  }

  void ReadChoices() {
    const std::vector<ActionId> actions = ReadActionNames();
    const Array action_numbers(members_, kUmbActions, index_.choices, sizeof(std::uint32_t));
    if (targets_.exists())
      draft_.Reserve(std::min(index_.choices, index_.branches), index_.branches);
    const Array exit_rates(members_, kUmbExitRates, index_.states,
                           index_.exit_rate ? index_.exit_rate->bits / 8 : 0);
    const std::vector<bool> is_markovian = MarkovianStates();
    for (const StateId s : Ids(index_.states)) {
      if (is_markovian[s] && !exit_rates.exists())
        RefuseArchive(Mention(kUmbExitRates), " is missing");
      for (const ChoiceId c : choices_[s]) {
        const std::uint64_t action = index_.has_choices ? action_numbers.At(c, 0) : 0;
        if (action >= actions.size()) RefuseArchive("a choice has the unknown action ", action);
        // The format allows such a state one choice, but Storm exports its others after the delay.
        const bool is_delay = is_markovian[s] && c == choices_[s].front();
        if (is_delay && HasRoundedShares(c)) {
          AddRates(s, c, exit_rates[s]);
          continue;
        }
        for (const std::uint32_t branch : branches_[c]) {
          const auto [target, value] = EntryOf(branch);
          draft_.AddEntry(target, value);
        }
        is_delay ? CloseDelay(s, exit_rates[s]) : reading_.CloseChoice(s, actions[action]);
      }
    }
  }

  template <class Visit>
  void ForEachSetBit(const std::string& name, const Visit& visit) {
    const Array bits(members_, name, 1, UmbBitSetBytes(index_.states));
    if (!bits.exists()) return;
    for (const StateId s : Ids(index_.states)) {
      if (BitsAt(bits[0], s, 1) != 0) visit(s);
    }
    reading_.context().Poll(index_.states);
  }

  void ReadRewards(const UmbAnnotation& annotation) {
    WarnIfAbsent("rewards", annotation);
    const std::uint32_t structure = reading_.DeclareReward(annotation.name);
    const auto column = [&](const std::string& entities, std::size_t count, const auto& read) {
      const Array values(members_, UmbValuesOf("rewards", annotation.id, entities), count,
                         annotation.type.bits / 8);
      if (!values.exists() || std::ranges::count(annotation.applies_to, entities) == 0) return;
      read([&](std::size_t i) {
        reading_.context().Poll();
        return reading_.RewardValue(TextOf(values[i], annotation.type));
      });
    };
    column("states", index_.states, [&](const auto& at) {
      for (const StateId s : Ids(index_.states)) draft_.SetStateReward(s, structure, at(s));
    });
    column("choices", index_.choices, [&](const auto& at) {
      for (const ChoiceId c : Ids(index_.choices)) draft_.SetChoiceReward(c, structure, at(c));
    });
    column("branches", index_.branches, [&](const auto& at) {
      std::vector<Rational> rewards;
      for (const ChoiceId c : Ids(index_.choices)) {
        rewards.clear();
        for (const std::uint32_t branch : branches_[c]) rewards.push_back(at(branch));
        AddBranchRewards(structure, c, rewards);
      }
    });
  }

  // The draft's row is sorted and mended, and has one entry for parallel branches.
  void AddBranchRewards(std::uint32_t structure, ChoiceId choice,
                        const std::vector<Rational>& rewards) {
    std::vector<std::pair<Entry, const Rational*>> branches;
    for (const std::uint32_t branch : branches_[choice]) {
      branches.emplace_back(EntryOf(branch), &rewards[branches.size()]);
    }
    const auto target_of = [](const auto& branch) { return branch.first.target; };
    std::ranges::sort(branches, {}, target_of);
    const Entries row = draft_.graph().entries(choice);
    std::vector<Rational> of_row;
    std::vector<Entry> parallel;
    std::vector<Rational> of_parallel;
    for (const Entry entry : row) {
      parallel.clear();
      of_parallel.clear();
      for (const auto& branch : std::ranges::equal_range(branches, entry.target, {}, target_of)) {
        parallel.push_back(branch.first);
        of_parallel.push_back(*branch.second);
      }
      of_row.push_back(reading_.MeanReward(parallel, of_parallel));
    }
    reading_.AddExpectedReward(structure, choice, row, of_row);
  }

  void ReadValuations() {
    if (index_.has_other_valuations) {
      reading_.Warn("the valuations are not plain integers and Booleans, so states go by number");
    }
    std::size_t bits = 0;
    for (const UmbField& field : index_.valuation) bits += field.bits;
    if (bits == 0) return;
    const Array records(members_, kUmbValuations, index_.states, (bits + 7) / 8);
    if (!records.exists()) return;
    std::vector<std::string> variables;
    for (const UmbField& field : index_.valuation) {
      if (!field.name.empty()) variables.push_back(field.name);
    }
    draft_.SetVariables(std::move(variables));
    for (const StateId s : Ids(index_.states)) {
      reading_.NameState(s, ValuationText(records[s], index_.valuation));
      reading_.context().Poll(index_.valuation.size());
    }
  }

  const Members& members_;
  const UmbIndex& index_;
  Reading& reading_;
  Draft& draft_;
  Offsets choices_;
  Offsets branches_;
  Array targets_;
  Array probabilities_;
  WordCache<ValueId> recent_probabilities_;
  HashMap<std::string_view, std::string> texts_;  // By bytes in `members_`.
  UmbType::Kind kind_of_texts_ = UmbType::Kind::kOther;
};

}  // namespace

void ReadUmb(const Members& members, Reading& reading) {
  const std::string& json = members.find(kUmbIndex)->second;
  UmbIndex index = [&] {
    const Reservation for_tree(reading.context(), json.size() * kJsonBytesPerByte);
    return ParseUmbIndex(json);
  }();
  std::size_t bytes = 0;
  for (const auto& [name, content] : members) bytes += content.size();
  reading.SetStateCount(index.states, bytes);
  // Storm exports the zeros that it has stored, but leaves them out of its count.
  if (const auto targets = members.find(kUmbTargets); targets != members.end())
    index.branches =
        std::max<std::size_t>(index.branches, targets->second.size() / sizeof(std::uint64_t));
  RequirePlausible(index.choices, "choices", bytes);
  RequirePlausible(index.branches, "branches", bytes);
  RequirePlausible(index.actions, "actions", bytes);
  { const Reservation trial(reading.context(), index.branches * sizeof(Entry)); }
  std::make_unique<UmbReader>(members, index, reading)->Read();
}

}  // namespace epsim::internal
