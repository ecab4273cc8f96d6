#include "refine/failure.h"

#include <algorithm>
#include <stdexcept>

#include "flow/closed_form.h"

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
std::optional<Cut> FailureFinder::CutOf(Entries set, IdRange answers, const Integer& epsilon,
                                        Related related) const {
  Cut cut;
  cut.mass = TotalMass(set, masses_);
  for (const Entry entry : set) cut.set.push_back(entry.target);
  for (const ChoiceId answer : answers) {
    std::vector<Entry> outside;
    for (const Entry to : problem_.graph.entries(answer)) {
      if (std::ranges::none_of(cut.set, [&](StateId u) { return related(u, to.target); })) {
        outside.push_back(to);
      }
    }
    std::ranges::stable_sort(outside,
                             [&](Entry a, Entry b) { return masses_[a.value] > masses_[b.value]; });
    Integer rest = TotalMass(problem_.graph.entries(answer), masses_);
    cut.answered = std::max(cut.answered, rest - TotalMass<Integer>(outside, masses_));
    if (cut.mass - cut.answered <= epsilon) return std::nullopt;
    for (std::size_t i = 0; cut.mass - rest <= epsilon; ++i) {
      rest -= masses_[outside[i].value];
      cut.unrelated.push_back(outside[i].target);
    }
  }
  std::ranges::sort(cut.unrelated);
  cut.unrelated.erase(std::unique(cut.unrelated.begin(), cut.unrelated.end()), cut.unrelated.end());
  return cut;
}

// The minimum cut, or a single target of it where that will do.
std::optional<Cut> FailureFinder::SmallCut(ChoiceId choice, ChoiceId answer, const Integer& epsilon,
                                           Related related) {
  const Entries from = problem_.graph.entries(choice);
  const Entries to = problem_.graph.entries(answer);
  const Integer goal = TotalMass(from, masses_) - epsilon;
  network_.Reset(from, to, masses_);
  network_.Augment(
      [&](std::uint32_t i, std::uint32_t j) { return related(from[i].target, to[j].target); }, goal,
      paths_);
  problem_.context.Poll(from.size() + to.size());
  if (network_.flow() >= goal) return std::nullopt;

  std::vector<Entry> set;
  for (const std::uint32_t i : Ids(from.size())) {
    if (Network<Integer>::InCut(i, paths_)) set.push_back(from[i]);
  }
  const IdRange just_it(answer, answer + 1);
  std::optional<Cut> best = CutOf(set, just_it, epsilon, related);
  if (set.size() == 1) return best;
  for (const Entry& single : set) {
    if (masses_[single.value] <= epsilon) continue;
    std::optional<Cut> cut = CutOf({&single, 1}, just_it, epsilon, related);
    if (cut && PairsIn(*cut) < PairsIn(*best)) best = std::move(cut);
  }
  return best;
}

std::optional<std::vector<Cut>> FailureFinder::CutsOf(ChoiceId choice, IdRange answers,
                                                      const Integer& epsilon, Related related) {
  std::vector<Cut> cuts;
  for (const ChoiceId answer : answers) {
    std::optional<Cut> cut = SmallCut(choice, answer, epsilon, related);
    if (!cut) return std::nullopt;
    cuts.push_back(*std::move(cut));
  }
  if (!kind_.apriori || answers.size() <= 1) return cuts;

  const auto positions = WithWidth(problem_.one(), [&]<class Mass>(const Mass&) {
    return FindBeatingSet(problem_, Masses<Mass>(problem_.masses), choice, answers,
                          Narrow<Mass>(epsilon), related);
  });
  if (!positions) return std::nullopt;
  std::vector<Entry> set;
  for (const std::uint32_t i : *positions) set.push_back(problem_.graph.entries(choice)[i]);
  return std::vector{*CutOf(set, answers, epsilon, related)};
}

Failure FailureFinder::Find(Pair pair, const Integer& epsilon, Related related) {
  std::optional<Failure> best;
  const auto consider = [&](Pair oriented, IdRange choices, IdRange answers) {
    for (const ChoiceId choice : choices) {
      if (best && PairsIn(best->cuts) == 0) return;
      auto cuts = CutsOf(choice, answers, epsilon, related);
      if (cuts && (!best || PairsIn(*cuts) < PairsIn(best->cuts))) {
        best = Failure{oriented, choice, *std::move(cuts)};
      }
    }
  };
  ForEachAction(problem_.graph, pair, [&](IdRange mine, IdRange theirs) {
    consider(pair, mine, theirs);
    if (kind_.symmetric) consider(pair.Flipped(), theirs, mine);
    return true;
  });
  if (!best) throw std::logic_error("epsim: a pair that was removed passes its test");
  return *std::move(best);
}

}  // namespace epsim::internal
