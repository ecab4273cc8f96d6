// The way to where two sides part, and the formula that tells them apart.
#include <sstream>

#include "report/answers.h"
#include "report/places.h"
#include "report/wording.h"
#include "report/words.h"

namespace epsim::clients {
namespace {

constexpr std::size_t kStepsShownAtEachEnd = 5;
constexpr std::size_t kLongestFormulaShown = 1000;

void SaySteps(Page& page, const PlaceNamer& namer, const Explanation& explanation) {
  const std::vector<PathStep>& path = explanation.path;
  page.Say(path.empty() ? "They part at once:"
                        : "They part after " + Counted(path.size(), "step") + ":");
  std::vector<Row> rows;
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
    add(path[i].is_delay ? "=>" : "-" + Printable(path[i].action) + "->", path[i].reached);
  }
  page.Tabulate(rows);
}

void SayMixture(Page& page, const Difference& difference) {
  if (difference.mixture.empty()) return;
  std::string parts;
  for (const WeightedChoice& part : difference.mixture) {
    parts +=
        Formatted("%s%s of choice %d", parts.empty() ? "" : ", ", Brief(part.weight), part.index);
  }
  page.Say("That is by its best mixture: " + parts + ".");
  page.Say("Every other mixture falls as far short, on these states or on others.");
}

std::string MassText(Models models, const StateOrRoot& state, std::optional<std::size_t> index,
                     const Rational& mass) {
  const bool is_known = state && index && state->id < ModelOn(models, state->side).state_count() &&
                        *index < ModelOn(models, state->side).ChoiceCount(state->id);
  const std::uint64_t samples =
      is_known ? ModelOn(models, state->side).ChoiceAt(state->id, *index).samples() : 0;
  return samples == 0 || (mass * samples).denominator().words != std::vector<std::uint64_t>{1}
             ? WithDecimal(mass)
             : OutOf(mass, samples);
}

void SayMasses(Page& page, const PlaceNamer& namer, const Explanation& explanation) {
  const Models models = namer.models();
  const Position& end =
      explanation.path.empty() ? explanation.start : explanation.path.back().reached;
  const Difference& difference = explanation.difference;
  const bool in_first = difference.in_first;
  const auto text_on = [&](bool is_first, const Rational& mass) {
    return is_first ? MassText(models, end.first, difference.choices.first, mass)
                    : MassText(models, end.second, difference.choices.second, mass);
  };
  const std::string answered = text_on(!in_first, difference.answered);
  page.Say(Formatted("There the %s gives %s to {%s} by its %s.", SideWord(in_first),
                     text_on(in_first, difference.mass),
                     namer.Of(difference.states, in_first ? end.first : end.second),
                     ActionPhrase(difference.name)));
  const std::string other = SideWord(!in_first);
  if (!explanation.distance) {
    page.Say(Formatted("The %s gives %s %s to states that can be related to those.", other,
                       difference.mixture.empty() ? "at most" : "only", answered));
  } else if (*explanation.distance == 1) {
    page.Say(Formatted("The %s gives nothing to states with the same labels.", other));
  } else if (difference.answering.empty()) {
    page.Say(Formatted("The %s gives nothing to states within %s of those.", other,
                       Brief(*explanation.distance)));
  } else {
    page.Say(Formatted("The %s gives only %s to states within %s of those: {%s}.", other, answered,
                       Brief(*explanation.distance),
                       namer.Of(difference.answering, in_first ? end.second : end.first)));
  }
}

// The masses are shares of the faster delay's jumps, or of the asking one's.
void SayRates(Page& page, const PlaceNamer& namer, const Explanation& explanation) {
  const Position& end =
      explanation.path.empty() ? explanation.start : explanation.path.back().reached;
  const Difference& difference = explanation.difference;
  const bool in_first = difference.in_first;
  const Rational& own = difference.exit_rate;
  const Rational& theirs = difference.answering_exit_rate;
  page.Say(Formatted("There the %s jumps to {%s} at the rate %s, of %s in all.", SideWord(in_first),
                     namer.Of(difference.states, in_first ? end.first : end.second),
                     WithDecimal(difference.mass * own), Brief(own)));
  const std::string like = !explanation.distance ? "that can be related to those"
                           : *explanation.distance == 1
                               ? "with the same labels"
                               : "within " + Brief(*explanation.distance) + " of those";
  const std::string names = namer.Of(difference.answering, in_first ? end.second : end.first);
  page.Say(Formatted("The %s jumps to states %s at the rate %s, of %s in all%s.",
                     SideWord(!in_first), like,
                     WithDecimal(difference.answered * std::max(own, theirs)), Brief(theirs),
                     names.empty() ? "" : ": {" + names + "}"));
}

}  // namespace

void SayPath(Page& page, const PlaceNamer& namer, const Explanation& explanation) {
  const Difference& difference = explanation.difference;
  SaySteps(page, namer, explanation);
  if (difference.kind == Difference::Kind::kMass) {
    SayMasses(page, namer, explanation);
    SayMixture(page, difference);
  } else if (difference.answering_exit_rate != 0) {
    SayRates(page, namer, explanation);
  } else {
    page.Say("There " + LackPhrase(difference.kind, difference.name, difference.in_first) + ".");
  }
}

bool FitsScreen(const Formula& formula) {
  if (formula.size() > kLongestFormulaShown) return false;
  const std::string text = formula.ToString();
  std::size_t digits = 0;
  for (const char c : text) {
    digits = (c >= '0' && c <= '9') || c == '/' ? digits + 1 : 0;
    if (digits > kLongestFractionShown) return false;
  }
  return text.size() <= kLongestFormulaShown;
}

void SayFormula(Page& page, const Explanation& explanation, const std::string& root_hint,
                const std::string& elsewhere) {
  const Formula& formula = explanation.formula;
  page.Say(
      Formatted("This formula holds in the %s, and fails in the other even with tolerance %s%s:",
                SideWord(explanation.holds_in_first), Brief(explanation.epsilon),
                explanation.start.first ? "" : " (" + root_hint + ")"));
  if (!elsewhere.empty()) {
    return page.Say(Formatted("  %s, %d deep, %s", Counted(formula.size(), "part"), formula.depth(),
                              elsewhere));
  }
  std::istringstream text(formula.ToString());
  for (std::string line; std::getline(text, line);) page.Say("  " + line);
}

}  // namespace epsim::clients
