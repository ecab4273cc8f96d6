// The list of places where two models differ.
#include <algorithm>

#include "report/answers.h"
#include "report/places.h"
#include "report/wording.h"

namespace epsim::clients {
namespace {

constexpr std::size_t kMostTargetsShown = 6;

Rational Apart(const MatchedTargets& targets) {
  return std::max(targets.first_mass - targets.second_mass,
                  targets.second_mass - targets.first_mass);
}

// A short decimal is easier to set against another than a fraction is.
std::string Probability(const Rational& value) {
  const std::string decimal = Decimal(value);
  return Rational::Parse(decimal) == value ? decimal : WithDecimal(value);
}

void SayTargets(Page& page, const PlaceNamer& namer, const Mismatch& mismatch) {
  std::vector<MatchedTargets> unequal = mismatch.targets;
  std::erase_if(unequal, [](const MatchedTargets& targets) { return Apart(targets) == 0; });
  const std::size_t count = unequal.size();
  if (count > kMostTargetsShown) {
    std::ranges::stable_sort(unequal, std::greater(), Apart);
    unequal.resize(kMostTargetsShown);
  }
  std::vector<Row> rows;
  for (const MatchedTargets& targets : unequal) {
    const std::string first = namer.Of(targets.first, mismatch.at.first);
    const std::string second = namer.Of(targets.second, mismatch.at.second);
    rows.push_back(
        {targets.first.empty() ? "nothing" : Probability(targets.first_mass) + " to " + first,
         "against",
         targets.second.empty() ? "nothing" : Probability(targets.second_mass) + " to " + second});
  }
  page.Tabulate(rows, "  ");
  if (count > unequal.size()) {
    page.Say("    and " + Counted(count - unequal.size(), "more target"));
  }
}

void SayMismatch(Page& page, const PlaceNamer& namer, const Mismatch& mismatch) {
  const std::string first = namer.Of(mismatch.at.first);
  const std::string second = namer.Of(mismatch.at.second);
  const std::string place = first == second ? first : first + " against " + second;
  if (mismatch.kind != Difference::Kind::kMass) {
    return page.Say(Formatted("  %s: %s; visits %.3g", place,
                              LackPhrase(mismatch.kind, mismatch.name, mismatch.in_first),
                              mismatch.visits));
  }
  page.Say(Formatted("  %s%s: gap %s, visits %.3g", place,
                     mismatch.name.empty() ? "" : ", " + ActionPhrase(mismatch.name),
                     WithDecimal(mismatch.gap), mismatch.visits));
  SayTargets(page, namer, mismatch);
}

}  // namespace

void SayDifferences(Page& page, Models models, std::size_t count, std::span<const Mismatch> shown,
                    DiffOptions::Order order) {
  if (count == 0) return page.Say("no differences: they are bisimilar");
  std::string heading = Counted(count, "difference");
  if (shown.size() < count && !shown.empty()) {
    heading += Formatted("; the first %d", shown.size());
  }
  if (count > 1 && !shown.empty()) {
    heading += order == DiffOptions::Order::kGap ? " by gap" : " by impact (gap times visits)";
  }
  page.Say(heading + (shown.empty() ? "" : ":"));
  const PlaceNamer namer(models);
  for (const Mismatch& mismatch : shown) SayMismatch(page, namer, mismatch);
  if (namer.has_variables() && !shown.empty()) {
    page.Say(
        "A state shows the variables that have changed since the start, and a target "
        "those of its step.");
  }
}

}  // namespace epsim::clients
