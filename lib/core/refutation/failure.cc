#include "core/refutation/failure.h"

#include <algorithm>
#include <stdexcept>
#include <tuple>

namespace epsim::internal {
namespace {

std::size_t PairsIn(const Cut& cut) { return cut.set.size() * cut.unrelated.size(); }

std::size_t PairsIn(const std::vector<Cut>& cuts) {
  std::size_t pairs = 0;
  for (const Cut& cut : cuts) pairs += PairsIn(cut);
  return pairs;
}

}  // namespace

Mixture MixtureOf(const Challenge& challenge, const JointAnswer& joint) {
  Mixture mixture;
  for (const std::uint32_t j : Ids(joint.mixture.size())) {
    if (joint.mixture[j] > 0) mixture.push_back({challenge.answers[j], joint.mixture[j]});
  }
  return mixture;
}

// Returns whether the cuts outweigh the answer. Names only as many of its unrelated targets as that
// takes, heaviest first.
bool FailureFinder::NameUnrelated(std::span<Cut> cuts, ChoiceId answer, Related related) const {
  const MassTable& masses = problem_.masses;
  std::vector<std::pair<Entry, Cut*>> outside;
  std::vector<Entry> inside;
  const auto weighed = [](const Cut& cut, const Rational& mass) {
    return cut.weight == 1 ? mass : cut.weight * mass;
  };
  const Rational thinning = ExactThinningOf(problem_.graph, masses, choice_, answer);
  const auto thinned = [&](const Rational& mass) { return thinning == 1 ? mass : thinning * mass; };
  Rational lead;
  for (Cut& cut : cuts) {
    inside.clear();
    for (const Entry to : problem_.graph.entries(answer)) {
      if (std::ranges::any_of(cut.set, [&](StateId u) { return related(u, to.target); })) {
        inside.push_back(to);
      } else {
        outside.emplace_back(to, &cut);
      }
    }
    const Rational answered = thinned(ExactTotal(inside, masses));
    lead = lead + weighed(cut, cut.mass - answered);
    cut.answered = std::max(cut.answered, answered);
  }
  if (tolerance_->Admits(lead)) return false;
  std::ranges::sort(outside, {}, [&](const auto& each) {
    return std::tuple(masses[each.first.value], ~each.first.target, each.second);
  });
  bool is_needed = false;
  for (const auto& [to, cut] : outside) {
    is_needed = is_needed ||
                tolerance_->Admits(lead = lead - weighed(*cut, thinned(masses.exact(to.value))));
    if (is_needed) cut->unrelated.push_back(to.target);
  }
  return true;
}

// Nothing, unless the sets outweigh all the answers.
std::optional<std::vector<Cut>> FailureFinder::CutsOf(
    std::span<const JointAnswer::WeightedSet> sets, IdRange answers, Related related) const {
  std::vector<Cut> cuts(sets.size());
  for (const std::uint32_t i : Ids(sets.size())) {
    cuts[i].mass = ExactTotal(sets[i].targets, problem_.masses);
    if (sets.size() > 1) cuts[i].weight = sets[i].weight;
    for (const Entry entry : sets[i].targets) cuts[i].set.push_back(entry.target);
  }
  for (const ChoiceId answer : answers) {
    if (!NameUnrelated(cuts, answer, related)) return std::nullopt;
  }
  for (Cut& cut : cuts) {
    std::ranges::sort(cut.unrelated);
    cut.unrelated.erase(std::unique(cut.unrelated.begin(), cut.unrelated.end()),
                        cut.unrelated.end());
  }
  return cuts;
}

std::optional<Cut> FailureFinder::CutOf(Entries set, IdRange answers, Related related) const {
  const JointAnswer::WeightedSet alone = {1, {set.begin(), set.end()}};
  std::optional<std::vector<Cut>> cuts = CutsOf({&alone, 1}, answers, related);
  if (!cuts) return std::nullopt;
  return std::move(cuts->front());
}

// The test stops at the first weights that will do. The best ones leave more room, and each of
// their sets has the same lead over the best mixture.
void FailureFinder::FindJointCuts(const Challenge& challenge, const JointAnswer& joint,
                                  Failure& failure) {
  if (joint.sets.size() == 1) {
    failure.cuts = CutsOf(joint.sets, challenge.answers, challenge.From(*related_)).value();
    return;
  }
  const JointAnswer best = rule_.BestMixture(challenge, *related_);
  failure.cuts = CutsOf(best.sets, challenge.answers, challenge.From(*related_)).value();
  const Rational& deficit = best.bound.value();
  for (Cut& cut : failure.cuts) cut.answered = cut.mass - deficit;
  const auto is_as_good = [&](ChoiceId answer) {
    return rule_.FlowTo(answer, challenge, *related_).SourceDeficit() == deficit;
  };
  if (std::ranges::none_of(challenge.answers, is_as_good))
    failure.mixture = MixtureOf(challenge, best);
}

// The minimum cut, or a single target of it where that will do.
Cut FailureFinder::SmallCut(const Challenge& challenge, ChoiceId answer) {
  const Entries from = problem_.graph.entries(challenge.choice);
  const ExactFlow& flow = rule_.FlowTo(answer, challenge, *related_);
  std::vector<Entry> set;
  for (const std::uint32_t i : Ids(from.size())) {
    if (flow.InCut(i)) set.push_back(from[i]);
  }
  const IdRange just_it = IdsBetween(answer, answer + 1);
  Cut best = CutOf(set, just_it, challenge.From(*related_)).value();
  for (const Entry& single : set) {
    if (set.size() == 1 || problem_.masses[single.value] < tolerance_->units()) continue;
    std::optional<Cut> cut = CutOf({&single, 1}, just_it, challenge.From(*related_));
    if (cut && PairsIn(*cut) < PairsIn(best)) best = *std::move(cut);
  }
  return best;
}

bool FailureFinder::Take(const Challenge& challenge, const Response& response) {
  if (response.passed) return true;
  choice_ = challenge.choice;
  Failure failure = {challenge.by_second ? pair_.Flipped() : pair_, challenge.choice, {}};
  if (response.joint != nullptr) {
    FindJointCuts(challenge, *response.joint, failure);
  } else {
    for (const ChoiceId answer : challenge.answers)
      failure.cuts.push_back(SmallCut(challenge, answer));
  }
  if (!best_ || PairsIn(failure.cuts) < PairsIn(best_->cuts)) best_ = std::move(failure);
  return PairsIn(best_->cuts) > 0;
}

Failure FailureFinder::Find(Pair pair, const Tolerance& tolerance, Related related) {
  pair_ = pair;
  tolerance_ = &tolerance;
  related_ = &related;
  best_.reset();
  rule_.Test(pair, related, tolerance, tolerance.units(), *this);
  if (!best_) throw std::logic_error("epsim: a pair that was removed passes its test");
  return *std::move(best_);
}

}  // namespace epsim::internal
