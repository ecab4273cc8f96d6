#include "analysis/diff/places.h"

#include <algorithm>
#include <tuple>

namespace epsim::internal {
namespace {

void AddLabels(const Union& models, Pair pair, DifferingPlace place,
               std::span<const std::string> decisive, std::vector<DifferingPlace>& list) {
  double effect = place.effect;
  for (const bool in_first : {true, false}) {
    const Pair sides = in_first ? pair : pair.Flipped();
    const std::vector<std::string>& theirs = models.observer().atoms(models.graph().label(sides.t));
    for (const std::string& label : models.observer().atoms(models.graph().label(sides.s))) {
      if (std::ranges::binary_search(theirs, label)) continue;
      place.effect = std::ranges::count(decisive, label) == 0 ? 0 : std::exchange(effect, 0);
      place.label = &label;
      place.in_first = in_first;
      list.push_back(place);
    }
  }
}

std::pair<Rational, Rational> RewardsAt(const AlignedModels& aligned,
                                        const Alignment::Finding& finding) {
  const Pair pair = aligned.alignment().pairs[finding.pair];
  const Earnings& earnings = aligned.earnings();
  return {earnings.values[earnings.Of(pair.s, finding.first)],
          earnings.values[earnings.Of(pair.t, finding.second)]};
}

double GapOf(const AlignedModels& aligned, const Alignment::Finding& finding) {
  if (finding.kind != Difference::Kind::kReward)
    return static_cast<double>(finding.gap) / static_cast<double>(aligned.models().masses().one());
  const auto [first, second] = RewardsAt(aligned, finding);
  return std::abs((second - first).ToDouble());
}

std::uint64_t SamplesAt(const Union& models, const std::optional<State>& state,
                        std::optional<std::size_t> index) {
  return state && index
             ? models.originals()[IndexOf(state->side)].ChoiceAt(state->id, *index).samples()
             : 0;
}

Rational ExitRateOf(const Union& models, ChoiceId choice) {
  return choice == kNone ? 0 : models.masses().rates()[models.graph().rate(choice)];
}

// Where one choice is missing, each target of the other is a group of its own.
void DescribeTargets(const Union& models, const Alignment& alignment,
                     const Alignment::Finding& finding, Mismatch& mismatch) {
  HashMap<std::uint32_t, std::size_t> places;
  std::size_t next = finding.groups;
  for (const bool is_first : {true, false}) {
    const ChoiceId choice = is_first ? finding.first : finding.second;
    for (const Entry entry : choice == kNone ? Entries() : models.graph().entries(choice)) {
      const auto [place, is_new] = places.try_emplace(
          finding.kind == Difference::Kind::kMass ? alignment.groups[next++] : entry.target,
          mismatch.targets.size());
      if (is_new) mismatch.targets.emplace_back();
      MatchedTargets& group = mismatch.targets[place->second];
      (is_first ? group.first : group.second).push_back(*models.StateOf(entry.target));
      Rational& mass = is_first ? group.first_mass : group.second_mass;
      mass = mass + models.masses().exact(entry.value);
    }
  }
  const Rational first_rate = ExitRateOf(models, finding.first);
  const Rational second_rate = ExitRateOf(models, finding.second);
  const Rational fastest = std::max(first_rate, second_rate);
  Rational first_excess;
  Rational second_excess;
  for (MatchedTargets& group : mismatch.targets) {
    group.first_rate = group.first_mass * first_rate;
    group.second_rate = group.second_mass * second_rate;
    const Rational excess = fastest == 0 ? group.first_mass - group.second_mass
                                         : (group.first_rate - group.second_rate) / fastest;
    if (excess > 0) first_excess = first_excess + excess;
    if (excess < 0) second_excess = second_excess - excess;
  }
  mismatch.gap = std::max(first_excess, second_excess);
}

}  // namespace

// Where one state of the first side meets several bisimilar ones, it differs from them only once.
std::vector<DifferingPlace> PlacesOf(const AlignedModels& aligned, std::span<const double> effects,
                                     std::span<const std::string> decisive_labels,
                                     Context& context) {
  const Alignment& alignment = aligned.alignment();
  if (alignment.findings.empty()) return {};
  const std::vector<double> visits = ExpectedVisits(alignment.walk, context);
  HashMap<std::tuple<StateId, ChoiceId, StateId, ActionId, Mass>, std::size_t> positions;
  std::vector<DifferingPlace> merged;
  for (std::size_t i = 0; const Alignment::Finding& finding : alignment.findings) {
    const Pair pair = alignment.pairs[finding.pair];
    const ActionId action =
        finding.second == kNone ? kNone : aligned.models().graph().action(finding.second);
    // Rewards are told apart by the second one, below every gap.
    const Mass size = finding.kind == Difference::Kind::kReward
                          ? -Mass{aligned.earnings().Of(pair.t, finding.second)}
                          : finding.gap;
    const auto [position, is_new] = positions.try_emplace(
        {pair.s, finding.first, aligned.ClassOf(pair.t), action, size}, merged.size());
    if (is_new) merged.push_back({&finding, GapOf(aligned, finding)});
    merged[position->second].visits += visits[finding.pair] * finding.share;
    merged[position->second].effect += effects.empty() ? 0 : effects[i++];
    context.Poll(8);
  }
  std::vector<DifferingPlace> list;
  for (DifferingPlace place : merged) {
    if (place.finding->kind == Difference::Kind::kLabel) {
      AddLabels(aligned.models(), alignment.pairs[place.finding->pair], place, decisive_labels,
                list);
    } else {
      place.in_first = place.finding->first != kNone;
      list.push_back(place);
    }
  }
  return list;
}

bool IsOfDelays(const AlignedModels& aligned, const Alignment::Finding& finding) {
  const ChoiceId choice = std::min(finding.first, finding.second);
  return finding.kind != Difference::Kind::kReward && choice != kNone &&
         aligned.models().graph().rate(choice) != kNoDelay;
}

Mismatch MismatchAt(const AlignedModels& aligned, const DifferingPlace& place) {
  const Union& models = aligned.models();
  const Alignment::Finding& finding = *place.finding;
  const Pair pair = aligned.alignment().pairs[finding.pair];
  Mismatch mismatch = {.kind = finding.kind,
                       .at = {models.StateOf(pair.s), models.StateOf(pair.t)},
                       .in_first = place.in_first,
                       .choices = {models.IndexOfChoice(pair.s, finding.first),
                                   models.IndexOfChoice(pair.t, finding.second)},
                       .gap = 1,
                       .visits = place.visits};
  mismatch.first_samples = SamplesAt(models, mismatch.at.first, mismatch.choices.first);
  mismatch.second_samples = SamplesAt(models, mismatch.at.second, mismatch.choices.second);
  if (place.label != nullptr) mismatch.name = *place.label;
  if (const ChoiceId choice = place.in_first ? finding.first : finding.second; choice != kNone)
    mismatch.name = models.observer().action_name(models.graph().action(choice));
  if (IsOfDelays(aligned, finding)) mismatch.kind = Difference::Kind::kRate;
  if (mismatch.kind == Difference::Kind::kMass || mismatch.kind == Difference::Kind::kRate)
    DescribeTargets(models, aligned.alignment(), finding, mismatch);
  if (finding.kind == Difference::Kind::kReward) {
    const auto [first, second] = RewardsAt(aligned, finding);
    mismatch.first_reward = first;
    mismatch.second_reward = second;
    mismatch.gap = std::max(first - second, second - first);
  }
  return mismatch;
}

}  // namespace epsim::internal
