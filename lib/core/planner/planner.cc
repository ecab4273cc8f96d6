#include "core/planner/planner.h"

#include "base/number/decimal.h"

namespace epsim::internal {
namespace {

// A right guess gives most states one partner, and wastes nothing.
constexpr std::size_t kMostPartnersInGuess = 4;
constexpr std::size_t kMostWastePerEntryInGuess = 16;
// Without a lower bound, the first split is at one over this.
constexpr std::int64_t kFirstSplitDivisor = 1000;
// A descent that gains less than one part in this of the interval has many others after it.
constexpr std::int64_t kLeastShareOfDescent = 1000;
// Looking for a trap takes a few plain passes over the graph.
constexpr std::size_t kEntriesOfTrapPerArc = 4;
// The cheapest fresh start takes about this, and one arc for each entry of the models.
constexpr std::size_t kLeastWorkOfFreshStart = 1 << 16;
// An edit may have made a hard question easy. So the last fresh start counts in full only up to
// this much for each entry, and beyond that in part.
constexpr std::size_t kWorkOfEasyQuestion = 6;
constexpr std::size_t kFreshWorkPerWorkAllowed = 16;

}  // namespace

// --- Edits

Planner::Planner(const Problem& problem, TestKind kind, Guides& guides, Facts facts)
    : problem_(problem),
      kind_(kind),
      guides_(guides),
      search_(problem, kind, std::move(facts.flows)),
      envelope_(problem, kind, search_.log()),
      hand_over_(problem, kind, envelope_),
      schedule_(problem.graph),
      first_old_detour_(facts.first_detour),
      refutations_(std::move(facts.refutations)),
      lasting_envelope_(std::move(facts.envelope)),
      fresh_work_(facts.fresh_work) {
  extra_work_ = facts.work_of_keeping + refutations_.Restore(problem, kind, search_.log());
  lasting_envelope_.Restore(problem, search_.log());
}

Facts Planner::TakeFacts(Outlook outlook) && {
  const bool no_probe_beat_its_guess = std::ranges::all_of(questions_, [&](Pair pair) {
    const std::optional<Rational>& guess = asked_[pair].first_guess;
    return guess && *guess < 1 && Known(pair).upper >= *guess;
  });
  const std::size_t work_of_keeping =
      outlook == Outlook::kRepair ? 0
                                  : refutations_.Renew(problem_, kind_, search_.log(), questions_,
                                                       outlook == Outlook::kTakesBack);
  // Probes bend the supports to their own tolerances. The mark has those of the last witness.
  Supports& supports = search_.supports();
  PairId kept_pairs = kNone;
  if (supports.has_mark()) {
    supports.Rewind();
    kept_pairs = supports.pairs_at_mark();
  }
  if (outlook == Outlook::kRepair || (no_probe_beat_its_guess && first_old_detour_ == kNone))
    kept_pairs = std::min(kept_pairs, first_detour_);
  supports.Unmark();
  supports.KeepFirstPairs(kept_pairs);
  const PairId known = std::min(first_old_detour_, first_detour_);
  const PairId first_detour = known < search_.log().numbers().size() ? known : kNone;
  return {std::move(search_).TakeFlows(),
          std::move(refutations_),
          std::move(lasting_envelope_),
          fresh_work_.value_or(work() + extra_work_),
          first_detour,
          work_of_keeping};
}

void Planner::AllowNoMoreThanFreshStart(std::size_t size_of_models) {
  if (!problem_.tuning.restarts) return;
  const std::size_t fresh = fresh_work_.value_or(0);
  allowance_ = kLeastWorkOfFreshStart + size_of_models +
               std::min(fresh, kWorkOfEasyQuestion * size_of_models) +
               fresh / kFreshWorkPerWorkAllowed;
}

void Planner::SetProving(bool is_proving) {
  // The proof may cost as much again as its answer.
  if (is_proving && allowance_ != SIZE_MAX) allowance_ += work() + extra_work_;
  is_proving_ = is_proving;
}

std::size_t Planner::WorkLeft() const {
  if (work() + extra_work_ < allowance_) return allowance_ - work() - extra_work_;
  if (is_proving_) throw AllowanceSpent();
  return 0;
}

// --- What is known already

Interval Planner::Known(Pair pair) const {
  if (pair.s == pair.t) return {0, 0};
  const RemovalLog& log = search_.log();
  const Tolerance* const upper = search_.UpperBound(pair);
  Interval known = {log.ValueOf(log.LowerBound(pair)), upper == nullptr ? 1 : upper->value()};
  if (const auto asked = asked_.find(pair); asked != asked_.end())
    known.Intersect(asked->second.bounds);
  return known;
}

std::optional<bool> Planner::Lookup(Pair pair, const Tolerance& tolerance) const {
  if (pair.s == pair.t) return true;
  if (search_.log().LowerBound(pair).Covers(tolerance)) return false;
  if (const auto asked = asked_.find(pair); asked != asked_.end()) {
    const Rational& upper = asked->second.bounds.upper;
    if (upper < 1 && tolerance.Admits(upper)) return true;
    if (asked->second.refuted_at >= tolerance) return false;
  }
  const Tolerance* const upper = search_.UpperBound(pair);
  return upper != nullptr && *upper <= tolerance ? std::optional(true) : std::nullopt;
}

// --- Guesses

void Planner::Guess(Pair pair, Interval& known) {
  schedule_ = ProbeSchedule(problem_.graph);
  FollowFirstGuide(pair);
  known.Intersect(Known(pair));
}

// Follows the first guide that has the pair's states alike, unless a witness is at hand.
void Planner::FollowFirstGuide(Pair pair) {
  if (!asked_.contains(pair)) questions_.push_back(pair);
  // The a-priori test can be far too dear for a guess.
  if (!problem_.tuning.search || !kind_.rule->has_distance) return;
  Asked& asked = asked_[pair];
  for (; !asked.first_guess && asked.guides_tried < Guides::kKinds.size(); ++asked.guides_tried) {
    if (Lookup(pair, problem_.Below(1))) return;
    const Guide* const guide = guides_.Get(Guides::kKinds[asked.guides_tried], pair);
    if (guide == nullptr) continue;
    guide_ = guide;
    if (!guide->AreAlike(pair.s, pair.t)) continue;
    guides_.Count(Guides::kKinds[asked.guides_tried]);
    Follow(*guide, pair);
    asked.first_guess = Known(pair).upper;
    if (*asked.first_guess < 1) NoteGuess();
    // No witness will come to rewind to, so a failed probe goes back to here.
    if (*asked.first_guess == 1) search_.supports().SetMark();
  }
}

// Returns whether a guide that was not yet tried gave a better upper bound.
bool Planner::FollowOtherGuide(Pair pair) {
  Asked& asked = asked_[pair];
  if (!asked.first_guess || hand_over_.HasTaken(pair) ||
      asked.guides_tried == Guides::kKinds.size()) {
    return false;
  }
  const Guide* const guide = guides_.Get(Guides::kKinds[asked.guides_tried], pair);
  const Guides::Kind kind = Guides::kKinds[asked.guides_tried++];
  if (guide == nullptr || !guide->AreAlike(pair.s, pair.t)) return false;
  guides_.Count(kind);
  const Rational before = Known(pair).upper;
  search_.ForgetFlows();
  Follow(*guide, pair);
  if (Known(pair).upper < before) {
    guide_ = guide;
    first_old_detour_ = kNone;
    NoteGuess();
    return true;
  }
  search_.ForgetFlows();
  Follow(*guide_, pair);
  return false;
}

// A guess takes whatever deficits the guide leaves, but gives up once states have many partners.
void Planner::Follow(const Guide& guide, Pair pair) {
  const Graph& graph = problem_.graph;
  const Budget budget = {
      .work = WorkLeft(),
      .waste = kMostWastePerEntryInGuess * (graph.Size() + 256),
      .new_pairs = kMostPartnersInGuess * (graph.state_count() + std::size_t{16})};
  work_ += search_.ProbeFully(pair, problem_.Below(1), guide, budget).work;
}

// --- Probes

// The middle. But until refinement has a relation, at most twice the lower bound: the higher the
// tolerance, the more pairs matter, and the dearer the probe.
Tolerance Planner::SplitOf(Pair pair, const Interval& known) const {
  // If guessing has failed, the lower bound of an earlier answer is the next best guess.
  if (schedule_.is_new() && known.upper == 1 && known.lower > 0)
    return problem_.AtMost(known.lower);
  // Halving would never reach 1, and only a probe just below it can show that distance.
  if (known.upper == 1 && 8 * known.lower >= 7) return problem_.Below(1);
  // A lower bound above all refuted tolerances is some pair's deficit. This close to the upper
  // bound, it is likely to be the distance.
  const Rational width = known.upper - known.lower;
  const auto asked = asked_.find(pair);
  if ((schedule_.climbs() || 100 * width < known.upper) && asked != asked_.end() &&
      asked->second.refuted_at < problem_.Below(known.lower))
    return problem_.AtMost(ShortDecimalBelow(known.lower + width / 1024, width / 1024));
  const Rational middle = (known.lower + known.upper) / 2;
  const Rational doubled = std::max(2 * known.lower, Rational(1, kFirstSplitDivisor));
  const Rational split = hand_over_.HasRelation(pair) ? middle : std::min(doubled, middle);
  return problem_.AtMost(ShortDecimalBelow(split, split - known.lower));
}

bool Planner::Probe(Pair pair, const Tolerance& tolerance, Interval& known) {
  if (WorkLeft() == 0) return false;
  const bool is_descent = known.upper < 1 && tolerance == problem_.Below(known.upper);
  // A descent has not ended the question, so another guide is tried in place of the first split.
  if (!is_descent && FollowOtherGuide(pair)) {
    Guess(pair, known);
    return true;
  }
  const Interval before = known;
  const std::size_t start = work();
  const std::optional<bool> holds =
      Try(pair, tolerance, problem_.Below(known.upper), schedule_.budget());
  known.Intersect(Known(pair));
  GiveTurn(pair);
  const bool creeps = holds == true && kLeastShareOfDescent * (before.upper - known.upper) <
                                           known.upper - known.lower;
  schedule_.Note({.was_descent = is_descent,
                  .holds = holds,
                  .has_raised_lower = known.lower > before.lower,
                  .work = work() - start,
                  .creeps = creeps,
                  .is_wide = 2 * known.lower < known.upper});
  return true;
}

std::optional<bool> Planner::Decide(Pair pair, const Tolerance& tolerance) {
  if (!Lookup(pair, tolerance)) FollowFirstGuide(pair);
  return Insist(pair, tolerance);
}

std::optional<bool> Planner::Insist(Pair pair, const Tolerance& tolerance) {
  std::optional<bool> holds = Try(pair, tolerance, tolerance, SIZE_MAX);
  while (!holds.has_value() && WorkLeft() > 0) holds = Try(pair, tolerance, tolerance, SIZE_MAX);
  return holds;
}

// Where deficits are sums of the models' probabilities, they are multiples of their grain. A probe
// just below the next multiple then has the same verdict, and a no proves that much more.
Tolerance Planner::Widened(const Tolerance& tolerance) const {
  const MassTable& masses = problem_.masses;
  if (!kind_.rule->has_sums_as_deficits || !masses.all_whole() || tolerance.value() >= 1 ||
      tolerance.units() < 0) {
    return tolerance;
  }
  return problem_.Below(
      masses.ToRational((tolerance.units() / masses.grain() + 1) * masses.grain()));
}

// Probes at `wanted`. A first refinement may be at `top` instead, which no later probe exceeds; the
// verdict is then about that. Nothing, if the budget or the allowance has run out.
std::optional<bool> Planner::Try(Pair pair, const Tolerance& wanted, const Tolerance& top,
                                 std::size_t budget) {
  problem_.context.Poll();
  Tolerance tolerance = Widened(wanted);
  std::optional<bool> holds = Lookup(pair, tolerance);
  if (!holds.has_value() && !hand_over_.HasTaken(pair))
    holds = SearchInStages(pair, tolerance, std::min(budget, WorkLeft()), Reach::kNewPairs);
  if (!holds.has_value() && hand_over_.HasTaken(pair)) {
    // Without an envelope every refinement starts from all pairs, and one at the top serves them
    // all.
    if (!hand_over_.HasRelation(pair) && !envelope_.applies()) tolerance = Widened(top);
    holds = Refine(pair, tolerance);
  }
  Asked& asked = asked_[pair];
  if (holds == false && asked.refuted_at < tolerance) asked.refuted_at = tolerance;
  asked.bounds.lower = Known(pair).lower;
  return holds;
}

// Nothing, if the budget has run out or the pair has been handed over.
std::optional<bool> Planner::SearchInStages(Pair pair, const Tolerance& tolerance,
                                            std::size_t budget, Reach reach) {
  std::optional<bool> holds;
  const auto ends_within = [&](std::size_t waste) {
    if (waste == 0) return false;
    const Budget limits = {.work = budget, .waste = waste};
    const ProbeResult result = reach == Reach::kWholeWitness
                                   ? search_.ProbeFully(pair, tolerance, *guide_, limits)
                                   : search_.Probe(pair, tolerance, *guide_, limits);
    work_ += result.work;
    budget -= std::min(budget, result.work);
    hand_over_.AddWaste(result.waste);
    holds = result.holds;
    if (!holds.has_value()) GiveTurn(pair);
    return holds.has_value() || budget == 0;
  };
  if (lasting_envelope_.IsWanted(problem_, kind_, tolerance)) {
    if (problem_.tuning.search && ends_within(problem_.graph.Size())) return holds;
    extra_work_ += problem_.graph.Size();
    lasting_envelope_.Make(problem_, tolerance, search_.log());
    if (search_.log().LowerBound(pair).Covers(tolerance)) return false;
  }
  if (const std::optional<std::size_t> cost = envelope_.Cost(pair, tolerance)) {
    if (problem_.tuning.search && ends_within(*cost)) return holds;
    extra_work_ += problem_.graph.Size();
    envelope_.Apply(pair, tolerance);
    if (search_.log().LowerBound(pair).Covers(tolerance)) return false;
  }
  if (reach == Reach::kNewPairs && WantsTrap(pair, tolerance)) {
    if (problem_.tuning.search && ends_within(problem_.graph.Size() / kEntriesOfTrapPerArc))
      return holds;
    if (TryTrap(pair, tolerance)) return true;
  }
  while (!hand_over_.HasTaken(pair)) {
    if (ends_within(hand_over_.Cost().value_or(SIZE_MAX))) return holds;
    hand_over_.TryToTake(pair, tolerance);
  }
  return std::nullopt;
}

// Once the search has found a witness, the graphs are alike, and a trap will not beat it.
bool Planner::WantsTrap(Pair pair, const Tolerance& tolerance) {
  return problem_.tuning.traps && kind_.filters().traps && search_.UpperBound(pair) == nullptr &&
         asked_[pair].no_trap_at < tolerance;
}

bool Planner::TryTrap(Pair pair, const Tolerance& tolerance) {
  extra_work_ += problem_.graph.Size() / kEntriesOfTrapPerArc;
  const std::optional<Trap> trap = FindTrap(problem_, pair, tolerance);
  Asked& asked = asked_[pair];
  if (trap) {
    ++problem_.context.statistics().traps;
    asked.bounds.Intersect({.upper = trap->leak});
    asked.is_trapped = true;
  } else {
    asked.no_trap_at = tolerance;
  }
  return trap.has_value();
}

// Nothing, if the allowance has run out, or the pair has gone back to the search.
std::optional<bool> Planner::Refine(Pair pair, const Tolerance& tolerance) {
  while (hand_over_.HasTaken(pair) && WorkLeft() > 0) {
    if (const auto outcome = hand_over_.Probe(pair, tolerance, Known(pair).lower)) {
      asked_[pair].bounds.Intersect(outcome->distance);
      return outcome->holds;
    }
    GiveTurn(pair);
  }
  return std::nullopt;
}

void Planner::GiveTurn(Pair pair) {
  if (anytime_bound_ != nullptr) anytime_bound_->TakeTurn(*guide_, kind_, Known(pair));
}

// --- Proofs

Witness Planner::WitnessOf(Pair pair, const Tolerance& tolerance) {
  if (pair.s == pair.t) return {};
  FollowFirstGuide(pair);
  // Later probes have bent the flows, and a new search might not find its way back.
  if (const Tolerance* const upper = search_.UpperBound(pair);
      upper != nullptr && *upper <= tolerance) {
    return {search_.ProvenAt(tolerance)};
  }
  while (hand_over_.HasTaken(pair) ||
         !SearchInStages(pair, tolerance, WorkLeft(), Reach::kWholeWitness).has_value()) {
    problem_.context.Poll();
    if (!hand_over_.HasTaken(pair)) continue;
    if (auto largest = hand_over_.RelationAt(pair, tolerance)) return {{}, std::move(largest)};
  }
  return {search_.Reached()};
}

std::optional<Trap> Planner::TrapOf(Pair pair, const Tolerance& tolerance) const {
  const auto asked = asked_.find(pair);
  if (asked == asked_.end() || !asked->second.is_trapped) return std::nullopt;
  return FindTrap(problem_, pair, tolerance);
}

const RemovalLog& Planner::Refutation(Pair pair, const Tolerance& tolerance) {
  while (!search_.log().LowerBound(pair).Covers(tolerance)) {
    problem_.context.Poll();
    if (hand_over_.HasTaken(pair)) {
      hand_over_.Refute(pair, tolerance, search_.log());
    } else {
      SearchInStages(pair, tolerance, WorkLeft(), Reach::kNewPairs);
    }
  }
  return search_.log();
}

}  // namespace epsim::internal
