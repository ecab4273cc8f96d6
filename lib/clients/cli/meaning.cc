#include "meaning.h"

#include <random>

#include "absl/strings/str_format.h"

namespace epsim::clients::cli {
namespace {

void SetPathFields(Job& job, const Explanation& explanation) {
  std::vector<Fields> steps;
  const auto add = [&](const FieldValue& action, const Position& at, const ChoicePair& choices) {
    steps.push_back({{"action", action},
                     {"first", NameOf(job.models(), at.first)},
                     {"second", NameOf(job.models(), at.second)},
                     {"first_choice", IndexOrNull(choices.first)},
                     {"second_choice", IndexOrNull(choices.second)}});
  };
  add(nullptr, explanation.start, {});
  for (const PathStep& step : explanation.path)
    add(step.is_delay ? nullptr : FieldValue(step.action), step.reached, step.choices);
  job.report().SetObjects("path", steps);
  const Difference& difference = explanation.difference;
  Fields fields = {{"kind", Word(difference.kind)},
                   {"in", SideWord(difference.in_first)},
                   {"name", difference.name},
                   {"states", NamesOf(job.models(), difference.states)},
                   {"mass", difference.mass},
                   {"answered", difference.answered},
                   {"answering", NamesOf(job.models(), difference.answering)},
                   {"first_choice", IndexOrNull(difference.choices.first)},
                   {"second_choice", IndexOrNull(difference.choices.second)}};
  if (difference.kind == Difference::Kind::kRate)
    fields.insert(fields.end(), {{"exit_rate", difference.exit_rate},
                                 {"answering_exit_rate", difference.answering_exit_rate}});
  job.report().SetObject("difference", fields);
  std::vector<Fields> parts;
  parts.reserve(difference.mixture.size());
  for (const WeightedChoice& part : difference.mixture)
    parts.push_back({{"choice", std::uint64_t{part.index}}, {"weight", part.weight}});
  job.report().SetObjects("mixture", parts);
}

std::string UnusedTemporaryPath() {
  std::random_device random;
  std::error_code absent;
  return std::filesystem::temp_directory_path(absent) /
         absl::StrFormat("epsim-formula-%08x.txt", random());
}

}  // namespace

void ReportExplanation(Job& job, const Explanation& explanation) {
  Report& report = job.report();
  const Formula& formula = explanation.formula;
  Arguments::Text path = job.arguments().formula_file;
  if (job.arguments().json) {
    SetPathFields(job, explanation);
    report.SetText("formula", formula.ToString());
    report.Set("formula_holds_in", SideWord(explanation.holds_in_first));
    report.Set("formula_epsilon", explanation.epsilon);
  } else {
    SayPath(report, PlaceNamer(job.models()), explanation);
    if (!path && !FitsScreen(formula)) path = UnusedTemporaryPath();
  }
  if (path) WriteFile(*path, [&](std::ostream& out) { out << formula.ToString() << '\n'; });
  if (job.arguments().json) return;
  SayFormula(report, explanation, "eval --root", path ? "written to " + Printable(*path) : "");
  if (AsksForWeak(job.arguments()) && job.arguments().relation != "bisimulation") {
    report.Say(
        "Here a step does not count mass after which nothing more can be seen; eval counts it.");
  }
}

void ReportTime(Job& job, const Model& left, const Model& right, const Rational& distance) {
  const Arguments& arguments = job.arguments();
  const Rational time = NumberOf("--time", arguments.time.value_or(""));
  const std::optional<Rational> bound =
      arguments.discount ? std::nullopt : TimeBound(left, right, distance, time);
  Report& report = job.report();
  report.Set("time_bound", bound);
  report.Set("max_exit_rate", std::max(left.MaxExitRate(), right.MaxExitRate()));
  if (!bound) {
    return report.Say(
        "No bound in time follows: both models, and any that was shrunk, must be CTMCs, with no "
        "discount.\nFor automata, --horizon counts jumps and choices, and --metric kantorovich "
        "bounds timed properties.");
  }
  const std::string claim =
      arguments.relation == "bisimulation" ? "The probability of any property of the observed "
                                             "labels up to time %s\ndiffers by at most %s."
      : arguments.relation == "simulation"
          ? "The first's probability of reaching an observed label by time %s\nexceeds the "
            "second's by at most %s."
          : "The probability of reaching an observed label by time %s\ndiffers by at most %s.";
  report.Say(Formatted(claim, Decimal(time, 9), DecimalBound(*bound, 6, /*is_upper=*/true)));
  if (*bound < Rational(1, 2) || distance == 1) return;
  report.Say(std::string(*bound > Rational(99, 100) ? "That says nothing." : "That says little.") +
             (arguments.uniformize
                  ? " A shorter time, or --metric kantorovich, may give a closer bound."
                  : " If a slow state gives the distance and a fast one the exit rate, "
                    "--uniformize gives\na closer bound."));
}

void SayOfHiddenChoices(Job& job, const Statistics& statistics) {
  if (statistics.hidden_decisions == 0) return;
  job.report().Say(
      "A hidden choice remains, and may be the cause: it needs a hidden answer, and whether two "
      "such\nchoices are one rests on equal numbers.");
}

void ReportHorizon(Job& job, const Model& left, const Model& right, const Rational& distance) {
  const Arguments& arguments = job.arguments();
  const bool applies =
      arguments.relation == "bisimulation" && !arguments.discount && arguments.missing == "fail";
  // With hidden steps, drawing the first labels counts among the steps.
  const bool is_weak = AsksForWeak(arguments);
  const std::optional<Rational> bound =
      applies ? ReachabilityBound(is_weak ? Model() : left, is_weak ? Model() : right, distance,
                                  *arguments.horizon)
              : std::nullopt;
  Report& report = job.report();
  report.Set("horizon_bound", bound);
  if (!bound) {
    report.Say(
        "No bound on probabilities follows: that takes full distributions and undiscounted "
        "bisimulation.");
    return;
  }
  if (distance == 0 && is_weak) return;
  if (distance == 0) {
    report.Say(
        "At distance 0 the greatest, and the least, probability of reaching an observed label\n"
        "is the same within any number of steps, and for unbounded reachability too.");
    return;
  }
  // The exact power can fill a screen.
  constexpr std::size_t kLongestShown = 30;
  const std::string shown = bound->ToString().size() <= kLongestShown
                                ? WithDecimal(*bound)
                                : DecimalBound(*bound, 6, /*is_upper=*/true);
  report.Say(absl::StrFormat(
      "The greatest, or least, probability of reaching an observed label within %s\n"
      "differs by at most %s.%s",
      Counted(*arguments.horizon, is_weak                             ? "reduced step"
                                  : arguments.uniformize              ? "uniformized jump"
                                  : left.HasDelays() && left.IsCtmc() ? "jump"
                                                                      : "step"),
      shown, is_weak ? "" : " Nothing follows for unbounded reachability."));
}

}  // namespace epsim::clients::cli
