#include "core/planner/planner.h"

namespace epsim::internal {
namespace {

// A right guess gives most states one partner, and wastes nothing.
constexpr std::size_t kMostPartnersInGuess = 4;
constexpr std::size_t kMostWastePerEntryInGuess = 16;

}  // namespace

Planner::Planner(const Problem& problem, TestKind kind, Guides& guides)
    : problem_(problem),
      kind_(kind),
      guides_(guides),
      log_(problem, kind),
      search_(problem, kind, log_),
      envelope_(problem, kind, log_),
      hand_over_(problem, kind, envelope_) {}

Interval Planner::Known(Pair pair) const {
  if (pair.s == pair.t) return {0, 0};
  const Tolerance* const upper = search_.UpperBound(pair);
  Interval known = {log_.ValueOf(log_.LowerBound(pair)), upper == nullptr ? 1 : upper->value()};
  if (const auto asked = asked_.find(pair); asked != asked_.end())
    known.Intersect(asked->second.bounds);
  return known;
}

std::optional<bool> Planner::Lookup(Pair pair, const Tolerance& tolerance) const {
  if (pair.s == pair.t) return true;
  if (log_.LowerBound(pair).Covers(tolerance)) return false;
  if (const auto asked = asked_.find(pair); asked != asked_.end()) {
    const Rational& upper = asked->second.bounds.upper;
    if (upper < 1 && tolerance.Admits(upper)) return true;
    if (asked->second.refuted_at >= tolerance) return false;
  }
  const Tolerance* const upper = search_.UpperBound(pair);
  return upper != nullptr && *upper <= tolerance ? std::optional(true) : std::nullopt;
}

// A guess takes whatever deficits the guide leaves, but gives up once states have many partners.
void Planner::Follow(const Guide& guide, Pair pair) {
  const Graph& graph = problem_.graph;
  const Budget budget = {
      .waste = kMostWastePerEntryInGuess * (graph.Size() + 256),
      .new_pairs = kMostPartnersInGuess * (graph.state_count() + std::size_t{16})};
  work_ += search_.ProbeFully(pair, problem_.Below(1), guide, budget).work;
}

void Planner::Guess(Pair pair) {
  // The a-priori test can be far too dear for a guess.
  if (!problem_.tuning.search || !kind_.has_distance()) return;
  Asked& asked = asked_[pair];
  for (; !asked.first_guess && asked.guides_tried < Guides::kKinds.size(); ++asked.guides_tried) {
    if (Lookup(pair, problem_.Below(1))) return;
    const Guide* const guide = guides_.Get(Guides::kKinds[asked.guides_tried], pair, 1);
    if (guide == nullptr) continue;
    guide_ = guide;
    if (!guide->AreAlike(pair.s, pair.t)) continue;
    guides_.Count(Guides::kKinds[asked.guides_tried]);
    Follow(*guide, pair);
    asked.first_guess = Known(pair).upper;
    // Later probes bend the flows to their tolerances, and an edit may want these back.
    if (!search_.supports().has_mark()) search_.supports().SetMark();
  }
}

bool Planner::GuessAgain(Pair pair) {
  problem_.context.Poll();
  Asked& asked = asked_[pair];
  const Rational before = Known(pair).upper;
  for (; asked.first_guess && !hand_over_.HasTaken(pair) &&
         asked.guides_tried < Guides::kKinds.size();
       ++asked.guides_tried) {
    const Guide* const guide = guides_.Get(Guides::kKinds[asked.guides_tried], pair, before);
    if (guide == nullptr || !guide->AreAlike(pair.s, pair.t)) continue;
    guides_.Count(Guides::kKinds[asked.guides_tried]);
    search_.ForgetFlows();
    Follow(*guide, pair);
    if (Known(pair).upper < before) {
      guide_ = guide;
      ++asked.guides_tried;
      return true;
    }
    search_.ForgetFlows();
    Follow(*guide_, pair);
  }
  return false;
}

// Nothing, if patience has run out or the pair has been handed over.
std::optional<bool> Planner::SearchWithRemedies(Pair pair, const Tolerance& tolerance,
                                                std::size_t patience, bool fully) {
  problem_.context.Poll();
  const auto search = [&](std::size_t waste) {
    const Budget budget = {.work = patience, .waste = waste};
    const ProbeResult result = fully ? search_.ProbeFully(pair, tolerance, *guide_, budget)
                                     : search_.Probe(pair, tolerance, *guide_, budget);
    work_ += result.work;
    patience -= std::min(patience, result.work);
    hand_over_.AddWaste(result.waste);
    return result.holds;
  };
  for (Remedy* const remedy : remedies_) {
    while (const std::optional<std::size_t> cost = remedy->Cost(pair, tolerance)) {
      if (*cost > 0 && problem_.tuning.search) {
        if (const std::optional<bool> holds = search(*cost); holds || patience == 0) return holds;
      }
      remedy->Apply(pair, tolerance);
      if (log_.LowerBound(pair).Covers(tolerance)) return false;
    }
  }
  return hand_over_.HasTaken(pair) ? std::nullopt : search(SIZE_MAX);
}

std::optional<bool> Planner::Probe(Pair pair, const Tolerance& tolerance, std::size_t patience) {
  problem_.context.Poll();
  std::optional<bool> holds = Lookup(pair, tolerance);
  Asked& asked = asked_[pair];
  if (!holds && !hand_over_.HasTaken(pair))
    holds = SearchWithRemedies(pair, tolerance, patience, false);
  if (!holds && hand_over_.HasTaken(pair)) {
    if (const auto outcome = hand_over_.Probe(pair, tolerance, Known(pair).lower)) {
      asked.bounds.Intersect(outcome->distance);
      holds = outcome->holds;
    }
  }
  if (holds == false && asked.refuted_at < tolerance) asked.refuted_at = tolerance;
  asked.bounds.lower = Known(pair).lower;
  return holds;
}

bool Planner::Holds(Pair pair, const Tolerance& tolerance) {
  if (!Lookup(pair, tolerance)) Guess(pair);
  while (true) {
    if (const std::optional<bool> holds = Probe(pair, tolerance)) return *holds;
  }
}

Witness Planner::WitnessOf(Pair pair, const Tolerance& tolerance) {
  if (pair.s == pair.t) return {};
  Guess(pair);
  // Later probes have bent the flows, and a new search might not find its way back.
  if (const Tolerance* const upper = search_.UpperBound(pair);
      upper != nullptr && *upper <= tolerance) {
    return {search_.ProvenAt(tolerance)};
  }
  while (hand_over_.HasTaken(pair) || !SearchWithRemedies(pair, tolerance, SIZE_MAX, true)) {
    if (auto largest = hand_over_.RelationAt(pair, tolerance)) return {{}, std::move(largest)};
  }
  return {search_.Reached()};
}

const RemovalLog& Planner::Refutation(Pair pair, const Tolerance& tolerance) {
  while (!log_.LowerBound(pair).Covers(tolerance)) {
    if (hand_over_.HasTaken(pair)) {
      hand_over_.Refute(pair, tolerance, log_);
    } else {
      SearchWithRemedies(pair, tolerance, SIZE_MAX, false);
    }
  }
  return log_;
}

}  // namespace epsim::internal
