// Telling the text formats apart by their first lines.
#include <algorithm>
#include <vector>

#include "base/strings.h"
#include "model/io/readers.h"
#include "model/io/streams/packing.h"
#include "model/io/table/header.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kFirstLook = std::size_t{16} << 10;

// Elsewhere "=>" may be an implication, or part of a cell; here it follows the name of a state.
bool IsDelayLine(std::string_view line) {
  if (line.starts_with('"')) return HasSubstring(line, "\" =>");
  Fields fields(line);
  fields.Word<'=', ','>();
  return fields.Take("=>");
}

bool HasArrow(std::string_view line) { return HasSubstring(line, "->") || IsDelayLine(line); }

// The lines that are neither blank nor comments. A last one that `head` may
// have cut short is left out unless it is long enough to be judged.
std::vector<std::string_view> Statements(std::string_view head, bool is_whole) {
  std::vector<std::string_view> lines;
  while (!head.empty()) {
    const std::size_t length = std::min(head.find_first_of("\r\n"), head.size());
    const std::string_view line = Trimmed(head.substr(0, length));
    if (length == head.size() && !is_whole && line.size() < kFirstLook) break;
    if (!line.empty() && !line.starts_with('#') && (!line.starts_with("//") || HasArrow(line))) {
      lines.push_back(line);
    }
    head.remove_prefix(std::min(length + 1, head.size()));
  }
  return lines;
}

bool IsOneOf(std::string_view word, std::initializer_list<const char*> options) {
  return std::ranges::any_of(options,
                             [&](const char* option) { return EqualsIgnoringCase(word, option); });
}

bool IsPrismSource(std::string_view line) {
  return !HasArrow(line) &&
         IsOneOf(Fields(line).Word(), {"module", "endmodule", "const", "formula", "global"});
}

// A state of a .pa file may be called digraph, but no brace comes before its arrow.
bool IsGraphviz(std::string_view line) {
  const bool is_opening =
      line.starts_with("/*") || IsOneOf(Fields(line).Word<'{', '"'>(), {"digraph"});
  return is_opening && line.find('{') <= line.find("->");
}

bool HasSeparator(std::string_view line) {
  return line.find_first_of(",;") != std::string_view::npos;
}

bool IsNamedAsTable(const std::string& name) {
  const std::string plain = Lowered(WithoutCompressionSuffix(name));
  return plain.ends_with(".csv") || plain.ends_with(".tsv");
}

// PRISM's files begin with up to four counts, and those of three may go on in threes.
bool IsBareMatrix(const std::vector<std::string_view>& lines, bool is_named) {
  const auto width_of = [](std::string_view line) {
    std::size_t width = 0;
    for (Fields fields(line); !fields.empty(); fields.Word()) ++width;
    return width;
  };
  const std::size_t width = width_of(lines[0]);
  const bool has_only_counts =
      lines[0].find_first_not_of("0123456789 \t") == std::string_view::npos;
  return std::ranges::all_of(lines, [&](auto line) { return width_of(line) == width; }) &&
         (width > 4 || (width == lines.size() && (is_named || !has_only_counts)));
}

[[noreturn]] void RefuseSource(std::string_view language, std::string_view command) {
  throw Error(ErrorKind::kUnsupported,
              Cat("this is a model in the ", language,
                  " language, not a state space; export it with: ", command),
              {}, {Option::kProgram});
}

Format FormatOf(const std::vector<std::string_view>& lines, const std::string& name) {
  // A comment of DRN or of the PRISM language may hold an arrow.
  const auto first = std::ranges::find_if(lines, [](auto line) { return !line.starts_with("//"); });
  const std::string_view line = first == lines.end() ? lines[0] : *first;
  const bool is_named = IsNamedAsTable(name);
  const bool has_arrows = std::ranges::any_of(lines, HasArrow);
  if (is_named || !has_arrows) {
    const std::optional<TableHeader> header = FindHeader(lines);
    if (header && header->known > 1) return Format::kTable;
  }
  if (line.starts_with('@') && !HasArrow(line)) return Format::kDrn;
  if (IsGraphviz(line)) return Format::kDot;
  if (std::ranges::any_of(lines, IsPrismSource)) {
    RefuseSource("PRISM", Cat("prism ", Printable(name), " -exportmodel model.tra,lab,sta"));
  }
  if (HasArrow(line) && !line.starts_with("{\"")) return Format::kPa;
  Fields fields(line);
  if (fields.At('{')) {
    RefuseSource("JANI", Cat("storm --jani ", Printable(name), " --buildfull --build-all-labels",
                             " --buildchoicelab --exportbuild model.drn"));
  }
  if (fields.AtDigit() && line.find("=\"") == std::string_view::npos) {
    const bool is_table = HasSeparator(line) || IsBareMatrix(lines, is_named) ||
                          (is_named && HasSeparator(lines.back()));
    return is_table ? Format::kTable : Format::kPrism;
  }
  const std::string_view word = fields.Word<'('>();
  if (word == "des") return Format::kAut;
  if (IsOneOf(word, {"dtmc", "mdp", "ctmc", "ma"})) return Format::kStorm;
  if (is_named && !has_arrows) return Format::kTable;
  RefuseIfForeignType(word);
  if (IsOneOf(word, {"state", "init", "label", "alphabet", "reward"})) return Format::kPa;
  if (line.find("sparse(") != std::string_view::npos) {
    throw Error(ErrorKind::kUnsupported,
                "this is PRISM's export for Matlab; export the model again in plain form");
  }
  if (is_named ||
      (lines.size() > 1 && (HasSeparator(lines.back()) || HasSubstring(lines.back(), "\t"))))
    return Format::kTable;
  RefuseAndAdvise(
      Option::kFormat, "no model format begins with ", Mention(line),
      "; give a .pa, .tra, .pexp, .drn, .aut, .dot, .umb or .csv file, or name its format");
}

}  // namespace

Format DetectFormat(Input& input) {
  for (std::size_t size = kFirstLook;; size *= 4) {
    const std::string_view head = input.Peek(size);
    if (head.starts_with(kPaHeader)) return Format::kPa;
    const bool is_whole = head.size() < size;
    const std::vector<std::string_view> lines = Statements(head, is_whole);
    if (!lines.empty()) {
      const auto where = [&] {
        const auto before = std::count(head.data(), lines[0].data(), '\n');
        return Location{.line = static_cast<std::size_t>(before) + 1};
      };
      return Locating(where, [&] { return FormatOf(lines, input.name()); });
    }
    if (is_whole) Refuse("the file is empty, or holds only comments; export the model again");
    if (size >= kLongestLine) RefusePastLimit("the length of the opening comments", kLongestLine);
  }
}

}  // namespace epsim::internal
