#include "meaning.h"

#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "path.h"
#include "wording.h"

namespace epsim::cli {
namespace {

constexpr std::size_t kLongestFormulaShown = 1000;

bool FitsTerminal(const std::string& formula) {
  std::size_t digits = 0;
  for (const char c : formula) {
    digits = absl::ascii_isdigit(static_cast<unsigned char>(c)) || c == '/' ? digits + 1 : 0;
    if (digits > kLongestFractionShown) return false;
  }
  return formula.size() <= kLongestFormulaShown;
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
  if (job.arguments().json) report.SetText("formula", text);
  report.Set("formula_holds_in", holder);
  report.Set("formula_epsilon", explanation.epsilon);
  report.Say(absl::StrFormat(
      "This formula holds in the %s, and fails in the other even with tolerance %s%s:", holder,
      Brief(explanation.epsilon), explanation.start.first ? "" : " (eval --root)"));
  Arguments::Text path = job.arguments().formula_file;
  if (!path && !job.arguments().json && !FitsTerminal(text)) path = UnusedTemporaryPath();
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
  if (arguments.combined) text += ", combined";
  if (arguments.discount) text += ", discount " + Printable(*arguments.discount);
  if (arguments.depth) text += absl::StrFormat(", depth %d", *arguments.depth);
  if (arguments.gamma) text += ", gamma " + Printable(*arguments.gamma);
  return AsksForKantorovich(arguments) ? "Kantorovich, " + text : text;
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
  report.Set("horizon_bound", bound);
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
          : Decimal(std::min<Rational>(1, *bound * Rational(1'000'006, 1'000'000)));
  report.Say(absl::StrFormat(
      "The greatest, or least, probability of reaching an observed label within %s\n"
      "differs by at most %s. Nothing follows for unbounded reachability.",
      Counted(*arguments.horizon, "step"), shown));
}

}  // namespace epsim::cli
