#include "model/io/explicit/explicit_parts.h"

#include <algorithm>
#include <optional>
#include <set>

#include "base/strings.h"
#include "base/tables.h"
#include "model/io/streams/packing.h"

namespace epsim::internal {
namespace {

// The words of a comment, one blank apart.
std::string TitleOf(std::string_view comment) {
  Fields fields(comment.substr(1));
  std::string heading(fields.Word());
  while (!fields.empty()) heading += Cat(" ", fields.Word());
  return heading;
}

std::optional<Part> PartOf(std::string_view heading) {
  if (heading == "Labels") return Part::kLabels;
  if (heading == "States") return Part::kStateNames;
  if (heading == "State rewards") return Part::kStateRewards;
  if (heading == "Transition rewards") return Part::kTransitionRewards;
  return std::nullopt;
}

bool IsReward(Part part) { return part == Part::kStateRewards || part == Part::kTransitionRewards; }

// The name in `Reward structure "name"`, which is empty if it has none.
std::optional<std::string> StructureOf(std::string_view comment) {
  Fields fields(comment.substr(1));
  if (!fields.Take("Reward") || !fields.Take("structure")) return std::nullopt;
  fields.Take(':');
  if (fields.empty()) return "";
  return fields.At('"') ? std::optional(std::string(fields.Quoted())) : std::nullopt;
}

template <class Parse>
void ReadCompanion(const Companion& file, Context& context, const Parse& parse) {
  ReadUnpacked(Input::OfFile(file.path, context), [&](Input& input) {
    input.BeginText();
    parse(input);
  });
}

// The names between Storm's #DECLARATION and #END, in a file that begins so.
class Declaration {
 public:
  static std::optional<Declaration> Read(Input& input) {
    std::string_view line;
    if (!input.NextLine(line)) return std::nullopt;
    Fields fields(line);
    if (!fields.Take("#DECLARATION")) {
      input.Unread();
      return std::nullopt;
    }
    Declaration declaration;
    while (!fields.Take("#END")) {
      if (!fields.empty()) {
        declaration.names_.Intern(fields.Word());
      } else if (input.NextLine(line)) {
        fields = Fields(line);
      } else {
        Refuse("the declaration of the names never ends; add a line #END");
      }
    }
    fields.ExpectEnd();
    return declaration;
  }

  const std::vector<std::string>& names() const { return names_.items(); }

  std::string_view ReadName(Fields& fields) const {
    const std::string_view name = fields.Word();
    if (!names_.Find(name)) Refuse(Mention(name), " is not declared; add it before #END");
    return name;
  }

 private:
  Interner<std::string> names_;
};

class PartsReader {
 public:
  PartsReader(const TransitionTable& table, Reading& reading)
      : table_(table), reading_(reading), draft_(reading.draft()) {}

  bool has_labels() const { return has_labels_; }

  // Reads to the end. What comes before any heading is what `file` says.
  // Returns whether there was more than comments.
  bool ReadSections(Input& input, std::optional<PartHeading> file) {
    bool has_content = false;
    std::string named;
    for (std::string_view line; input.NextLine(line);) {
      if (line[0] != '#') {
        if (!file) Refuse("a section has no heading, such as '# Labels'; add it");
        input.Unread();
        if (!named.empty()) file->name = std::exchange(named, "");
        ReadPart(input, *std::exchange(file, std::nullopt));
        has_content = true;
      } else if (const std::optional<std::string> structure = StructureOf(line)) {
        named = *structure;
      } else if (const std::optional<Part> part = PartOf(TitleOf(line))) {
        // Each structure has one section of each kind, so counting them numbers it.
        std::size_t& before = *part == Part::kStateRewards ? state_sections_ : choice_sections_;
        if (!file || file->part != *part) {
          file = {*part, IsReward(*part) ? UnnamedReward(before++) : "", /*has_counts=*/true};
        }
      }
    }
    return has_content;
  }

  void ReadFile(const Companion& file, Format format) {
    ReadCompanion(file, reading_.context(), [&](Input& input) {
      if (file.part == Part::kLabels) {
        if (const auto declared = Declaration::Read(input))
          return ReadStormLabels(input, *declared);
      }
      const bool has_counts = format == Format::kPrism && !file.is_storms;
      if (ReadSections(input, PartHeading{file.part, file.reward_name, has_counts})) return;
      if (has_counts || !IsReward(file.part)) {
        Refuse("the file is empty, or holds only comments; export it again, or remove it");
      }
      reading_.DeclareReward(file.reward_name);
      reading_.Warn(Cat(Printable(input.name()), " is empty, so its rewards are 0"));
    });
  }

 private:
  void ReadPart(Input& input, const PartHeading& file) {
    if (file.part == Part::kLabels) return ReadPrismLabels(input);
    if (file.part == Part::kStateNames) return ReadStateNames(input);
    if (!rewards_read_.emplace(file.part, file.name).second) {
      Refuse("these rewards of the structure ", Mention(file.name),
             " were read already; remove or rename one of the two files or sections");
    }
    ReadRewards(input, file, table_, reading_);
  }

  void ReadStormLabels(Input& input, const Declaration& declared) {
    has_labels_ = true;
    for (const std::string& name : declared.names()) draft_.Label(name);
    for (std::string_view line; input.NextLine(line);) {
      Fields fields(line);
      const StateId state = ReadState(fields, reading_.state_count());
      while (!fields.empty()) reading_.AddLabel(state, draft_.Label(declared.ReadName(fields)));
    }
  }

  void ReadPrismLabels(Input& input) {
    has_labels_ = true;
    std::string_view line;
    NextDataLine(input, line);
    HashMap<std::uint32_t, std::uint32_t> label_of_index;
    for (Fields fields(line); !fields.empty();) {
      const std::uint32_t index = fields.Natural("a declaration such as 0=\"init\"");
      fields.Expect('=');
      if (!label_of_index.emplace(index, draft_.Label(fields.Quoted())).second) {
        Refuse("two labels have the index ", index, "; number them 0, 1, 2, ...");
      }
    }
    while (NextDataLine(input, line)) {
      Fields fields(line);
      const StateId state = ReadState(fields, reading_.state_count());
      fields.Expect(':');
      while (!fields.empty()) {
        const std::uint32_t index = fields.Natural("the index of a label");
        const auto label = label_of_index.find(index);
        if (label == label_of_index.end()) {
          Refuse("no label has the index ", index, "; declare it on the first line");
        }
        reading_.AddLabel(state, label->second);
      }
    }
  }

  void ReadStateNames(Input& input) {
    for (std::string_view line; NextDataLine(input, line);) {
      if (line[0] == '(') {
        std::string names(line.substr(1, line.rfind(')') - 1));
        std::erase_if(names, IsBlank);
        std::vector<std::string> variables = SplitAt(names, ',');
        std::erase(variables, "");
        draft_.SetVariables(std::move(variables));
        continue;
      }
      Fields fields(line);
      const StateId state = ReadState(fields, reading_.state_count());
      fields.Expect(':');
      if (!fields.At('(') || !line.ends_with(')')) fields.RefuseInstead("values in parentheses");
      std::string name(fields.rest());
      std::erase_if(name, IsBlank);
      reading_.NameState(state, std::move(name));
    }
  }

  const TransitionTable& table_;
  Reading& reading_;
  Draft& draft_;
  bool has_labels_ = false;
  std::size_t state_sections_ = 0;
  std::size_t choice_sections_ = 0;
  std::set<std::pair<Part, std::string>> rewards_read_;
};

}  // namespace

bool OpensSection(std::string_view comment) {
  return PartOf(TitleOf(comment)) || StructureOf(comment);
}

void ReadChoiceLabels(const Companions& companions, TransitionTable& table, Reading& reading) {
  for (const Companion& file : companions.files()) {
    if (file.part != Part::kChoiceLabels || !table.has_choices()) continue;
    ReadCompanion(file, reading.context(), [&](Input& input) {
      const std::optional<Declaration> declared = Declaration::Read(input);
      if (!declared)
        Refuse("choice labels begin with #DECLARATION, their names and #END; add them");
      for (std::string_view line; input.NextLine(line);) {
        Fields fields(line);
        const ChoiceKey key = table.ReadKey(fields, kLargestCount);
        std::set<std::string> names;
        while (!fields.empty()) names.emplace(declared->ReadName(fields));
        table.SetAction(key, Joined(names, ","), input);
      }
    });
  }
}

void ReadOtherParts(Input& input, Format format, const Companions& companions,
                    std::vector<StateId> initial, const TransitionTable& table, Reading& reading) {
  PartsReader parts(table, reading);
  for (const std::string& warning : companions.warnings()) reading.Warn(warning);
  std::string_view line;
  const bool has_sections = input.NextLine(line);
  if (has_sections) {
    input.Unread();
    parts.ReadSections(input, std::nullopt);
  }
  for (const Companion& file : companions.files()) {
    const std::string name = Mention(file.path.filename().string());
    if (file.part == Part::kChoiceLabels) {
      if (!table.has_choices()) reading.Warn(Cat(name, " is not read, as a chain has no actions"));
    } else if (has_sections) {
      reading.Warn(Cat(name, " is not read, as the model's file has sections of its own"));
    } else {
      parts.ReadFile(file, format);
    }
  }
  if (!parts.has_labels()) {
    const bool assumes_initial = initial.empty() && reading.state_count() > 0;
    reading.Warn(Cat("there is no ", Printable(companions.stem()), ".lab file, so no state has a ",
                     assumes_initial ? "label and state 0 is taken as initial" : "label"));
    if (assumes_initial) initial.push_back(0);
  }
  const std::set<StateId> labelled(reading.initial_states().begin(),
                                   reading.initial_states().end());
  if (!initial.empty() && !labelled.empty() &&
      labelled != std::set<StateId>(initial.begin(), initial.end())) {
    Refuse("the initial-state lines and the label 'init' name different states; make them agree");
  }
  for (const StateId state : initial) reading.MarkInitial(state);
}

}  // namespace epsim::internal
