#include "path.h"

#include "absl/strings/str_format.h"
#include "places.h"

namespace epsim::cli {
namespace {

constexpr std::size_t kStepsShownAtEachEnd = 5;

void SaySteps(Report& report, const PlaceNamer& namer, const Explanation& explanation) {
  const std::vector<PathStep>& path = explanation.path;
  report.Say(path.empty() ? "They part at once:"
                          : "They part after " + Counted(path.size(), "step") + ":");
  std::vector<std::vector<std::string>> rows;
  Position shown;
  const auto add = [&](const std::string& move, const Position& at) {
    rows.push_back(
        {move, namer.Of(at.first, shown.first), "against", namer.Of(at.second, shown.second)});
    shown = at;
  };
  add("start", explanation.start);
  const bool folds = path.size() > 2 * kStepsShownAtEachEnd + 1;
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (folds && i == kStepsShownAtEachEnd) {
      i = path.size() - kStepsShownAtEachEnd;
      add(Counted(i - kStepsShownAtEachEnd, "step"), path[i - 1].reached);
    }
    add("-" + Printable(path[i].action) + "->", path[i].reached);
  }
  report.SayAll(Tabulated(rows));
}

void SayMixture(Report& report, const Difference& difference) {
  if (difference.mixture.empty()) return;
  std::string parts;
  for (const WeightedChoice& part : difference.mixture) {
    parts += absl::StrFormat("%s%s of choice %d", parts.empty() ? "" : ", ", Brief(part.weight),
                             part.index);
  }
  report.Say("That is by its best mixture: " + parts + ".");
  report.Say("Every other mixture falls as far short, on these states or on others.");
}

void SayMasses(Report& report, const PlaceNamer& namer, const Explanation& explanation) {
  const Position& end =
      explanation.path.empty() ? explanation.start : explanation.path.back().reached;
  const Difference& difference = explanation.difference;
  const bool in_first = difference.in_first;
  report.Say(absl::StrFormat("There the %s gives %s to {%s} by its %s.",
                             in_first ? "first" : "second", WithDecimal(difference.mass),
                             namer.Of(difference.states, in_first ? end.first : end.second),
                             ActionPhrase(difference.name)));
  const char* const other = in_first ? "second" : "first";
  if (!explanation.distance) {
    report.Say(absl::StrFormat("The %s gives %s %s to states that can be related to those.", other,
                               difference.mixture.empty() ? "at most" : "only",
                               WithDecimal(difference.answered)));
  } else if (*explanation.distance == 1) {
    report.Say(absl::StrFormat("The %s gives nothing to states with the same labels.", other));
  } else if (difference.answering.empty()) {
    report.Say(absl::StrFormat("The %s gives nothing to states within %s of those.", other,
                               Brief(*explanation.distance)));
  } else {
    report.Say(absl::StrFormat("The %s gives only %s to states within %s of those: {%s}.", other,
                               WithDecimal(difference.answered), Brief(*explanation.distance),
                               namer.Of(difference.answering, in_first ? end.second : end.first)));
  }
}

void SetPathFields(Job& job, const Explanation& explanation) {
  std::vector<Report::Object> steps;
  const auto add = [&](const Report::Value& action, const Position& at, const ChoicePair& choices) {
    steps.push_back({{"action", action},
                     {"first", NameOrRoot(job, at.first)},
                     {"second", NameOrRoot(job, at.second)},
                     {"first_choice", IndexOrNull(choices.first)},
                     {"second_choice", IndexOrNull(choices.second)}});
  };
  add(nullptr, explanation.start, {});
  for (const PathStep& step : explanation.path) add(step.action, step.reached, step.choices);
  job.report().SetObjects("path", steps);
  const Difference& difference = explanation.difference;
  job.report().SetObject(
      "difference",
      {{"kind", std::string(kDifferenceWords.at(static_cast<std::size_t>(difference.kind)))},
       {"in", std::string(difference.in_first ? "first" : "second")},
       {"name", difference.name},
       {"states", NamesOf(job, difference.states)},
       {"mass", difference.mass},
       {"answered", difference.answered},
       {"answering", NamesOf(job, difference.answering)},
       {"first_choice", IndexOrNull(difference.choices.first)},
       {"second_choice", IndexOrNull(difference.choices.second)}});
  std::vector<Report::Object> parts;
  parts.reserve(difference.mixture.size());
  for (const WeightedChoice& part : difference.mixture)
    parts.push_back({{"choice", std::uint64_t{part.index}}, {"weight", part.weight}});
  job.report().SetObjects("mixture", parts);
}

}  // namespace

void ReportPath(Job& job, const Explanation& explanation) {
  if (job.arguments().json) return SetPathFields(job, explanation);
  const PlaceNamer namer(job);
  const Difference& difference = explanation.difference;
  SaySteps(job.report(), namer, explanation);
  if (difference.kind == Difference::Kind::kMass) {
    SayMasses(job.report(), namer, explanation);
    SayMixture(job.report(), difference);
  } else {
    job.report().Say("There " + LackPhrase(difference.kind, difference.name, difference.in_first) +
                     ".");
  }
}

}  // namespace epsim::cli
