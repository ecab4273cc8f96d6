#include "analysis/diff/mismatches.h"

#include <algorithm>
#include <tuple>

#include "analysis/diff/effects.h"
#include "analysis/diff/groups.h"

namespace epsim::internal {
namespace {

class MismatchRanking {
 public:
  MismatchRanking(const AlignedModels& aligned, const DiffOptions& options, bool has_effects,
                  Context& context)
      : aligned_(aligned),
        options_(options),
        has_effects_(has_effects),
        context_(context),
        memory_(context) {}

  DiffSummary Summarize(std::vector<DifferingPlace> places, bool wants_groups) {
    const double epsilon = options_.epsilon.ToDouble();
    std::erase_if(places, [&](const DifferingPlace& place) {
      if (options_.epsilon == 0) return false;
      if (std::abs(place.gap - epsilon) > 1e-9) return place.gap < epsilon;
      return MismatchAt(aligned_, place).gap <= options_.epsilon;
    });
    DiffSummary summary = {.places = {.count = places.size()}};
    for (const DifferingPlace& place : places) summary.total_impact += place.gap * place.visits;
    for (const DifferingPlace& place : Greatest(places, std::identity()))
      summary.places.mismatches.push_back(Describe(place));
    if (!wants_groups) return summary;

    std::vector<PlaceGroup> groups = GroupsOf(aligned_, places, context_);
    summary.group_count = groups.size();
    for (const PlaceGroup& group : Greatest(groups, &PlaceGroup::sum)) {
      const DifferingPlace* const example = std::ranges::min(
          group.members,
          [&](const DifferingPlace* a, const DifferingPlace* b) { return ComesFirst(*a, *b); });
      summary.groups.push_back({Describe(*example), group.members.size(), group.sum.visits,
                                EffectOf(group.sum), SharedVariables(aligned_, group, context_)});
    }
    return summary;
  }

 private:
  bool ComesFirst(const DifferingPlace& a, const DifferingPlace& b) const {
    const auto weight = [&](const DifferingPlace& place) {
      return std::tuple(options_.order == DiffOptions::Order::kGap ? place.gap : 0,
                        std::abs(place.effect), place.gap * place.visits, place.gap);
    };
    if (weight(a) != weight(b)) return weight(a) > weight(b);
    return std::tuple(a.finding, b.in_first, a.label) < std::tuple(b.finding, a.in_first, b.label);
  }

  // Moves those that are to be listed to the front, in their order.
  template <class Item, class PlaceOf>
  std::span<Item> Greatest(std::vector<Item>& items, PlaceOf place_of) const {
    const std::size_t count = std::min(options_.most, items.size());
    std::ranges::partial_sort(
        items, items.begin() + static_cast<std::ptrdiff_t>(count),
        [&](const DifferingPlace& a, const DifferingPlace& b) { return ComesFirst(a, b); },
        place_of);
    return std::span(items).first(count);
  }

  std::optional<double> EffectOf(const DifferingPlace& place) const {
    return has_effects_ ? std::optional(place.effect) : std::nullopt;
  }

  Mismatch Describe(const DifferingPlace& place) {
    Mismatch mismatch = MismatchAt(aligned_, place);
    mismatch.effect = EffectOf(place);
    memory_.Resize(memory_.bytes() + sizeof(MismatchGroup) + 2 * BytesOf(mismatch.targets));
    context_.Poll(64 * (1 + mismatch.targets.size()));
    return mismatch;
  }

  const AlignedModels& aligned_;
  const DiffOptions& options_;
  bool has_effects_;
  Context& context_;
  Reservation memory_;
};

}  // namespace

DiffSummary FindMismatches(std::span<const Model> models, const Observation& observation,
                           const DiffOptions& options, bool wants_groups, Context& context) {
  if (!options.property) {
    const AlignedModels aligned(models, observation, options, std::nullopt, context);
    return MismatchRanking(aligned, options, false, context)
        .Summarize(PlacesOf(aligned, {}, {}, context), wants_groups);
  }
  const Property property = PropertyOf(*options.property, models);
  const std::vector<std::string> warnings = ReviewFor(property, observation, models);
  const Observation observed = Observing(property, observation, /*with_rewards=*/false);
  const AlignedModels aligned(models, observed, options, property, context);
  auto [change, effects] = FindEffects(aligned, property, options.states, context);
  DiffSummary summary =
      MismatchRanking(aligned, options, change.total_effect.has_value(), context)
          .Summarize(PlacesOf(aligned, effects, property.labels, context), wants_groups);
  change.labels = observed.labels.value_or(property.labels);
  change.warnings.insert(change.warnings.begin(), warnings.begin(), warnings.end());
  summary.change = std::move(change);
  return summary;
}

}  // namespace epsim::internal
