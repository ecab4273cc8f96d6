#include "meaning.h"

#include <random>

#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "wording.h"

namespace epsim::cli {
namespace {

constexpr std::size_t kLongestFormulaShown = 1000;
constexpr std::size_t kStepsShownAtEachEnd = 5;

std::string NameOrRoot(const Job& job, const std::optional<State>& state) {
  return state ? job.NameOf(*state) : "(root)";
}

std::string ActionPhrase(const std::string& action) {
  return action.empty() ? "unnamed choice" : "choice " + Quoted(action);
}

std::vector<std::string> StatesOf(const Job& job, const Difference& difference) {
  std::vector<std::string> names;
  names.reserve(difference.states.size());
  for (const State state : difference.states) names.push_back(job.NameOf(state));
  return names;
}

std::string DescribeDifference(const Job& job, const Position& end, const Difference& difference) {
  const std::string first = "the first, " + Quoted(NameOrRoot(job, end.first)) + ",";
  const std::string second = "the second, " + Quoted(NameOrRoot(job, end.second)) + ",";
  const std::string& haver = difference.in_first ? first : second;
  const std::string& lacker = difference.in_first ? second : first;
  switch (difference.kind) {
    case Difference::Kind::kLabel:
      return absl::StrFormat("There %s has the label %s, and %s has not.", haver,
                             Quoted(difference.name), lacker);
    case Difference::Kind::kAction:
      return absl::StrFormat("There %s has %s %s, and %s has none.", haver,
                             difference.name.empty() ? "an" : "a", ActionPhrase(difference.name),
                             lacker);
    case Difference::Kind::kMass:
      break;
  }
  return absl::StrFormat(
      "There %s gives %s to {%s} by its %s,\nand %s gives at most %s to states like those.", haver,
      WithDecimal(difference.mass), Listed(StatesOf(job, difference)),
      ActionPhrase(difference.name), lacker, WithDecimal(difference.answered));
}

void ReportPath(Job& job, const Explanation& explanation) {
  std::vector<std::vector<std::string>> rows;
  std::vector<Report::Object> steps;
  const auto add = [&](const std::optional<std::string>& action, const Position& at) {
    const std::string first = NameOrRoot(job, at.first);
    const std::string second = NameOrRoot(job, at.second);
    rows.push_back({action ? "-" + Printable(*action) + "->" : "start", Printable(first), "against",
                    Printable(second)});
    steps.push_back({{"action", action ? Report::Value(*action) : nullptr},
                     {"first", first},
                     {"second", second}});
  };
  add(std::nullopt, explanation.start);
  for (const PathStep& step : explanation.path) add(step.action, step.reached);
  if (rows.size() > 2 * kStepsShownAtEachEnd + 2) {
    rows.erase(rows.begin() + kStepsShownAtEachEnd + 1, rows.end() - kStepsShownAtEachEnd);
    rows[kStepsShownAtEachEnd] = {"..."};
  }

  Report& report = job.report();
  const std::vector<PathStep>& path = explanation.path;
  const Difference& difference = explanation.difference;
  report.Say(path.empty() ? "They part at once:"
                          : "They part after " + Counted(path.size(), "step") + ":");
  report.SayAll(Tabulated(rows));
  report.Say(
      DescribeDifference(job, path.empty() ? explanation.start : path.back().reached, difference));
  report.SetObjects("path", steps);
  constexpr std::array kKinds = {"label", "action", "mass"};
  report.SetObject("difference",
                   {{"kind", std::string(kKinds.at(static_cast<std::size_t>(difference.kind)))},
                    {"in", std::string(difference.in_first ? "first" : "second")},
                    {"name", difference.name},
                    {"states", StatesOf(job, difference)},
                    {"mass", difference.mass},
                    {"answered", difference.answered}});
}

std::string UnusedTemporaryPath() {
  std::random_device random;
  std::error_code absent;
  return std::filesystem::temp_directory_path(absent) /
         absl::StrFormat("epsim-formula-%08x.txt", random());
}

void ReportFormula(Job& job, const Explanation& explanation) {
  Report& report = job.report();
  const std::string text = explanation.formula.ToString();
  const std::string holder = explanation.holds_in_first ? "first" : "second";
  if (job.arguments().json) report.Set("formula", text);
  report.Set("formula_holds_in", holder);
  report.Set("formula_epsilon", explanation.epsilon);
  report.Say(absl::StrFormat(
      "This formula holds in the %s, and fails in the other even with tolerance %s%s:", holder,
      explanation.epsilon.ToString(), explanation.start.first ? "" : " (eval --root)"));
  Arguments::Text path = job.arguments().formula_file;
  if (!path && !job.arguments().json && text.size() > kLongestFormulaShown)
    path = UnusedTemporaryPath();
  if (!path) {
    for (const auto line : absl::StrSplit(text, '\n')) report.Say("  " + std::string(line));
    return;
  }
  WriteFile(*path, [&](std::ostream& out) { out << text << '\n'; });
  report.Say(absl::StrFormat("  %s, %d deep, written to %s",
                             Counted(explanation.formula.size(), "part"),
                             explanation.formula.depth(), Printable(*path)));
}

}  // namespace

std::string DescribeRelation(const Arguments& arguments) {
  std::string text = arguments.relation == "two-way" ? "two-way simulation" : arguments.relation;
  if (arguments.discount) text += ", discount " + Printable(*arguments.discount);
  if (arguments.depth) text += absl::StrFormat(", depth %d", *arguments.depth);
  return text;
}

void ReportExplanation(Job& job, const Explanation& explanation) {
  ReportPath(job, explanation);
  ReportFormula(job, explanation);
}

void ReportHorizon(Job& job, const Model& left, const Model& right, const Rational& distance) {
  const Arguments& arguments = job.arguments();
  const bool applies =
      arguments.relation == "bisimulation" && !arguments.discount && arguments.missing == "fail";
  const std::optional<Rational> bound =
      applies ? ReachabilityBound(left, right, distance, *arguments.horizon) : std::nullopt;
  Report& report = job.report();
  report.Set("horizon", *arguments.horizon);
  report.Set("horizon_bound", bound ? Report::Value(*bound) : nullptr);
  if (!bound) {
    report.Say(
        "No bound on probabilities follows: that takes full distributions and undiscounted "
        "bisimulation.");
    return;
  }
  if (distance == 0) {
    report.Say(
        "At distance 0 the greatest, and the least, probability of reaching an observed label\n"
        "is the same within any number of steps, and for unbounded reachability too.");
    return;
  }
  // The exact power can fill a screen. The decimal is rounded up, so that it is still a bound.
  constexpr std::size_t kLongestShown = 30;
  const std::string shown =
      bound->ToString().size() <= kLongestShown
          ? WithDecimal(*bound)
          : absl::StrFormat("%.6g", std::min(1.0, bound->ToDouble() * (1 + 6e-6)));
  report.Say(absl::StrFormat(
      "The greatest, or least, probability of reaching an observed label within %s\n"
      "differs by at most %s. Nothing follows for unbounded reachability.",
      Counted(*arguments.horizon, "step"), shown));
}

}  // namespace epsim::cli
