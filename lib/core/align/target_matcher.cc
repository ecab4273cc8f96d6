#include "core/align/target_matcher.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <ranges>
#include <tuple>

namespace epsim::internal {
namespace {

// Among more targets of one kind, each is offered only to those of about its rank.
constexpr std::size_t kMostOfferedToAll = 16;
constexpr std::size_t kRanksOffered = 2;
// Looking at so many pairs of targets costs less than sorting them by each similarity.
constexpr std::size_t kFewPairs = 64;

// By similarity: the penalty that a unit of mass on such a link adds, on the scale of a gap.
constexpr std::array kPenalties = {0.0, 1e-9, 1e-6, 0.02, 0.05, 0.25, 0.75};

// Equal masses are seldom chance.
constexpr double kPenaltyOfUnequalMasses = 0.25;

bool IsByName(Similarity similarity) {
  return similarity == Similarity::kClassAndName || similarity == Similarity::kShapeAndName ||
         similarity == Similarity::kName;
}

}  // namespace

double TargetMatcher::MassOf(std::uint32_t target) const {
  return static_cast<double>(masses_[targets_[target].entry.value]) /
         static_cast<double>(masses_.one());
}

std::uint32_t TargetMatcher::Root(std::uint32_t target) {
  while (targets_[target].parent != target) {
    target = targets_[target].parent = targets_[targets_[target].parent].parent;
  }
  return target;
}

void TargetMatcher::Join(std::uint32_t a, std::uint32_t b) {
  const std::uint32_t root = Root(a);
  const std::uint32_t other = Root(b);
  if (root == other) return;
  targets_[other].parent = root;
  targets_[root].balance += targets_[other].balance;
}

// Within a key, the first choice's targets come before the second's.
void TargetMatcher::SortBy(Similarity similarity) {
  for (Target& target : targets_) target.key = likeness_.Key(target.entry.target, similarity);
  std::ranges::sort(order_, {}, [&](std::uint32_t i) { return std::pair(targets_[i].key, i); });
}

bool TargetMatcher::AreFew() const {
  return first_count_ * (targets_.size() - first_count_) <= kFewPairs;
}

// As bits.
unsigned TargetMatcher::PossibleSimilarities() const {
  unsigned bits = 0;
  if (AreFew()) {
    for (const std::uint32_t i : Ids(first_count_)) {
      for (std::uint32_t j = first_count_; j < targets_.size(); ++j)
        bits |= 1U << static_cast<unsigned>(likeness_.Of(StatesOf({i, j})));
    }
    return bits;
  }
  for (const std::uint32_t i : Ids(kPenalties.size())) {
    if (likeness_.has_names() || !IsByName(static_cast<Similarity>(i))) bits |= 1U << i;
  }
  return bits;
}

void TargetMatcher::GroupBisimilar() {
  SortBy(Similarity::kClass);
  for (std::size_t i = 1; i < order_.size(); ++i) {
    const Pair pair = StatesOf({order_[i - 1], order_[i]});
    if (likeness_.ClassOf(pair.s) == likeness_.ClassOf(pair.t)) Join(order_[i - 1], order_[i]);
  }
}

void TargetMatcher::MakeOffer(std::uint32_t first, std::uint32_t second, Similarity similarity) {
  if (targets_[first].is_linked && targets_[second].is_linked) return;
  if (likeness_.Of(StatesOf({first, second})) != similarity) return;
  const double apart = std::abs(MassOf(first) - MassOf(second));
  // With other labels and another mass, nothing speaks for it.
  if (similarity == Similarity::kNothing && 2 * apart > std::max(MassOf(first), MassOf(second)))
    return;
  offers_.push_back(
      {{first, second}, similarity, apart == 0 ? 0 : apart + kPenaltyOfUnequalMasses});
}

// Returns whether it has offered each to all.
bool TargetMatcher::OfferWithin(std::span<std::uint32_t> firsts, std::span<std::uint32_t> seconds,
                                Similarity similarity) {
  const bool from_first = firsts.size() >= seconds.size();
  const std::span<std::uint32_t> many = from_first ? firsts : seconds;
  const std::span<std::uint32_t> few = from_first ? seconds : firsts;
  const bool to_all = few.size() <= kMostOfferedToAll;
  if (!to_all) {
    for (const std::span<std::uint32_t> side : {many, few}) {
      for (const std::uint32_t i : side)
        targets_[i].place = likeness_.PlaceOf(targets_[i].entry.target);
      std::ranges::sort(side, {}, [&](std::uint32_t i) {
        return std::tuple(masses_[targets_[i].entry.value], targets_[i].place, i);
      });
    }
  }
  const std::size_t reach = to_all ? few.size() : kRanksOffered;
  for (const std::size_t i : Ids(many.size())) {
    const std::size_t middle = i * few.size() / many.size();
    const std::size_t end = std::min(few.size(), middle + reach + 1);
    for (std::size_t j = middle - std::min(middle, reach); j < end; ++j) {
      MakeOffer(from_first ? many[i] : few[j], from_first ? few[j] : many[i], similarity);
    }
  }
  return to_all;
}

// Likewise.
bool TargetMatcher::OfferByKeys(Similarity similarity, bool only_unlinked) {
  SortBy(similarity);
  bool to_all = true;
  for (std::size_t i = 0; i < order_.size();) {
    bucket_.clear();
    const std::uint64_t key = targets_[order_[i]].key;
    for (; i < order_.size() && targets_[order_[i]].key == key; ++i) {
      if (!only_unlinked || !targets_[order_[i]].is_linked) bucket_.push_back(order_[i]);
    }
    const auto middle = std::ranges::lower_bound(bucket_, first_count_);
    to_all &= OfferWithin({bucket_.begin(), middle}, {middle, bucket_.end()}, similarity);
  }
  return to_all;
}

// Likewise.
bool TargetMatcher::MakeOffers(Similarity similarity, bool only_unlinked) {
  offers_.clear();
  bool to_all = true;
  if (AreFew()) {
    for (const std::uint32_t i : Ids(first_count_)) {
      for (std::uint32_t j = first_count_; j < targets_.size(); ++j) MakeOffer(i, j, similarity);
    }
  } else {
    to_all = OfferByKeys(similarity, only_unlinked);
  }
  context_.Poll(4 * (order_.size() + offers_.size()));
  RankOffers();
  return to_all;
}

void TargetMatcher::RankOffers() {
  if (offers_.size() < 2) return;
  for (Offer& offer : offers_) {
    if (IsByName(offer.similarity)) continue;
    const Pair pair = StatesOf(offer.link);
    offer.cost += likeness_.Remoteness(pair) + 1e-6 / (1.0 + likeness_.Agreement(pair));
  }
  std::ranges::sort(offers_, {}, [](const Offer& offer) {
    return std::tuple(offer.cost, offer.link.first, offer.link.second);
  });
}

// A target that already has a partner takes another only if its group has mass to spare.
bool TargetMatcher::Fits(TargetMatch::Link link, bool may_share) {
  const int linked =
      (targets_[link.first].is_linked ? 1 : 0) + (targets_[link.second].is_linked ? 1 : 0);
  if (linked > (may_share ? 1 : 0)) return false;
  if (Root(link.first) == Root(link.second)) return true;
  const Target& first = targets_[Root(link.first)];
  const Target& second = targets_[Root(link.second)];
  if (first.group_is_linked && second.group_is_linked) return false;
  return (!first.group_is_linked || first.balance > 0) &&
         (!second.group_is_linked || second.balance < 0);
}

void TargetMatcher::Take(const Offer& offer) {
  const auto [first, second] = offer.link;
  for (const std::uint32_t end : {first, second}) {
    if (!std::exchange(targets_[end].is_linked, true)) --unlinked_;
  }
  Join(first, second);
  targets_[Root(first)].group_is_linked = true;
  match_.links.push_back(offer.link);
  match_.penalty += std::min(MassOf(first), MassOf(second)) *
                    kPenalties.at(static_cast<std::size_t>(offer.similarity));
}

void TargetMatcher::TakeOffers(Related may_link, bool may_share) {
  for (const Offer& offer : offers_) {
    const Pair pair = StatesOf(offer.link);
    if (!Fits(offer.link, may_share)) continue;
    // A second partner must at least have the same labels and actions.
    if (may_share && offer.similarity >= Similarity::kLabels && likeness_.Agreement(pair) < 2)
      continue;
    if (offer.similarity <= Similarity::kClass || may_link(pair.s, pair.t)) Take(offer);
  }
}

// A target whose best offers go to its twins had better wait for the rest of those partners.
void TargetMatcher::DropSecondRateOffers() {
  std::vector<double> best(targets_.size());
  for (const Offer& offer : std::views::reverse(offers_)) {
    best[offer.link.first] = best[offer.link.second] = offer.cost;
  }
  std::erase_if(offers_, [&](const Offer& offer) {
    return offer.cost > 2 * std::max(best[offer.link.first], best[offer.link.second]);
  });
}

// One to one first. Those that were out of each other's reach meet once the others have gone.
void TargetMatcher::LinkBy(Similarity similarity, Related may_link) {
  const bool to_all = MakeOffers(similarity, /*only_unlinked=*/false);
  if (!to_all) DropSecondRateOffers();
  TakeOffers(may_link, /*may_share=*/false);
  if (!to_all && unlinked_ > 0) {
    MakeOffers(similarity, /*only_unlinked=*/true);
    TakeOffers(may_link, /*may_share=*/false);
    MakeOffers(similarity, /*only_unlinked=*/false);
  }
  if (unlinked_ > 0) TakeOffers(may_link, /*may_share=*/true);
}

// The usual case: each of a few targets has one best partner, and all masses that
// differ do so by more than their rounding.
bool TargetMatcher::MatchPlainly(Entries from, Entries to, Related may_link) {
  if (from.size() != to.size() || from.size() > kMostOfferedToAll) return false;
  context_.Poll(1 + from.size() * to.size());
  const auto count = static_cast<std::uint32_t>(from.size());
  match_.group_of.assign(2 * from.size(), kNone);
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto [j, similarity] = OnlyBestPartner(from, i, to);
    if (j == kNone || match_.group_of[count + j] != kNone) return false;
    const Mass balance = masses_[from[i].value] - masses_[to[j].value];
    if (balance == 0 && from[i].value != to[j].value) return false;
    if (similarity > Similarity::kClass && !may_link(from[i].target, to[j].target)) return false;
    match_.group_of[i] = match_.group_of[count + j] = i;
    match_.links.push_back({i, count + j});
    (balance > 0 ? match_.first_excess : match_.second_excess) += std::abs(balance);
    match_.penalty += static_cast<double>(std::min(masses_[from[i].value], masses_[to[j].value])) /
                      static_cast<double>(masses_.one()) *
                      kPenalties.at(static_cast<std::size_t>(similarity));
  }
  return true;
}

// kNone in a tie, or if targets at this index have twins. Where there is a choice of partners, it
// must have the same shape.
std::pair<std::uint32_t, Similarity> TargetMatcher::OnlyBestPartner(Entries from, std::uint32_t i,
                                                                    Entries to) const {
  std::pair best(kNone, to.size() == 1 ? Similarity::kNothing : Similarity::kName);
  const auto are_twins = [&](Entry a, Entry b) {
    return likeness_.ClassOf(a.target) == likeness_.ClassOf(b.target);
  };
  for (const std::uint32_t j : Ids(to.size())) {
    if (j < i && (are_twins(from[i], from[j]) || are_twins(to[i], to[j])))
      return {kNone, best.second};
    const Similarity similarity = likeness_.Of({from[i].target, to[j].target});
    if (similarity <= best.second) best = {similarity < best.second ? j : kNone, similarity};
  }
  return best;
}

const TargetMatch& TargetMatcher::Match(ChoiceId first, ChoiceId second, Related may_link) {
  match_.Clear();
  if (MatchPlainly(graph_.entries(first), graph_.entries(second), may_link)) return match_;
  match_.Clear();
  targets_.clear();
  order_.clear();
  first_count_ = static_cast<std::uint32_t>(graph_.entries(first).size());
  for (const ChoiceId choice : {first, second}) {
    for (const Entry entry : graph_.entries(choice)) {
      const auto id = static_cast<std::uint32_t>(targets_.size());
      const Mass mass = masses_[entry.value];
      targets_.push_back(
          {.entry = entry, .parent = id, .balance = id < first_count_ ? mass : -mass});
      order_.push_back(id);
    }
  }
  unlinked_ = targets_.size();
  GroupBisimilar();
  for (unsigned left = PossibleSimilarities(); left != 0 && unlinked_ > 0; left &= left - 1)
    LinkBy(static_cast<Similarity>(std::countr_zero(left)), may_link);
  for (const std::uint32_t i : Ids(targets_.size())) match_.group_of.push_back(Root(i));
  match_.MeasureExcess(masses_, graph_.entries(first), graph_.entries(second));
  return match_;
}

double TargetMatcher::DoubtOf(Pair pair) {
  return likeness_.NamesakeOf(pair.t) == pair.s ? 0 : likeness_.Remoteness(pair);
}

double TargetMatcher::Cost(ChoiceId first, ChoiceId second) {
  const Entries from = graph_.entries(first);
  const Entries to = graph_.entries(second);
  const auto share = [&](Mass mass) {
    return static_cast<double>(mass) / static_cast<double>(masses_.one());
  };
  // Most choices have one target, and leave nothing to match.
  if (from.size() == 1 && to.size() == 1 && from[0].value == to[0].value) {
    const Pair pair = {from[0].target, to[0].target};
    context_.Poll(1);
    return share(masses_[to[0].value]) *
           (kPenalties.at(static_cast<std::size_t>(likeness_.Of(pair))) + DoubtOf(pair));
  }
  Match(first, second, [](StateId, StateId) { return true; });
  double cost = match_.penalty + share(std::max(match_.first_excess, match_.second_excess));
  for (const auto [i, j] : match_.links) {
    const Entry other = to[j - from.size()];
    cost += share(std::min(masses_[from[i].value], masses_[other.value])) *
            DoubtOf({from[i].target, other.target});
  }
  return cost;
}

}  // namespace epsim::internal
