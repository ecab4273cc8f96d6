#include "analysis/diff/mismatches.h"

#include <algorithm>
#include <tuple>

#include "core/align/alignment.h"

namespace epsim::internal {
namespace {

// A finding, or one of the labels that it is about.
struct Ranked {
  const Alignment::Finding* finding;
  double visits;
  const std::string* label = nullptr;
  bool in_first = true;
};

void AddLabels(const Union& models, Pair pair, Ranked ranked, std::vector<Ranked>& list) {
  for (const bool in_first : {true, false}) {
    const Pair sides = in_first ? pair : pair.Flipped();
    const std::vector<std::string>& theirs = models.observer().atoms(models.graph().label(sides.t));
    for (const std::string& label : models.observer().atoms(models.graph().label(sides.s))) {
      if (std::ranges::binary_search(theirs, label)) continue;
      list.push_back({ranked.finding, ranked.visits, &label, in_first});
    }
  }
}

// Where one state of the first side meets several bisimilar ones, it differs from them only once.
std::vector<Ranked> WithoutRepeats(const Union& models, const Likeness& likeness,
                                   const Alignment& alignment, Context& context) {
  const std::vector<double> visits = ExpectedVisits(alignment.walk, context);
  const Graph& graph = models.graph();
  HashMap<std::tuple<StateId, ChoiceId, StateId, ActionId, Mass>, std::size_t> places;
  std::vector<Ranked> merged;
  for (const Alignment::Finding& finding : alignment.findings) {
    const Pair pair = alignment.pairs[finding.pair];
    const ActionId action = finding.second == kNone ? kNone : graph.action(finding.second);
    const auto [place, is_new] = places.try_emplace(
        {pair.s, finding.first, likeness.ClassOf(pair.t), action, finding.gap}, merged.size());
    if (is_new) merged.push_back({&finding, 0});
    merged[place->second].visits += visits[finding.pair] * finding.share;
    context.Poll(8);
  }
  std::vector<Ranked> list;
  for (Ranked ranked : merged) {
    if (ranked.finding->kind == Difference::Kind::kLabel) {
      AddLabels(models, alignment.pairs[ranked.finding->pair], ranked, list);
    } else {
      ranked.in_first = ranked.finding->first != kNone;
      list.push_back(ranked);
    }
  }
  return list;
}

void DescribeTargets(const Union& models, const Alignment& alignment,
                     const Alignment::Finding& finding, Mismatch& mismatch) {
  HashMap<std::uint32_t, std::size_t> places;
  std::size_t next = finding.groups;
  for (const bool is_first : {true, false}) {
    for (const Entry entry : models.graph().entries(is_first ? finding.first : finding.second)) {
      const auto [place, is_new] =
          places.try_emplace(alignment.groups[next++], mismatch.targets.size());
      if (is_new) mismatch.targets.emplace_back();
      MatchedTargets& group = mismatch.targets[place->second];
      (is_first ? group.first : group.second).push_back(*models.StateOf(entry.target));
      Rational& mass = is_first ? group.first_mass : group.second_mass;
      mass = mass + models.masses().exact(entry.value);
    }
  }
  Rational first_excess;
  Rational second_excess;
  for (const MatchedTargets& group : mismatch.targets) {
    const Rational excess = group.first_mass - group.second_mass;
    if (excess > 0) first_excess = first_excess + excess;
    if (excess < 0) second_excess = second_excess - excess;
  }
  mismatch.gap = std::max(first_excess, second_excess);
}

Mismatch MismatchOf(const Union& models, const Alignment& alignment, const Ranked& ranked) {
  const Alignment::Finding& finding = *ranked.finding;
  const Pair pair = alignment.pairs[finding.pair];
  const ChoiceId choice = ranked.in_first ? finding.first : finding.second;
  Mismatch mismatch = {
      .kind = finding.kind,
      .at = {models.StateOf(pair.s), models.StateOf(pair.t)},
      .name = ranked.label != nullptr
                  ? *ranked.label
                  : models.observer().action_names()[models.graph().action(choice)],
      .in_first = ranked.in_first,
      .choices = {models.IndexOfChoice(pair.s, finding.first),
                  models.IndexOfChoice(pair.t, finding.second)},
      .gap = 1,
      .visits = ranked.visits};
  if (finding.kind == Difference::Kind::kMass)
    DescribeTargets(models, alignment, finding, mismatch);
  return mismatch;
}

}  // namespace

Mismatches FindMismatches(Union& models, Pair start, const DiffOptions& options, Context& context) {
  // A workspace's own quotient may be finer: after edits, or if it is switched off.
  const Quotient quotient = WithoutOutweighed(QuotientOf(models.graph(), models.masses(), context),
                                              models.masses(), context);
  Reservation memory(context, quotient.Bytes());
  context.statistics().classes = quotient.graph.state_count();
  if (quotient.class_of[start.s] == quotient.class_of[start.t]) return {};

  Likeness likeness(models, quotient, start, context);
  const Alignment alignment = Align(models, likeness, start, context);
  memory.Resize(memory.bytes() + alignment.Bytes() + 128 * alignment.findings.size());
  std::vector<Ranked> list = WithoutRepeats(models, likeness, alignment, context);
  const bool by_gap = options.order == DiffOptions::Order::kGap;
  const auto weight = [&](const Ranked& ranked) {
    const Mass gap = ranked.finding->gap;
    return std::tuple(by_gap ? gap : 0, static_cast<double>(gap) * ranked.visits, gap);
  };
  const auto end = list.begin() + static_cast<std::ptrdiff_t>(std::min(options.most, list.size()));
  std::partial_sort(list.begin(), end, list.end(), [&](const Ranked& a, const Ranked& b) {
    if (weight(a) != weight(b)) return weight(a) > weight(b);
    return std::tuple(a.finding, b.in_first, a.label) < std::tuple(b.finding, a.in_first, b.label);
  });

  Mismatches result = {.count = list.size()};
  for (const Ranked& ranked : std::span(list.begin(), end)) {
    const Mismatch& mismatch =
        result.mismatches.emplace_back(MismatchOf(models, alignment, ranked));
    memory.Resize(memory.bytes() + sizeof(Mismatch) + 2 * BytesOf(mismatch.targets));
    context.Poll(64 * (1 + mismatch.targets.size()));
  }
  return result;
}

}  // namespace epsim::internal
