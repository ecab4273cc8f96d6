#include "core/align/choice_matcher.h"

#include <algorithm>

#include "base/mix.h"

namespace epsim::internal {
namespace {

// Among more choices with one action, each is tried only against those nearest to it in place.
constexpr std::size_t kMostTriedAgainstAll = 16;
constexpr std::size_t kNeighboursTried = 6;
// On the scale of a gap: it tells apart choices that are otherwise alike.
constexpr double kCostOfOtherReward = 0.01;

}  // namespace

// Whether there is just one choice each, or each leads to the namesakes of its opposite's
// targets, and no other does.
bool ChoiceMatcher::AreInOrder(std::span<const ChoiceId> firsts,
                               std::span<const ChoiceId> seconds) const {
  if (firsts.size() != seconds.size() || firsts.size() > kMostTriedAgainstAll) return false;
  const auto are_namesakes = [&](Entry a, Entry b) {
    if (likeness_.NamesakeOf(a.target) != likeness_.NamesakeOf(b.target)) return false;
    const Similarity similarity = likeness_.Of({a.target, b.target});
    return similarity == Similarity::kClassAndName || similarity == Similarity::kShapeAndName;
  };
  for (const std::size_t i : Ids(firsts.size() == 1 ? 0 : firsts.size())) {
    for (const std::size_t j : Ids(seconds.size())) {
      const bool agree =
          std::ranges::equal(graph_.entries(firsts[i]), graph_.entries(seconds[j]), are_namesakes);
      if (agree != (i == j)) return false;
    }
  }
  return true;
}

// Returns a hash of all that the costs of these choices depend on.
std::uint64_t ChoiceMatcher::List(std::span<const ChoiceId> choices, std::vector<Own>& side) const {
  side.clear();
  std::uint64_t hash = likeness_.has_names() ? Mix(choices[0]) : 0;
  for (const ChoiceId choice : choices) {
    // Linear in the masses, so that it does not matter how a class's mass is spread.
    std::uint64_t row = earnings_.Of(kNone, choice);
    for (const auto [target, value] : graph_.entries(choice))
      row += Mix(likeness_.ClassOf(target)) * static_cast<std::uint64_t>(masses_[value]);
    side.push_back({row, choice});
    hash += Mix(row);
  }
  std::sort(side.begin(), side.end(), [](const Own& a, const Own& b) {
    return a.row != b.row ? a.row < b.row : a.choice < b.choice;
  });
  for (const std::uint32_t i : Ids(side.size()))
    side[i].twin = i > 0 && side[i].row == side[i - 1].row ? side[i - 1].twin : i;
  return hash;
}

std::vector<ChoiceMatcher::Place> ChoiceMatcher::PlacesOf(std::span<const Own> side) {
  std::vector<Place> places;
  for (const Own& own : side) places.push_back(likeness_.PlaceOf(graph_.entries(own.choice)));
  return places;
}

// Calls visit(i, j) for each askers[i], and the answers[j] nearest to it. Of twins it takes one.
template <class Visit>
void ChoiceMatcher::ForNeighbours(std::span<const Place> askers, std::span<const Own> answers,
                                  std::span<const Place> places, Visit visit) {
  std::vector<std::uint32_t> distinct;
  for (const std::uint32_t j : Ids(answers.size())) {
    if (answers[j].twin == j) distinct.push_back(j);
  }
  const auto place_of = [&](std::uint32_t j) { return places[j]; };
  std::ranges::sort(distinct, {},
                    [&](std::uint32_t j) { return std::pair(places[j], answers[j].choice); });
  for (const std::uint32_t i : Ids(askers.size())) {
    const auto middle = static_cast<std::size_t>(
        std::ranges::lower_bound(distinct, askers[i], {}, place_of) - distinct.begin());
    const std::size_t end = std::min(distinct.size(), middle + kNeighboursTried);
    for (std::size_t k = middle - std::min(middle, kNeighboursTried); k < end; ++k)
      visit(i, distinct[k]);
  }
}

void ChoiceMatcher::RankCandidates() {
  candidates_.clear();
  const auto add = [&](std::uint32_t i, std::uint32_t j) {
    const ChoiceId first = firsts_[i].choice;
    const ChoiceId second = seconds_[j].choice;
    const bool earn_alike = earnings_.Of(kNone, first) == earnings_.Of(kNone, second);
    candidates_.push_back(
        {targets_.Cost(first, second) + (earn_alike ? 0 : kCostOfOtherReward), i, j});
  };
  if (std::min(firsts_.size(), seconds_.size()) <= kMostTriedAgainstAll) {
    for (const std::uint32_t i : Ids(firsts_.size())) {
      for (const std::uint32_t j : Ids(seconds_.size())) add(i, j);
    }
  } else {
    const std::vector<Place> mine = PlacesOf(firsts_);
    const std::vector<Place> theirs = PlacesOf(seconds_);
    ForNeighbours(mine, seconds_, theirs, add);
    ForNeighbours(theirs, firsts_, mine, [&](std::uint32_t j, std::uint32_t i) { add(i, j); });
  }
  // In a tie, choices that are written in the same order are the best guess.
  const auto written = [&](const Candidate& candidate) {
    return std::pair(firsts_[candidate.first].choice, seconds_[candidate.second].choice);
  };
  std::sort(candidates_.begin(), candidates_.end(), [&](const Candidate& a, const Candidate& b) {
    return a.cost != b.cost ? a.cost < b.cost : written(a) < written(b);
  });
}

// One to one as far as that goes, with twins counting as one.
void ChoiceMatcher::ChoosePartners() {
  for (const auto [cost, i, j] : candidates_) {
    Own& first = firsts_[firsts_[i].twin];
    Own& second = seconds_[seconds_[j].twin];
    if (first.partner != kNone || second.partner != kNone) continue;
    first.partner = second.twin;
    second.partner = first.twin;
  }
}

// A choice without a partner takes its best match. The second time round is for a twin that was
// never tried against its partner.
void ChoiceMatcher::TakeCandidates() {
  std::size_t waiting = firsts_.size() + seconds_.size();
  for (const bool takes_any : {false, true}) {
    const auto asks = [&](std::span<Own> side, std::uint32_t position, const Own& other) {
      Own& own = side[position];
      const std::uint32_t partner = side[own.twin].partner;
      if (own.has_asked || (!takes_any && partner != kNone && partner != other.twin)) return false;
      --waiting;
      return own.has_asked = true;
    };
    for (const auto [cost, i, j] : candidates_) {
      if (waiting == 0) return;
      const Couple couple = {i, j, asks(firsts_, i, seconds_[j]), asks(seconds_, j, firsts_[i])};
      if (couple.first_asks || couple.second_asks) plans_.push_back(couple);
    }
  }
}

std::span<const Couple> ChoiceMatcher::Match(std::span<const ChoiceId> firsts,
                                             std::span<const ChoiceId> seconds) {
  couples_.clear();
  if (AreInOrder(firsts, seconds)) {
    for (const std::size_t i : Ids(firsts.size())) couples_.push_back({firsts[i], seconds[i]});
    return couples_;
  }
  const std::uint64_t hash = Mix(List(firsts, firsts_)) + List(seconds, seconds_);
  auto& [begin, end] = known_[{hash, firsts.size(), seconds.size()}];
  if (begin == end) {
    begin = plans_.size();
    RankCandidates();
    ChoosePartners();
    TakeCandidates();
    end = plans_.size();
  }
  for (const auto [i, j, first_asks, second_asks] : std::span(plans_).subspan(begin, end - begin))
    couples_.push_back({firsts_[i].choice, seconds_[j].choice, first_asks, second_asks});
  return couples_;
}

}  // namespace epsim::internal
