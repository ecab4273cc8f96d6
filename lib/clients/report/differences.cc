#include "report/differences.h"

#include <algorithm>
#include <cmath>

#include "epsim/namesakes.h"
#include "report/wording.h"

namespace epsim::clients {
namespace {

constexpr std::size_t kMostTargetsShown = 6;

Rational Apart(const MatchedTargets& targets) {
  const auto [first, second] = NumbersOf(targets);
  return std::max(first - second, second - first);
}

// A short decimal is easier to set against another than a fraction is.
std::string Probability(const Rational& value, std::uint64_t samples) {
  if (samples != 0) return OutOf(value, samples);
  const std::string decimal = Decimal(value);
  return Rational::Parse(decimal) == value ? decimal : WithDecimal(value);
}

std::string PlaceText(const PlaceNamer& namer, const Position& at) {
  const std::string first = namer.Of(at.first);
  const std::string second = namer.Of(at.second);
  // Namesakes differ only in their numbers.
  const auto variables = [](const std::string& text) {
    return text.substr(std::min(text.find(" ("), text.size()));
  };
  const bool are_namesakes =
      namer.has_variables() && !variables(first).empty() && variables(first) == variables(second);
  return first == second || are_namesakes ? second : first + " against " + second;
}

std::string StepText(const Mismatch& mismatch) {
  if (IsLack(mismatch))
    return ": " + LackPhrase(mismatch.kind, mismatch.name, mismatch.in_first) + ";";
  const std::string choice = mismatch.name.empty() ? "" : ", " + ActionPhrase(mismatch.name);
  if (mismatch.kind == Difference::Kind::kRate)
    return ", rates: gap " + WithDecimal(mismatch.gap) + ",";
  if (mismatch.kind == Difference::Kind::kMass)
    return choice + ": gap " + WithDecimal(mismatch.gap) + ",";
  return Formatted("%s: reward %s against %s,", choice, Brief(mismatch.first_reward),
                   Brief(mismatch.second_reward));
}

}  // namespace

bool IsLack(const Mismatch& mismatch) {
  if (mismatch.kind == Difference::Kind::kRate)
    return std::ranges::all_of(mismatch.targets, [&](const MatchedTargets& each) {
      return (mismatch.in_first ? each.second : each.first).empty();
    });
  return mismatch.kind == Difference::Kind::kLabel || mismatch.kind == Difference::Kind::kAction;
}

std::pair<Rational, Rational> NumbersOf(const MatchedTargets& targets) {
  if (targets.first_rate != 0 || targets.second_rate != 0)
    return {targets.first_rate, targets.second_rate};
  return {targets.first_mass, targets.second_mass};
}

std::string ValueText(const ValueBounds& value) {
  if (!value.lower) return "infinite";
  const std::string lower = DecimalBound(*value.lower, 9, false);
  if (!value.upper) return "at least " + lower;
  if (value.lower == value.upper) return "exactly " + lower;
  return "between " + lower + " and " + DecimalBound(*value.upper, 9, true);
}

std::vector<MatchedTargets> TargetsToShow(const Mismatch& mismatch, bool with_equal) {
  std::vector<MatchedTargets> targets = mismatch.targets;
  if (!with_equal)
    std::erase_if(targets, [](const MatchedTargets& each) { return Apart(each) == 0; });
  if (targets.size() > kMostTargetsShown) {
    std::ranges::stable_sort(targets, std::greater(), Apart);
    targets.resize(kMostTargetsShown);
  }
  return targets;
}

DiffWriter::DiffWriter(Models models, const DiffSummary& summary, const DiffOptions& options,
                       std::size_t most_shown)
    : models_(models),
      namer_(models),
      summary_(summary),
      options_(options),
      shown_(std::span(summary.groups).first(std::min(most_shown, summary.groups.size()))) {}

void DiffWriter::SayAll(Page& page) const {
  SayValues(page);
  SayCount(page);
  for (const MismatchGroup& group : shown_) {
    page.Say("  " + Title(group));
    SayDetails(page, group);
  }
  SayLegend(page);
}

void DiffWriter::SayValues(Page& page) const {
  if (!summary_.change) return;
  page.Say(Printable(options_.property.value_or("")));
  page.Tabulate({{"in the first", ValueText(summary_.change->first)},
                 {"in the second", ValueText(summary_.change->second)}});
  if (options_.confidence)
    page.Say("The log counts as equal to the other model in all that is not listed.");
}

void DiffWriter::SayCount(Page& page) const {
  const std::size_t count = summary_.places.count;
  std::string above = options_.epsilon == 0 ? "" : " with a gap above " + Brief(options_.epsilon);
  if (options_.confidence)
    above += " beyond noise, at confidence " + Decimal(*options_.confidence, 15);
  if (count == 0)
    return page.Say(above.empty() ? "no differences: they are bisimilar"
                                  : "no differences" + above);
  std::string heading = Counted(count, "difference") + above;
  if (summary_.group_count < count) heading += " in " + Counted(summary_.group_count, "group");
  if (shown_.size() < summary_.group_count && !shown_.empty())
    heading += Formatted("; the first %d", shown_.size());
  if (summary_.group_count > 1 && !shown_.empty()) {
    const char* const by_size = shown_[0].effect ? " by effect" : " by impact (gap times visits)";
    heading += options_.order == DiffOptions::Order::kGap ? " by gap" : by_size;
  }
  page.Say(heading + (shown_.empty() ? "" : ":"));
}

std::string DiffWriter::Title(const MismatchGroup& group) const {
  std::string where = PlaceText(namer_, group.example.at);
  if (group.count > 1) {
    where = Counted(group.count, "place");
    if (!group.shared.empty()) where += ", all with " + Printable(ValuationText(group.shared));
  }
  const std::optional<double>& p = group.example.p;
  return Formatted("%s%s visits %.3g%s", where, StepText(group.example), group.visits,
                   p ? Formatted(", p %.2g", *p) : "");
}

std::string DiffWriter::ShareOfChange(double effect) const {
  const PropertyChange change = summary_.change.value_or(PropertyChange());
  const double whole = change.total_effect.value_or(0) + change.remainder.value_or(0);
  // Where effects cancel out, a share would only magnify the rounding.
  if (std::abs(whole) <= 1e-6 * std::abs(effect)) return "";
  return Formatted(", which is %.4g%% of the change", std::round(1000 * effect / whole) / 10 + 0.0);
}

void DiffWriter::SayDetails(Page& page, const MismatchGroup& group) const {
  const Mismatch& mismatch = group.example;
  if (group.effect) {
    page.Say(group.effect == 0
                 ? "    no effect"
                 : Formatted("    effect %+.3g%s", *group.effect, ShareOfChange(*group.effect)));
  }
  if (group.count > 1) page.Say("    for example at " + PlaceText(namer_, mismatch.at));
  std::vector<Row> rows;
  for (const MatchedTargets& targets : TargetsToShow(mismatch, /*with_equal=*/false)) {
    const std::string first = namer_.Of(targets.first, mismatch.at.first);
    const std::string second = namer_.Of(targets.second, mismatch.at.second);
    rows.push_back(
        {targets.first.empty()
             ? "nothing"
             : Probability(NumbersOf(targets).first, mismatch.first_samples) + " to " + first,
         "against",
         targets.second.empty()
             ? "nothing"
             : Probability(NumbersOf(targets).second, mismatch.second_samples) + " to " + second});
  }
  if (!rows.empty()) page.Tabulate(rows, "  ");
  const auto unequal = static_cast<std::size_t>(std::ranges::count_if(
      mismatch.targets, [](const MatchedTargets& each) { return Apart(each) != 0; }));
  if (unequal > rows.size()) page.Say("    and " + Counted(unequal - rows.size(), "more target"));
}

void DiffWriter::SayLegend(Page& page) const {
  if (const std::optional<SampleReview>& review = summary_.review) {
    std::string text = "Tested: " + Counted(review->tested, "choice") + ".";
    if (review->most_taken > 0) {
      text += Formatted(
          " In the %s most of those that passed, with %s or more samples, a gap of about %.2g "
          "could have gone unnoticed.",
          review->most_taken == 1 ? "one taken" : Formatted("%d taken", review->most_taken),
          Grouped(review->least_samples), review->unnoticed_gap);
    }
    page.Say(text);
  }
  if (const double rest = summary_.change ? summary_.change->remainder.value_or(0) : 0; rest != 0) {
    page.Say(Formatted("The remainder is %+.3g%s: the first model does better by other choices.",
                       rest, ShareOfChange(rest)));
  }
  const std::vector<std::string> variables = models_.front().VariableNames();
  if (!shown_.empty() && !variables.empty() && variables != models_.back().VariableNames() &&
      std::ranges::none_of(models_, &Model::is_log) &&
      SameNamedStates(models_.front(), models_.back()).empty()) {
    page.Say(
        "The models have different variables, so their states are paired by guessing, and steps "
        "that have not changed may be listed.");
  }
  if (!shown_.empty() && std::ranges::any_of(models_, &Model::HasDelays))
    page.Say("A gap of rates is the share of jumps that find no match, and visits count jumps.");
  if (namer_.has_variables() && !shown_.empty())
    page.Say(
        "A state shows the variables that have changed since the start, and a target those of its "
        "step.");
}

}  // namespace epsim::clients
