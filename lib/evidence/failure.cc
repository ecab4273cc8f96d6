#include "evidence/failure.h"

#include <algorithm>
#include <stdexcept>

namespace epsim::internal {
namespace {

std::size_t PairsIn(const Cut& cut) { return cut.set.size() * cut.unrelated.size(); }

std::size_t PairsIn(const std::vector<Cut>& cuts) {
  std::size_t pairs = 0;
  for (const Cut& cut : cuts) pairs += PairsIn(cut);
  return pairs;
}

}  // namespace

// Nothing, unless `set` outweighs all the answers. Names only as many unrelated
// targets as that takes, heaviest first.
std::optional<Cut> FailureFinder::CutOf(Entries set, IdRange answers, Related related) const {
  const MassTable& masses = problem_.masses;
  Cut cut;
  cut.mass = ExactTotal(set, masses);
  for (const Entry entry : set) cut.set.push_back(entry.target);
  for (const ChoiceId answer : answers) {
    std::vector<Entry> inside;
    std::vector<Entry> outside;
    for (const Entry to : problem_.graph.entries(answer)) {
      const bool is_reached =
          std::ranges::any_of(cut.set, [&](StateId u) { return related(u, to.target); });
      (is_reached ? inside : outside).push_back(to);
    }
    const Rational answered = ExactTotal(inside, masses);
    Rational lead = cut.mass - answered;
    if (tolerance_->Admits(lead)) return std::nullopt;
    cut.answered = std::max(cut.answered, answered);
    std::ranges::sort(outside, {},
                      [&](Entry to) { return std::pair(masses[to.value], ~to.target); });
    auto named = outside.begin();
    for (; named != outside.end() && !tolerance_->Admits(lead = lead - masses.exact(named->value));)
      ++named;
    for (; named != outside.end(); ++named) cut.unrelated.push_back(named->target);
  }
  std::ranges::sort(cut.unrelated);
  cut.unrelated.erase(std::unique(cut.unrelated.begin(), cut.unrelated.end()), cut.unrelated.end());
  return cut;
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
  std::vector<Cut> cuts;
  if (response.joint != nullptr) {
    std::vector<Entry> set = response.joint->sets[0].targets;
    cuts.push_back(CutOf(set, challenge.answers, challenge.From(*related_)).value());
  } else {
    for (const ChoiceId answer : challenge.answers) cuts.push_back(SmallCut(challenge, answer));
  }
  if (!best_ || PairsIn(cuts) < PairsIn(best_->cuts)) {
    best_ =
        Failure{challenge.by_second ? pair_.Flipped() : pair_, challenge.choice, std::move(cuts)};
  }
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
