// The search's sink for the step rule. The rule gives the verdict; the matcher picks the flows, and
// that pick decides how many pairs the search must visit. It prefers pairs that are already
// assumed, then pairs that are alike and have close masses, and only then others, of which it takes
// no more than it must.
#ifndef EPSIM_CORE_SEARCH_MATCHER_H_
#define EPSIM_CORE_SEARCH_MATCHER_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "core/search/router.h"
#include "core/step/step_rule.h"

namespace epsim::internal {

struct Match {
  bool passed = false;
  Mass deficit = 0;           // If it passed: at least the largest deficit of its flows.
  std::vector<Pair> support;  // The pairs that carry flow, except (s, s).
  Bound bound;                // If it failed; and then also
  Challenge failed = {};      // the challenge that it could not meet.
  std::size_t work = 0;       // About the number of arcs looked at.
};

// If so, the search fetches ahead what it will read.
inline bool OutgrowsCache(const Graph& graph) { return graph.state_count() >= 1U << 15U; }

class Matcher {
 public:
  Matcher(const Problem& problem, TestKind kind, FlowCache& cache)
      : problem_(problem),
        kind_(kind),
        rule_(problem, kind, &cache),
        router_(problem, rule_.flows(), cache) {}

  StepRule& rule() { return rule_; }

  // Where pairs that are alike allow it, deficits are brought down to `aim`.
  void Test(Pair pair, const Ranking& ranking, Mass aim, Match& match);
  // Whether the pair fails on this one choice. If so, `match` says how.
  bool FailsOn(ChoiceId choice, Pair pair, const Ranking& ranking, Match& match);

  // For the step rule.
  std::optional<Estimate> Propose(const Challenge& challenge);
  bool Take(const Challenge& challenge, const Response& response);

 private:
  const Tolerance& tolerance() const { return ranking_->remaining.tolerance(); }
  void PrefetchTargets(Pair pair) const;
  std::uint32_t Likeness(const Routing& routing) const;
  bool IsBetter(const Routing& a, const Routing& b, Mass wanted) const;
  std::optional<Estimate> TryAnswers(const Challenge& challenge, Rank widest);
  void Add(Pair arc);

  Problem problem_;
  TestKind kind_;
  StepRule rule_;
  Router router_;

  // Of the current test.
  const Ranking* ranking_ = nullptr;
  Mass aim_ = 0;
  Match* match_ = nullptr;
  std::vector<std::pair<ChoiceId, Estimate>> covered_;  // Answers whose flows answer them too.
  Routing trial_;
  Routing best_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_MATCHER_H_
