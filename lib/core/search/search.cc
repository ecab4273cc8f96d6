#include "core/search/search.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "base/check.h"

namespace epsim::internal {
namespace {

// A guess counts as wrong once this share of the states has a second partner.
constexpr std::size_t kStatesPerExtraPartner = 8;
// A pass starts over once its tests have cost as much as its visits.
constexpr std::size_t kVisitsPerTest = 4;
// Visits count as work, or a descent takes hundreds of passes that test nothing.
constexpr std::size_t kVisitsPerArc = 2;
// A layer ends soon enough for the budget to be looked at.
constexpr std::size_t kMostArcsInLayer = 1 << 20;
constexpr std::size_t kMostPairsInLayer = 4096;
// Against 0 for a killer move, and 1 for a step towards a label.
constexpr std::uint32_t kDetoursOfOtherMove = 3;

std::size_t ArcsPerTest(const Graph& graph) {
  const std::size_t width = 1 + graph.Size() / graph.state_count();
  return width * width;
}

}  // namespace

Search::Search(const Problem& problem, TestKind kind, std::unique_ptr<PairFlows> flows, Aim aim)
    : problem_(problem),
      kind_(kind),
      aim_(aim),
      flows_(flows ? std::move(flows) : std::make_unique<PairFlows>(problem.graph, kind)),
      numbers_(flows_->numbers),
      supports_(flows_->supports),
      visits_(flows_->visits),
      log_(problem, numbers_),
      memory_(problem.context),
      cache_(problem.context),
      matcher_(problem_, kind, cache_) {
  ReserveLarge(reached_, problem.graph.state_count());
  ReserveLarge(dependents_, problem.graph.entry_count());
}

std::unique_ptr<PairFlows> Search::TakeFlows() && {
  flows_->first_turn += static_cast<std::uint32_t>(reached_.size());
  return std::move(flows_);
}

ProbeResult Search::Probe(Pair pair, const Tolerance& tolerance, const Guide& guide,
                          const Budget& budget) {
  return Run(pair, tolerance, guide, budget, /*trusts_witnesses=*/true);
}

ProbeResult Search::ProbeFully(Pair pair, const Tolerance& tolerance, const Guide& guide,
                               const Budget& budget) {
  return Run(pair, tolerance, guide, budget, /*trusts_witnesses=*/false);
}

ProbeResult Search::Run(Pair pair, const Tolerance& tolerance, const Guide& guide,
                        const Budget& budget, bool trusts_witnesses) {
  ++problem_.context.statistics().probes;
  const absl::Cleanup report = [&] {
    matcher_.rule().flows().Report(problem_.context.statistics());
  };
  RewindFor(tolerance);
  visits_.resize(numbers_.size());
  const Mass lower = aim_ == Aim::kTolerance ? tolerance.units() : log_.LowerBound(pair).units + 1;
  Current probe = {
      .remaining = {log_, log_.Keep(tolerance)},
      .ranking = {probe.remaining, numbers_, visits_, least_turn_, proven_at_, guide},
      .budget = budget,
      .trusts_witnesses = trusts_witnesses,
      .root = numbers_.FindOrAdd(pair),
      .pairs_at_start = numbers_.size(),
      .crowded_at = numbers_.crowding() + problem_.graph.state_count() / kStatesPerExtraPartner,
      .aim = std::min(lower, tolerance.units()),
      .aim_rises = lower == 0};
  std::optional<bool> holds;
  if (!probe.remaining(pair.s, pair.t)) holds = false;
  while (!holds && !IsSpent(probe)) {
    if (Pass(probe)) {
      RecordWitness(probe);
      supports_.SetMark();
      unproven_at_.reset();
      holds = true;
    } else if (IsGone(probe, probe.root)) {
      holds = false;
    }
  }
  return {holds, probe.work, probe.work - probe.work_before_waste.value_or(probe.work)};
}

// A probe that finds no witness has tried many wrong pairs, and a higher probe would prefer them.
// So that one starts from the flows of the last witness.
void Search::RewindFor(const Tolerance& tolerance) {
  if (!supports_.has_mark()) supports_.SetMark();
  if (problem_.tuning.rewinds && unproven_at_ && *unproven_at_ < tolerance) {
    ++problem_.context.statistics().rewinds;
    supports_.Rewind();
    least_turn_ = flows_->first_turn + static_cast<std::uint32_t>(reached_.size());
  }
  unproven_at_ = tolerance;
}

bool Search::IsSpent(const Current& probe) const {
  return probe.work >= probe.budget.work ||
         numbers_.size() - probe.pairs_at_start > probe.budget.new_pairs ||
         (probe.work_before_waste && probe.work - *probe.work_before_waste >= probe.budget.waste);
}

// Returns true if it got through without a removal. After removals, much of what is
// queued may no longer be needed by anyone; starting over drops that, and is
// cheap beside the tests done since the last start.
bool Search::Pass(Current& probe) {
  StartPass(probe);
  if (probe.follows_killers) return PassByKillers(probe);
  const std::size_t most_in_layer =
      std::clamp<std::size_t>(kMostArcsInLayer / ArcsPerTest(problem_.graph), 2, kMostPairsInLayer);
  for (std::size_t next = 0; next < reached_.size();) {
    const std::size_t end = std::min(reached_.size(), next + most_in_layer);
    probe.work += (end - next) / kVisitsPerArc;
    problem_.context.Poll(end - next);
    for (; next < end; ++next) {
      Prefetch(std::span(reached_).subspan(next));
      VisitPair(probe, reached_[next]);
    }
    VisitWoken(probe);
    if (MustEndPass(probe, next)) return false;
  }
  return probe.removals == 0;
}

bool Search::PassByKillers(Current& probe) {
  agenda_.Clear();
  agenda_.Offer(0, 0);
  for (std::size_t visited = 1; const std::optional<std::uint32_t> place = agenda_.Take();
       ++visited) {
    probe.work += visited % kVisitsPerArc == 0 ? 1 : 0;
    problem_.context.Poll();
    VisitPair(probe, reached_[*place]);
    VisitWoken(probe);
    if (MustEndPass(probe, visited)) return false;
  }
  return probe.removals == 0;
}

bool Search::MustEndPass(const Current& probe, std::size_t visited) const {
  return (probe.removals > 0 &&
          (IsGone(probe, probe.root) || kVisitsPerTest * probe.tests > visited + 1024)) ||
         (visited < reached_.size() && IsSpent(probe));
}

void Search::StartPass(Current& probe) {
  problem_.context.Enter("search");
  flows_->first_turn += static_cast<std::uint32_t>(reached_.size());
  if (flows_->first_turn > kLargestCount) {
    visits_.clear();
    flows_->first_turn = least_turn_ = 1;
  }
  reached_.clear();
  dependents_.clear();
  woken_.clear();
  probe.tests = probe.removals = 0;
  probe.follows_killers = !killers_.empty();
  Reach(probe.root);
}

// A pair is four dependent loads away from its targets.
void Search::Prefetch(std::span<const PairId> next) const {
  if (next.size() <= 4 || !OutgrowsCache(problem_.graph)) return;
  const Graph& graph = problem_.graph;
  supports_.PrefetchNode(next[4]);
  supports_.PrefetchSupport(next[2]);
  for (const auto side : {&Pair::s, &Pair::t}) {
    graph.PrefetchState(numbers_[next[3]].*side);
    graph.PrefetchChoices(numbers_[next[2]].*side);
    graph.PrefetchEntries(numbers_[next[1]].*side);
  }
}

// Those nearest to the root come first, so that a refutation takes one path up.
void Search::VisitWoken(Current& probe) {
  while (!woken_.empty() && !IsGone(probe, probe.root)) {
    const std::uint32_t turn = woken_.front();
    for (; !woken_.empty() && woken_.front() == turn; woken_.pop_back()) {
      std::ranges::pop_heap(woken_, std::greater());
    }
    VisitPair(probe, reached_[turn - flows_->first_turn]);
  }
}

void Search::Reach(PairId id) {
  if (visits_.size() <= id) visits_.resize(numbers_.size());
  if (visits_[id].turn >= flows_->first_turn) return;
  visits_[id] = {.turn = flows_->first_turn + static_cast<std::uint32_t>(reached_.size())};
  reached_.push_back(id);
}

bool Search::IsGone(const Current& probe, PairId id) const {
  return probe.remaining.IsRemoved(id) ||
         (probe.remaining.sharpest() != nullptr &&
          probe.remaining.IsExcluded(numbers_[id].s, numbers_[id].t));
}

bool Search::IsTrusted(const Current& probe, PairId id) const {
  return probe.trusts_witnesses && id < proven_at_.size() && proven_at_[id] != nullptr &&
         *proven_at_[id] <= probe.remaining.tolerance();
}

bool Search::NeedsTest(const Current& probe, PairId id) const {
  return supports_.deficit(id) > probe.remaining.tolerance().units() ||
         std::ranges::any_of(supports_[id], [&](PairId used) { return IsGone(probe, used); });
}

void Search::VisitPair(Current& probe, PairId id) {
  if (probe.remaining.IsRemoved(id) || IsTrusted(probe, id)) return;
  if (NeedsTest(probe, id)) Test(probe, id);
  if (probe.remaining.IsRemoved(id)) return;
  for (const PairId used : supports_[id]) {
    Reach(used);
    const auto dependent = static_cast<std::uint32_t>(dependents_.size());
    dependents_.push_back({id, std::exchange(visits_[used].first_dependent, dependent)});
  }
  if (probe.follows_killers) OfferSupport(probe, id);
}

// A state without a killer move is best led towards a label, where differences show.
void Search::OfferSupport(const Current& probe, PairId id) {
  const auto place_of = [&](PairId pair) { return visits_[pair].turn - flows_->first_turn; };
  const auto* const exclusion = probe.remaining.sharpest();
  const auto detours_from = [&](StateId state, Pair to) -> std::uint32_t {
    if (KillerOf(state) == kNone) {
      const bool is_closer = exclusion != nullptr && exclusion->pairs->StepsToLabel(to.s) <
                                                         exclusion->pairs->StepsToLabel(state);
      return is_closer ? 1 : kDetoursOfOtherMove;
    }
    const auto is_in_pair = [&](Entry entry) {
      return entry.target == to.s || (kind_.symmetric && entry.target == to.t);
    };
    return std::ranges::any_of(problem_.graph.entries(KillerOf(state)), is_in_pair)
               ? 0
               : kDetoursOfOtherMove;
  };
  const Pair pair = numbers_[id];
  for (const PairId used : supports_[id]) {
    std::uint32_t more = detours_from(pair.s, numbers_[used]);
    if (kind_.symmetric) more = std::min(more, detours_from(pair.t, numbers_[used]));
    agenda_.Offer(place_of(used), agenda_.detours(place_of(id)) + more);
  }
}

// That spares the flows of the state's other choices.
bool Search::FailsOnKiller(Current& probe, Pair pair) {
  if (KillerOf(pair.s) == kNone) return false;
  const bool fails = matcher_.FailsOn(KillerOf(pair.s), pair, probe.ranking, match_);
  problem_.context.statistics().killer_moves += fails ? 1U : 0U;
  probe.work += fails ? 0 : match_.work;
  return fails;
}

void Search::Test(Current& probe, PairId id) {
  if (!FailsOnKiller(probe, numbers_[id]))
    matcher_.Test(numbers_[id], probe.ranking, probe.aim, match_);
  if (probe.tests++ % 256 == 0) Account();
  if (!probe.work_before_waste && (!match_.passed || numbers_.crowding() > probe.crowded_at)) {
    probe.work_before_waste = probe.work;
  }
  probe.work += match_.work;
  if (match_.passed) {
    supports_.Set(id, match_.deficit, match_.support);
    if (probe.aim_rises) probe.aim = std::max(probe.aim, match_.deficit);
    return;
  }
  ++probe.removals;
  log_.Remove(id, match_.bound);
  // A state's only choice says nothing about where to look, and following it goes astray.
  const StateId challenger = match_.failed.by_second ? numbers_[id].t : numbers_[id].s;
  if (problem_.tuning.killer_moves && problem_.graph.choices(challenger).size() > 1) {
    killers_.resize(problem_.graph.state_count(), kNone);
    killers_[challenger] = match_.failed.choice;
  }
  for (std::uint32_t i = visits_[id].first_dependent; i != kNone; i = dependents_[i].next) {
    woken_.push_back(visits_[dependents_[i].pair].turn);
    std::ranges::push_heap(woken_, std::greater());
  }
}

// The witness is a relation at its largest deficit, which may be below the tolerance. The deficits
// of its flows are estimates, so those near the top are measured exactly.
Tolerance Search::LeastTolerance(const Current& probe) {
  if (!kind_.rule->has_distance) return probe.remaining.tolerance();
  const MassTable& masses = problem_.masses;
  const Tolerance* trusted = nullptr;
  std::vector<std::pair<Mass, PairId>> heap;
  Mass top = 0;
  for (const PairId id : reached_) {
    if (!IsTrusted(probe, id)) {
      top = std::max(top, supports_.deficit(id));
      if (!masses.all_whole() || !kind_.rule->has_sums_as_deficits)
        heap.emplace_back(supports_.deficit(id), id);
    } else if (trusted == nullptr || *proven_at_[id] > *trusted) {
      trusted = proven_at_[id];
    }
  }
  Rational largest = heap.empty() ? masses.ToRational(top) : Rational();
  if (trusted != nullptr) largest = std::max(largest, trusted->value());
  std::vector<PairId> support;
  std::ranges::make_heap(heap);
  for (; !heap.empty() && heap.front().first > masses.Floor(largest); heap.pop_back()) {
    std::ranges::pop_heap(heap);
    const PairId id = heap.back().second;
    support.assign(supports_[id].begin(), supports_[id].end());
    std::ranges::sort(support);
    const auto is_used = [&](StateId u, StateId v) {
      return u == v || std::ranges::binary_search(support, numbers_.Find({u, v}));
    };
    largest = matcher_.rule().Deficit(numbers_[id], is_used, std::move(largest));
  }
  CheckInvariant("a witness passes", [&] { return probe.remaining.tolerance().Admits(largest); });
  return problem_.AtMost(std::move(largest));
}

void Search::RecordWitness(const Current& probe) {
  if (IsTrusted(probe, probe.root)) return;
  const Tolerance& tolerance = witnesses_.emplace_back(LeastTolerance(probe));
  proven_at_.resize(numbers_.size());
  for (const PairId id : reached_) {
    if (proven_at_[id] == nullptr || tolerance < *proven_at_[id]) proven_at_[id] = &tolerance;
  }
}

std::vector<Pair> Search::Reached() const {
  std::vector<Pair> pairs;
  pairs.reserve(reached_.size());
  for (const PairId id : reached_) pairs.push_back(numbers_[id]);
  return pairs;
}

const Tolerance* Search::UpperBound(Pair pair) const {
  const PairId id = numbers_.Find(pair);
  return id < proven_at_.size() ? proven_at_[id] : nullptr;
}

std::vector<Pair> Search::ProvenAt(const Tolerance& tolerance) const {
  std::vector<Pair> pairs;
  for (const PairId id : Ids(proven_at_.size())) {
    if (proven_at_[id] != nullptr && *proven_at_[id] <= tolerance) pairs.push_back(numbers_[id]);
  }
  return pairs;
}

void Search::ForgetFlows() {
  visits_.clear();
  supports_.EraseIf([](Pair) { return true; });
  cache_.Clear();
}

void Search::Account() {
  memory_.Resize(log_.Bytes() + supports_.Bytes() + agenda_.Bytes() +
                 BytesOf(visits_, proven_at_, reached_, dependents_, woken_, killers_) * 3 / 2);
}

}  // namespace epsim::internal
