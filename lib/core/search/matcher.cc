#include "core/search/matcher.h"

#include <algorithm>

#include "core/step/removal_bound.h"

namespace epsim::internal {
namespace {

// With more answers the first good one is taken, and not the best.
constexpr std::size_t kFewAnswers = 16;

}  // namespace

void Matcher::Test(Pair pair, const Ranking& ranking, Mass aim, Match& match) {
  ranking_ = &ranking;
  aim_ = aim;
  match_ = &match;
  match.deficit = 0;
  match.support.clear();
  match.work = 1;
  covered_.clear();
  if (OutgrowsCache(problem_.graph)) PrefetchTargets(pair);
  match.passed =
      rule_.Test(pair, ranking.remaining, tolerance(), tolerance().units(), *this).passed;
}

bool Matcher::FailsOn(ChoiceId choice, Pair pair, const Ranking& ranking, Match& match) {
  ranking_ = &ranking;
  match_ = &match;
  match.work = problem_.graph.Width(pair.t);
  struct OneChoice {
    Matcher& matcher;
    ChoiceId choice;

    std::optional<Estimate> Propose(const Challenge& challenge) const {
      return challenge.choice == choice ? std::nullopt : std::optional(Estimate());
    }
    bool Take(const Challenge& challenge, const Response& response) const {
      return !response.passed && matcher.Take(challenge, response);
    }
  };
  match.passed =
      rule_
          .Test(pair, ranking.remaining, tolerance(), tolerance().units(), OneChoice{*this, choice})
          .passed;
  return !match.passed;
}

// Ranking an arc branches on one table after another. Left to that, their cache misses come singly.
void Matcher::PrefetchTargets(Pair pair) const {
  const Graph& graph = problem_.graph;
  const Ranking& ranking = *ranking_;
  for (const StateId state : {pair.s, pair.t}) {
    for (const auto [target, value] : graph.entries_of_state(state)) {
      graph.PrefetchState(target);
      ranking.numbers.Prefetch(target);
      ranking.guide.Prefetch(target);
      problem_.masses.Prefetch(value);
    }
  }
  for (const Entry entry : graph.entries_of_state(kind_.Canonical(pair).s)) {
    const PairId id = ranking.numbers.FirstPairOf(entry.target);
    ranking.remaining.Prefetch(id);
    if (id < ranking.visits.size()) __builtin_prefetch(&ranking.visits[id]);
  }
}

std::optional<Estimate> Matcher::Propose(const Challenge& challenge) {
  if (challenge.by_second) {
    const auto found =
        std::ranges::find(covered_, challenge.choice, &std::pair<ChoiceId, Estimate>::first);
    if (found != covered_.end()) {
      match_->deficit = std::max(match_->deficit, found->second.upper());
      return found->second;
    }
  }
  if (const std::optional<Estimate> deficit = TryAnswers(challenge, Rank::kAlike)) return deficit;
  // For few targets, the rule says no faster than the router does.
  const Entries targets = problem_.graph.entries(challenge.choice);
  return targets.size() > kLargestClosedForm ? TryAnswers(challenge, Rank::kOther) : std::nullopt;
}

bool Matcher::Take(const Challenge& challenge, const Response& response) {
  if (!response.passed) {
    match_->bound = BoundOfFailure(problem_.graph, challenge, response, ranking_->remaining);
    match_->failed = challenge;
    return false;
  }
  if (response.answer != kNone && TryAnswers(challenge, Rank::kOther)) return true;
  // A joint answer, or a near-tie.
  match_->deficit = std::max(match_->deficit, response.deficit.upper());
  if (response.joint != nullptr) {
    for (const Pair arc : response.joint->support) Add(arc);
    return true;
  }
  const Entries from = problem_.graph.entries(challenge.choice);
  const Entries to = problem_.graph.entries(response.answer);
  for (const ExactFlow::Arc& arc :
       rule_.FlowTo(response.answer, challenge, ranking_->remaining).Arcs()) {
    Add(challenge.InOrder(from[arc.source].target, to[arc.sink].target));
  }
  return true;
}

void Matcher::Add(Pair arc) {
  if (arc.s != arc.t) match_->support.push_back(arc);
}

std::uint32_t Matcher::Likeness(const Routing& routing) const {
  std::uint32_t least = Guide::kAlike;
  if (routing.rank != Rank::kOther) return least;
  for (const auto [u, v] : routing.arcs) least = std::min(least, ranking_->guide.Likeness(u, v));
  return least;
}

bool Matcher::IsBetter(const Routing& a, const Routing& b, Mass wanted) const {
  if (const auto order = Likeness(a) <=> Likeness(b); order != 0) return order > 0;
  if (std::min(a.flow, wanted) != std::min(b.flow, wanted)) return a.flow > b.flow;
  return a.rank != b.rank ? a.rank < b.rank : a.flow > b.flow;
}

// Adds to the match the best flow on arcs up to `widest` that surely passes, if there is one.
std::optional<Estimate> Matcher::TryAnswers(const Challenge& challenge, Rank widest) {
  const Graph& graph = problem_.graph;
  const Entries targets = graph.entries(challenge.choice);
  const Mass mass = TotalMass(targets, problem_.masses);
  const Rank good_enough = challenge.answers.size() > kFewAnswers ? Rank::kAlike : Rank::kAssumed;
  ChoiceId best_answer = kNone;
  Mass best_error = 0;
  for (const ChoiceId answer : challenge.answers) {
    const Mass error =
        rule_.flows().ErrorOf(targets, graph.entries(answer),
                              ThinningOf(graph, problem_.masses, challenge.choice, answer));
    const Mass needed = mass + error - tolerance().units();
    const Router::Goals goals = {needed, std::max(needed, mass - aim_)};
    match_->work += router_.Route(*ranking_, challenge.choice, answer, widest, goals, trial_);
    if (trial_.flow < needed || (best_answer != kNone && !IsBetter(trial_, best_, goals.wanted)))
      continue;
    std::swap(best_, trial_);
    best_answer = answer;
    best_error = error;
    if (best_.flow >= goals.wanted && best_.rank <= good_enough) break;
  }
  rule_.flows().pulse().Beat(challenge.answers.size());
  if (best_answer == kNone) return std::nullopt;

  const Estimate deficit = {mass - best_.flow, best_error};
  match_->deficit = std::max(match_->deficit, deficit.upper());
  match_->support.insert(match_->support.end(), best_.arcs.begin(), best_.arcs.end());
  if (kind_.symmetric && !challenge.by_second) {
    const Estimate back = {TotalMass(graph.entries(best_answer), problem_.masses) - best_.flow,
                           best_error};
    if (tolerance().SurelyAdmits(back) &&
        back.lower() <= std::max(aim_, match_->deficit) + best_error) {
      covered_.emplace_back(best_answer, back);
    }
  }
  return deficit;
}

}  // namespace epsim::internal
