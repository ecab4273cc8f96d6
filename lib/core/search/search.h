// The engine for one pair: it visits only the pairs that a proof needs.
//
// A probe assumes the pair, finds flows that let it pass, and goes on to the pairs that carry flow:
// its support. A pair that fails is removed, and only its dependents are tested again. If the first
// pair survives, all that it still needs is a relation at the tolerance: the witness.
//
// Between probes the search keeps only bounds, which stay true, and flows, which are checked before
// use. So probes may come in any order, and one that is stopped loses nothing.
#ifndef EPSIM_CORE_SEARCH_SEARCH_H_
#define EPSIM_CORE_SEARCH_SEARCH_H_

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "core/search/agenda.h"
#include "core/search/matcher.h"
#include "core/search/supports.h"

namespace epsim::internal {

// Work is counted in arcs looked at. It is wasted from the first sign of a wrong guess on: a
// removal, or many partners for each state.
struct Budget {
  std::size_t work = SIZE_MAX;
  std::size_t waste = SIZE_MAX;
  std::size_t new_pairs = SIZE_MAX;
};

struct ProbeResult {
  std::optional<bool> holds;  // Nothing, if the budget was spent.
  std::size_t work = 0;
  std::size_t waste = 0;
};

// All that a search has found out about flows. Any of it is only a hint to the next search.
struct PairFlows {
  PairFlows(const Graph& graph, TestKind kind)
      : numbers(graph.state_count(), kind), supports(numbers, graph) {
    ReserveLarge(visits, graph.state_count());
  }

  PairNumbers numbers;
  Supports supports;
  std::vector<Visit> visits;     // By pair.
  std::uint32_t first_turn = 1;  // Turns before it are of earlier passes.
};

class Search {
 public:
  // What deficits its flows try for: those of the best witness, or just what passes.
  enum class Aim { kLowerBound, kTolerance };

  // `flows` are null, or those of an earlier search, less the pairs whose choices have changed.
  Search(const Problem& problem, TestKind kind, std::unique_ptr<PairFlows> flows = {},
         Aim aim = Aim::kLowerBound);
  std::unique_ptr<PairFlows> TakeFlows() &&;

  RemovalLog& log() { return log_; }
  const RemovalLog& log() const { return log_; }

  ProbeResult Probe(Pair pair, const Tolerance& tolerance, const Guide& guide,
                    const Budget& budget);
  // The same, but it stops at no pair that earlier probes have proven. After a yes, the whole
  // witness is in Reached().
  ProbeResult ProbeFully(Pair pair, const Tolerance& tolerance, const Guide& guide,
                         const Budget& budget);
  std::vector<Pair> Reached() const;

  // The least tolerance at which a witness has held the pair.
  const Tolerance* UpperBound(Pair pair) const;
  // All pairs with such a bound within `tolerance`. They are a relation, as each witness is one.
  std::vector<Pair> ProvenAt(const Tolerance& tolerance) const;
  // Makes the next probe follow its guide from the start.
  void ForgetFlows();

  Supports& supports() { return supports_; }

 private:
  struct Dependent {
    PairId pair;
    std::uint32_t next;
  };
  // What the parts of one probe share.
  struct Current {
    const RemovalLog::Remaining remaining;
    const Ranking ranking;
    const Budget budget;
    const bool trusts_witnesses;
    PairId root;
    PairId pairs_at_start;
    std::size_t crowded_at;
    Mass aim;
    bool aim_rises;  // Without a lower bound, it follows the largest deficit that had to be taken.
    std::size_t work = 0;
    std::optional<std::size_t> work_before_waste = {};
    std::size_t tests = 0;  // These three are of the current pass.
    std::size_t removals = 0;
    bool follows_killers = false;
  };

  ProbeResult Run(Pair pair, const Tolerance& tolerance, const Guide& guide, const Budget& budget,
                  bool trusts_witnesses);
  bool IsSpent(const Current& probe) const;
  void RewindFor(const Tolerance& tolerance);
  bool Pass(Current& probe);
  bool PassByKillers(Current& probe);
  bool MustEndPass(const Current& probe, std::size_t visited) const;
  void OfferSupport(const Current& probe, PairId id);
  ChoiceId KillerOf(StateId state) const { return killers_.empty() ? kNone : killers_[state]; }
  bool FailsOnKiller(Current& probe, Pair pair);
  void StartPass(Current& probe);
  void Prefetch(std::span<const PairId> next) const;
  void VisitWoken(Current& probe);
  void Reach(PairId id);
  bool IsGone(const Current& probe, PairId id) const;
  bool IsTrusted(const Current& probe, PairId id) const;
  bool NeedsTest(const Current& probe, PairId id) const;
  void VisitPair(Current& probe, PairId id);
  void Test(Current& probe, PairId id);
  Tolerance LeastTolerance(const Current& probe);
  void RecordWitness(const Current& probe);
  void Account();

  Problem problem_;
  TestKind kind_;
  Aim aim_;
  std::unique_ptr<PairFlows> flows_;
  PairNumbers& numbers_;  // These three are parts of `flows_`.
  Supports& supports_;
  std::vector<Visit>& visits_;
  RemovalLog log_;
  Reservation memory_;
  FlowCache cache_;
  Matcher matcher_;
  Match match_;

  std::deque<Tolerance> witnesses_;          // The tolerance of each.
  std::vector<const Tolerance*> proven_at_;  // By pair; it may be short.

  std::vector<ChoiceId> killers_;  // By state: its choice that last failed a pair. It may be empty.
  // The tolerance of the last probe, unless that found a witness.
  std::optional<Tolerance> unproven_at_;
  std::uint32_t least_turn_ = 1;  // Of the passes since the last rewind.

  // Of the current pass: a walk from the root through all that it needs.
  std::vector<PairId> reached_;
  Agenda agenda_;
  std::vector<Dependent> dependents_;
  std::vector<std::uint32_t> woken_;  // A heap of turns.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_SEARCH_H_
