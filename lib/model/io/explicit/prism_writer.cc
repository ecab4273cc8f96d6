// PRISM's explicit files: a .tra with its companions, or all in one .pexp.
#include <algorithm>
#include <set>

#include "base/advice.h"
#include "base/strings.h"
#include "model/io/explicit/companions.h"
#include "model/io/peers.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

namespace fs = std::filesystem;

// The number of values in a name such as "(0,false)", or 0 for any other name.
std::size_t Arity(std::string_view name) {
  if (!name.starts_with('(') || !name.ends_with(')')) return 0;
  std::size_t count = 0;
  for (std::string_view value : SplitAt(name.substr(1, name.size() - 2), ',')) {
    ++count;
    if (value == "true" || value == "false") continue;
    if (value.starts_with('-')) value.remove_prefix(1);
    if (value.empty() || !std::ranges::all_of(value, IsDigit)) return 0;
  }
  return count;
}

bool FitsAsReward(std::string_view name) {
  return IsIdentifier(name) || (!name.empty() && std::ranges::all_of(name, IsDigit));
}

class PrismWriter {
 public:
  explicit PrismWriter(Writing& writing)
      : writing_(writing),
        data_(writing.data()),
        graph_(writing.graph()),
        is_chain_(writing.IsChain()),
        numbers_(writing.doubles()) {
    writing.RequirePlainAutomaton();
    if (data_.has_delays() && !writing.IsCtmc())
      Writing::CannotHold("a Markov automaton", ".pa, .drn or .umb");
    if (data_.has_delays() && !IsCombined(writing.path()))
      writing.Warn(
          Cat("a .tra file cannot say that its numbers are rates; give PRISM -ctmc, and in epsim ",
              kReadAsCtmc));
    is_initial_ = writing.RequireInitialStates();
    writing.RequireNoStuckState();
    Writing::RequireNames(data_.actions, "an action",
                          [](std::string_view name) { return name.empty() || IsIdentifier(name); });
    Writing::RequireNames(data_.labels, "a label", IsIdentifier);
    Writing::RequireNames(writing.RewardNames(), "a reward structure", FitsAsReward);
    if (!writing.doubles() && !writing.HasOnlyDecimals()) WarnOfFractionsInPrism(writing);
    WarnOfNamesThatPrismRefuses(writing);
    WarnOfStatesThatPeersRefuse(writing);
    WarnOfNegativeRewardsInPrism(writing);
    if (IsCombined(writing.path()) ||
        CompressionOf(writing.path().string()) != Compression::kPlain) {
      writing.Warn(
          "PRISM up to 4.10.1 reads no .pexp or compressed file; for it, write a plain .tra");
    }
    ListParts();
  }

  void WriteCombined() {
    writing_.WriteText(writing_.path(), [&](TextOutput& out) {
      out.Line("# Transitions (", data_.has_delays() ? "CTMC" : is_chain_ ? "DTMC" : "MDP", ")");
      WriteTransitions(out);
      for (const Section& section : sections_) {
        out.Line();
        if (!section.heading.empty()) out.Line(section.heading);
        section.write(out);
      }
    });
  }

  void WriteSeparate() {
    const fs::path& path = writing_.path();
    const Companions old(path);
    std::set<fs::path> written;
    for (const Section& section : sections_) {
      const fs::path companion = path.parent_path() / Cat(old.stem(), section.ending,
                                                          SuffixOf(CompressionOf(path.string())));
      if (companion == path) Writing::CannotHold("transitions under a companion's name", ".tra");
      written.insert(companion);
      writing_.WriteText(companion, section.write);
    }
    for (const Companion& companion : old.files()) {
      if (!written.contains(companion.path)) RemoveStale(companion.path, written);
    }
    writing_.WriteText(path, [&](TextOutput& out) { WriteTransitions(out); });
  }

 private:
  struct Section {
    std::string ending;
    std::string heading;  // Only in a .pexp file, as released versions of PRISM reject it.
    std::function<void(TextOutput&)> write;
  };

  // Whatever stays beside the new file would be read as part of its model.
  void RemoveStale(const fs::path& stale, const std::set<fs::path>& written) {
    const std::string plain(WithoutCompressionSuffix(stale.string()));
    if (written.contains(Cat(plain, SuffixOf(CompressionOf(writing_.path().string()))))) return;
    const std::string name = Mention(stale.filename().string());
    if (std::error_code ignored; !fs::exists(writing_.path(), ignored)) {
      throw Error(ErrorKind::kIo, Cat(name, " lies beside it and would be read as part of the ",
                                      "model; move that file away, or choose another name"));
    }
    for (const Compression kind : {Compression::kPlain, Compression::kGzip, Compression::kXz}) {
      writing_.files().Remove(Cat(plain, SuffixOf(kind)));
    }
    writing_.Warn(Cat("removed ", name, ", which belonged to the model that was overwritten"));
  }

  void ListParts() {
    const std::vector<std::string>& names = data_.state_names;
    const std::size_t arity = names.empty() ? 0 : Arity(names[0]);
    if (arity > 0 && std::ranges::all_of(names, [&](auto& name) { return Arity(name) == arity; })) {
      NameVariables(arity);
      sections_.push_back({".sta", "# States", [this](TextOutput& out) { WriteNames(out); }});
    } else {
      writing_.DropStateNames();
    }
    sections_.push_back({".lab", "# Labels", [this](TextOutput& out) { WriteLabels(out); }});
    for (const std::size_t i : Ids(data_.rewards.size())) {
      const std::string number = data_.rewards.size() == 1 ? "" : Cat(i + 1);
      RequireOwnName(number);
      sections_.push_back({number + ".srew", "", [this, i](auto& out) { WriteOfStates(i, out); }});
      sections_.push_back({number + ".trew", "", [this, i](auto& out) { WriteOfChoices(i, out); }});
    }
  }

  void NameVariables(std::size_t arity) {
    variables_ = data_.variables;
    if (variables_.size() == arity && std::ranges::all_of(variables_, IsIdentifier)) return;
    variables_.clear();
    for (std::size_t i = 1; i <= arity; ++i) variables_.push_back(Cat("x", i));
    writing_.Warn(
        "the variables have no names that PRISM takes, and are called x1, x2, ...; use those in "
        "properties, or edit the list of states");
  }

  // m2.srew may be that of m2.tra, or the second of m.tra. Neither may take it from the other.
  void RequireOwnName(const std::string& number) const {
    if (IsCombined(writing_.path())) return;
    const fs::path plain = WithoutCompressionSuffix(writing_.path().string());
    const std::string base = plain.stem().string() + number;
    const auto has_base = [&](const Companion& file) {
      return file.path.filename().string().starts_with(base + ".");
    };
    for (std::size_t length = base.find_last_not_of("0123456789") + 1; length <= base.size();
         ++length) {
      const std::string stem = base.substr(0, length);
      if (stem == plain.stem().string()) continue;
      const std::optional<fs::path> other =
          FindInAnyCompression(plain.parent_path() / (stem + ".tra"), Compression::kPlain);
      if (other && (stem == base || std::ranges::any_of(Companions(*other).files(), has_base))) {
        throw Error(ErrorKind::kIo,
                    Cat("its rewards would take the names of those of ",
                        Mention(other->filename().string()), "; choose another name"));
      }
    }
  }

  // Writes the counts, then a line for each transition of the listed choices.
  template <class IsListed, class PutValue>
  void WriteTable(const IsListed& is_listed, const PutValue& put_value, TextOutput& out) const {
    std::size_t lines = 0;
    for (const ChoiceId c : Ids(graph_.choice_count())) {
      if (is_listed(c)) lines += graph_.entries(c).size();
    }
    out.Put(graph_.state_count(), " ");
    if (!is_chain_) out.Put(graph_.choice_count(), " ");
    out.Line(lines);
    for (const StateId s : graph_.states()) {
      for (const ChoiceId c : graph_.choices(s)) {
        if (!is_listed(c)) continue;
        for (const Entry entry : graph_.entries(c)) {
          out.Put(s, " ");
          if (!is_chain_) out.Put(c - graph_.choices(s).front(), " ");
          out.Put(entry.target, " ");
          put_value(c, entry);
          out.Line();
        }
      }
    }
  }

  void WriteTransitions(TextOutput& out) const {
    const std::vector<std::string> values =
        TextsOf(data_.values, [&](const Rational& value) { return numbers_.Spell(value); });
    const auto put_value = [&](ChoiceId c, Entry entry) {
      const std::string& action = data_.actions[graph_.action(c)];
      out.Put(values[entry.value], action.empty() ? "" : " ", action);
    };
    WriteTable([](ChoiceId) { return true; }, put_value, out);
  }

  void WriteNames(TextOutput& out) const {
    out.Line("(", Joined(variables_, ","), ")");
    for (const StateId s : graph_.states()) out.Line(s, ":", data_.state_names[s]);
  }

  // "init" has index 0, and the others follow.
  void WriteLabels(TextOutput& out) const {
    out.Put("0=\"", kInitLabel, "\"");
    std::vector<std::uint32_t> index(data_.labels.size());
    std::uint32_t count = 0;
    for (const std::uint32_t label : Ids(index.size())) {
      if (data_.labels[label] == kInitLabel) continue;
      index[label] = ++count;
      out.Put(" ", count, "=\"", data_.labels[label], "\"");
    }
    out.Line();
    for (const StateId s : graph_.states()) {
      if (is_initial_[s]) out.Put(s, ": 0");
      for (const std::uint32_t label : data_.label_sets[graph_.label(s)]) {
        if (index[label] == 0) continue;
        if (out.column() == 0) out.Put(s, ":");
        out.Put(" ", index[label]);
      }
      if (out.column() > 0) out.Line();
    }
  }

  // A structure that is named by its position is one that PRISM calls unnamed.
  const RewardStructure& BeginRewards(std::size_t i, std::string_view kind, TextOutput& out) const {
    const RewardStructure& reward = data_.rewards[i];
    out.Line("# Reward structure", reward.name == Cat(i + 1) ? "" : Cat(" \"", reward.name, "\""));
    out.Line("# ", kind, " rewards");
    return reward;
  }

  void WriteOfStates(std::size_t structure, TextOutput& out) {
    const RewardStructure& reward = BeginRewards(structure, "State", out);
    const auto is_listed = [&](StateId s) { return reward.OfState(s) != Rational(); };
    const auto lines = static_cast<std::size_t>(std::ranges::count_if(graph_.states(), is_listed));
    out.Line(graph_.state_count(), " ", lines);
    for (const StateId s : graph_.states()) {
      if (is_listed(s)) out.Line(s, " ", numbers_.Of(reward.OfState(s)));
    }
  }

  void WriteOfChoices(std::size_t structure, TextOutput& out) {
    const RewardStructure& reward = BeginRewards(structure, "Transition", out);
    WriteTable([&](ChoiceId c) { return reward.OfChoice(c) != Rational(); },
               [&](ChoiceId c, Entry) { out.Put(numbers_.Of(reward.OfChoice(c))); }, out);
  }

  Writing& writing_;
  const ModelData& data_;
  const Graph& graph_;
  bool is_chain_;
  std::vector<bool> is_initial_;
  std::vector<std::string> variables_;
  std::vector<Section> sections_;
  NumberTexts numbers_;
};

}  // namespace

void WritePrism(Writing& writing) {
  PrismWriter writer(writing);
  IsCombined(writing.path()) ? writer.WriteCombined() : writer.WriteSeparate();
}

}  // namespace epsim::internal
