#include "settings.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "commands.h"
#include "report/wording.h"

namespace epsim::clients::cli {
namespace {

std::size_t BytesOf(const std::string& text) {
  const std::size_t unit_start = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit = absl::AsciiStrToUpper(text.substr(unit_start));
  if (unit.size() == 3 && unit.ends_with("IB")) unit.resize(1);
  if (unit.size() == 2 && unit.ends_with('B')) unit.resize(1);
  const std::size_t power = unit.empty() ? 0 : std::string_view("BKMGT").find(unit);
  if (unit_start == 0 || unit.size() > 1 || power == std::string_view::npos) {
    RefuseUsage("--memory takes a size such as 512M or 4G, not " + Quoted(text));
  }
  const double bytes = NumberOf("--memory", text.substr(0, unit_start)).ToDouble();
  return static_cast<std::size_t>(
      std::min(std::ldexp(bytes, 10 * static_cast<int>(power)), 0x1p62));
}

using NameLister = std::vector<std::string> (Model::*)() const;

std::set<std::string> NamesIn(std::span<const Model> models, NameLister names_of) {
  std::set<std::string> names;
  for (const Model& model : models) {
    for (const std::string& name : (model.*names_of)()) names.insert(name);
  }
  return names;
}

std::vector<std::string> SplitNames(const Arguments::Texts& lists,
                                    const std::set<std::string>& known) {
  std::vector<std::string> names;
  for (const std::string& list : lists) {
    if (known.contains(list)) {
      names.push_back(list);
      continue;
    }
    for (const auto name : absl::StrSplit(list, ',', absl::SkipEmpty())) names.emplace_back(name);
  }
  return names;
}

std::map<std::string, std::string> RenamingOf(const Arguments::Texts& texts,
                                              const std::set<std::string>& actions) {
  std::map<std::string, std::string> renaming;
  for (const std::string& text : texts) {
    std::size_t sign = text.find('=');
    if (sign == std::string::npos) RefuseUsage("--rename takes OLD=NEW, not " + Quoted(text));
    for (std::size_t at = sign; at != std::string::npos; at = text.find('=', at + 1)) {
      if (actions.contains(text.substr(0, at))) sign = at;
    }
    const auto entry = renaming.emplace(text.substr(0, sign), text.substr(sign + 1)).first;
    if (entry->second != text.substr(sign + 1)) {
      RefuseUsage("--rename gives " + Quoted(entry->first) + " two new names");
    }
  }
  return renaming;
}

// A name may hold commas.
std::map<std::string, std::string> ColumnsOf(const std::string& list) {
  std::map<std::string, std::string> columns;
  std::string* last = nullptr;
  for (const std::string& part :
       std::vector<std::string>(absl::StrSplit(list, ',', absl::SkipEmpty()))) {
    if (const std::size_t sign = part.find('='); sign != std::string::npos) {
      last = &(columns[absl::AsciiStrToLower(absl::StripAsciiWhitespace(part.substr(0, sign)))] =
                   part.substr(sign + 1));
    } else if (last != nullptr) {
      *last += "," + part;
    } else {
      RefuseUsage("--columns takes a list such as run=case,state=activity, not " + Quoted(list));
    }
  }
  return columns;
}

Discount DiscountOf(const std::string& text, std::optional<std::uint64_t> depth) {
  const std::string rate = text.substr(text.find(':') + 1);
  if (text.starts_with("linear:"))
    return Discount::Linear(WholeNumberOf("--discount", rate), depth);
  if (text.starts_with("exponential:"))
    return Discount::Exponential(NumberOf("--discount", rate), depth);
  RefuseUsage("--discount takes linear:N or exponential:C, not " + Quoted(text));
}

// With whether it is a share, as "10%" is.
std::pair<Rational, bool> NumberOrShare(const std::string& option, std::string text) {
  if (!text.ends_with('%')) return {NumberOf(option, text), false};
  text.pop_back();
  return {NumberOf(option, text) / 100, true};
}

}  // namespace

void RefuseUsage(const std::string& cause) { throw Error(ErrorKind::kInvalidArgument, cause); }

Rational NumberOf(std::string_view option, const std::string& text) {
  try {
    return Rational::Parse(text);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kOutOfMemory) throw;
    RefuseUsage(std::string(option) + ": " + error.cause());
  }
}

std::uint64_t WholeNumberOf(std::string_view option, std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) {
    RefuseUsage(std::string(option) + ": " + Quoted(text) + " is not a whole number");
  }
  return value;
}

std::size_t PositionOf(std::string_view option, std::string_view word,
                       std::span<const char* const> words) {
  const auto found = std::ranges::find(words, word);
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  RefuseUsage(std::string(option) + " does not know " + Quoted(word) + "; choose from " +
              Listed({words.begin(), words.end()}));
}

Limits LimitsOf(const Arguments& arguments) {
  Limits limits = {.threads = arguments.threads};
  if (arguments.memory) limits.memory = BytesOf(*arguments.memory);
  return limits;
}

std::optional<std::chrono::duration<double>> TimeoutOf(const Arguments& arguments) {
  if (!arguments.timeout) return std::nullopt;
  const Rational seconds = NumberOf("--timeout", *arguments.timeout);
  if (seconds < 0) RefuseUsage("--timeout must not be negative");
  return std::chrono::duration<double>(seconds.ToDouble());
}

Certificate::Reading ReadingOf(const Arguments& arguments) {
  Certificate::Reading reading = {{"numbers", arguments.numbers.value_or("simplest")}};
  if (arguments.format) {
    const std::string format = *arguments.format == "tra" ? "prism" : *arguments.format;
    reading["first_format"] = format;
    if (arguments.models.size() > 1) reading["second_format"] = format;
  }
  if (arguments.deadlocks) reading["deadlocks"] = *arguments.deadlocks;
  if (arguments.subdistributions) reading["subdistributions"] = "yes";
  if (arguments.normalize) reading["normalize"] = "yes";
  if (arguments.ctmc) reading["ctmc"] = "yes";
  if (!arguments.columns.empty()) reading["columns"] = absl::StrJoin(arguments.columns, ",");
  if (arguments.complete || arguments.confidence) reading["complete"] = "yes";
  if (arguments.reward_tolerance) reading["reward_tolerance"] = *arguments.reward_tolerance;
  for (const bool is_first : {true, false}) {
    Arguments::Texts lists = arguments.constants;
    const Arguments::Texts& own = is_first ? arguments.first_constants : arguments.second_constants;
    lists.insert(lists.end(), own.begin(), own.end());
    if (!is_first && arguments.models.size() < 2 && !own.empty())
      RefuseUsage("--const-second needs a second model");
    if (!lists.empty() && (is_first || arguments.models.size() > 1))
      reading[SideWord(is_first) + "_constants"] = absl::StrJoin(lists, ",");
  }
  for (const std::string& definition : arguments.definitions) {
    if (definition.find('=') == std::string::npos || definition.starts_with('=') ||
        definition.find(';') != std::string::npos)
      RefuseUsage("--define takes one LABEL=EXPRESSION, not " + Quoted(definition));
  }
  if (!arguments.definitions.empty())
    reading["definitions"] = absl::StrJoin(arguments.definitions, ";");
  return reading;
}

ReadOptions ReadOptionsOf(const Certificate::Reading& reading, bool is_first_model,
                          Certificate::Reading* in_force) {
  constexpr std::array kNoOrYes = {"no", "yes"};
  const auto position = [&](const std::string& key, std::string_view option, const auto& words) {
    const auto found = reading.find(key);
    const std::size_t at = found == reading.end() ? 0 : PositionOf(option, found->second, words);
    if (in_force != nullptr) (*in_force)[key] = words.at(at);
    return at;
  };
  const auto columns = reading.find("columns");
  if (columns != reading.end() && in_force != nullptr) in_force->insert(*columns);
  const std::string format_key = is_first_model ? "first_format" : "second_format";
  return {
      .format = static_cast<Format>(position(format_key, "--format", kWords<Format>)),
      .numbers = static_cast<NumberRule>(position("numbers", "--numbers", kWords<NumberRule>)),
      .deadlocks = static_cast<Deadlocks>(position("deadlocks", "--deadlocks", kWords<Deadlocks>)),
      .subdistributions = position("subdistributions", "subdistributions", kNoOrYes) == 1,
      .normalize = position("normalize", "normalize", kNoOrYes) == 1,
      .columns = ColumnsOf(columns == reading.end() ? "" : columns->second),
      .ctmc = reading.contains("ctmc") && position("ctmc", "ctmc", kNoOrYes) == 1};
}

ProgramOptions ProgramOptionsOf(const Certificate::Reading& reading, bool is_first_model,
                                Certificate::Reading* in_force) {
  const auto text_of = [&](const std::string& key) {
    const auto found = reading.find(key);
    if (found == reading.end()) return std::string();
    if (in_force != nullptr) in_force->insert(*found);
    return found->second;
  };
  ProgramOptions options = {text_of(SideWord(is_first_model) + "_constants"),
                            absl::StrSplit(text_of("definitions"), ';', absl::SkipEmpty())};
  // pip puts the program beside its Python, and ./dev beside its virtual environment.
  std::error_code unknown;
  const std::filesystem::path folder =
      std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
  for (const char* const name : {"venv/bin/python", "python"}) {
    if (folder.is_absolute() && std::filesystem::is_regular_file(folder / name, unknown))
      options.python = folder / name;
  }
  return options;
}

std::optional<ReachWidth> WidthOf(const Arguments& arguments) {
  if (!arguments.within) return std::nullopt;
  const auto [value, relative] = NumberOrShare("--within", *arguments.within);
  // Two values can be equal, but bounds have some width.
  if (value < 0 || (value == 0 && arguments.command != Diff)) {
    RefuseUsage("--within takes a positive width, such as 0.01 or 10%, not " +
                Quoted(*arguments.within));
  }
  return ReachWidth{value, relative};
}

Observation ObservationOf(const Arguments& arguments, std::span<const Model> models) {
  Observation observation = {
      .rewards = SplitNames(arguments.rewards, NamesIn(models, &Model::RewardNames)),
      .rename = RenamingOf(arguments.rename, NamesIn(models, &Model::ActionNames)),
      .ignore_actions = arguments.ignore_actions,
      .missing = EnumOf<MissingAction>("--missing", arguments.missing),
      .weak = AsksForWeak(arguments),
      .hide = SplitNames(arguments.hide, NamesIn(models, &Model::ActionNames)),
      .uniformize = arguments.uniformize};
  if (arguments.no_labels || !arguments.labels.empty()) {
    observation.labels = SplitNames(arguments.labels, NamesIn(models, &Model::LabelNames));
  }
  return observation;
}

Question QuestionOf(const Arguments& arguments) {
  return {.relation = EnumOf<Relation>("--relation", arguments.relation),
          .discount =
              arguments.discount ? DiscountOf(*arguments.discount, arguments.depth) : Discount(),
          .combined = arguments.combined};
}

Method MethodOf(const Arguments& arguments) {
  Method method = {EnumOf<Algorithm>("--algorithm", arguments.algorithm)};
  if (arguments.steps) method.steps = *arguments.steps;
  if (!arguments.delta || AsksForKantorovich(arguments)) return method;
  if (arguments.delta->ends_with('%'))
    RefuseUsage("--delta as a percentage needs --metric kantorovich");
  method.delta = NumberOf("--delta", *arguments.delta);
  return method;
}

bool AsksForWeak(const Arguments& arguments) { return arguments.weak || !arguments.hide.empty(); }

void RequireFitForWeak(const Arguments& a) {
  const bool observes = a.no_labels || a.ignore_actions || !a.labels.empty() || !a.rename.empty() ||
                        !a.rewards.empty() || a.missing != "fail";
  // convert runs as info with an output, and info itself has none of these options.
  if (a.command == Info && observes && !AsksForWeak(a))
    RefuseUsage(
        "convert keeps the whole model; what is observed matters only with --weak or --uniformize");
  const bool shrinks = a.command == MinimizeModel;
  for (const auto& [name, is_given] :
       {std::pair("--rewards", !a.rewards.empty()),
        {"--missing zero", a.missing == "zero"},
        {"--discount", a.discount.has_value()},
        {"an a-priori --relation", a.relation.starts_with("apriori")},
        {"minimize --epsilon", shrinks && NumberOf("--epsilon", a.epsilon) != 0},
        {"minimize --within", shrinks && a.within},
        {"minimize --combined", shrinks && a.combined}}) {
    if (is_given && AsksForWeak(a))
      RefuseUsage(std::string(a.weak ? "--weak" : "--hide, which implies --weak,") +
                  " cannot go with " + name);
  }
}

bool AsksForKantorovich(const Arguments& arguments) {
  constexpr std::array kMetricWords = {"epsilon", "kantorovich"};
  return PositionOf("--metric", arguments.metric, kMetricWords) == 1;
}

KantorovichOptions KantorovichOptionsOf(const Arguments& arguments) {
  KantorovichOptions options = {.relation = QuestionOf(arguments).relation,
                                .tuning = arguments.tuning};
  if (arguments.gamma) options.gamma = NumberOf("--gamma", *arguments.gamma);
  if (!arguments.delta) return options;
  std::tie(options.delta, options.relative) = NumberOrShare("--delta", *arguments.delta);
  return options;
}

}  // namespace epsim::clients::cli
