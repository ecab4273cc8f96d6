// Where a search meets a good part of all pairs, refinement does the same work many times as fast.
// The pair is then handed over to refinement, which answers that pair's probes.
//
// A probe that succeeds leaves its relation, deficits and flows to the next, which is lower. One
// that fails is undone. Only a probe above all that have succeeded starts from new candidates.
#ifndef EPSIM_CORE_PLANNER_HAND_OVER_H_
#define EPSIM_CORE_PLANNER_HAND_OVER_H_

#include <optional>

#include "core/planner/envelope_filter.h"
#include "core/planner/witness.h"
#include "core/refine/refinement.h"

namespace epsim::internal {

class HandOver {
 public:
  HandOver(const Problem& problem, TestKind kind, EnvelopeFilter& envelope)
      : problem_(problem), kind_(kind), envelope_(envelope) {}

  // How much more the search should waste first; nothing if there is to be no hand-over. The cost
  // is known only once the candidates are counted, so TryToTake may just raise it.
  std::optional<std::size_t> Cost() const;
  void TryToTake(Pair pair, const Tolerance& tolerance);
  // Waste adds up from probe to probe, as one hand-over serves them all.
  void AddWaste(std::size_t waste) { waste_ += waste; }

  bool HasTaken(Pair pair) const { return taken_ == pair; }
  struct Outcome {
    bool holds;
    Interval distance;
  };
  // Deficits up to `lower` are not told apart, which saves work. A long probe pauses and returns
  // nothing, and the same call goes on with it. If memory does not allow the probe, the pair goes
  // back to the search.
  std::optional<Outcome> Probe(Pair pair, const Tolerance& tolerance, const Rational& lower);
  // Whether it holds a relation with the pair, which makes probes up to its upper bound cheap.
  bool HasRelation(Pair pair) const { return HasTaken(pair) && has_succeeded_; }
  std::size_t work() const { return work_; }  // In the search's units.

  // The pair must be related. Nothing, as for Probe.
  std::optional<LargestRelation> RelationAt(Pair pair, const Tolerance& tolerance);
  // The pair must be unrelated. Writes to the log why.
  void Refute(Pair pair, const Tolerance& tolerance, RemovalLog& log);

 private:
  PairLayout Candidates(Pair pair, const Tolerance& tolerance);
  Pair Oriented(Pair pair) const { return is_transposed_ ? pair.Flipped() : pair; }
  bool Prepare(Pair pair, const Tolerance& tolerance);
  bool Refine(Pair pair, const Tolerance& tolerance, const Rational& lower);
  void Drop();

  Problem problem_;
  TestKind kind_;
  EnvelopeFilter& envelope_;
  std::size_t waste_ = 0;
  std::size_t price_ = 0;  // As last counted.
  std::size_t work_ = 0;
  std::optional<Pair> taken_;
  bool has_succeeded_ = false;  // In some probe of this refinement.
  bool is_transposed_ = false;
  std::optional<Tolerance> transposed_at_;

  std::optional<PairLayout> layout_;
  std::optional<Refinement> refinement_;
  std::optional<Tolerance> top_;         // The relation holds all pairs that are related at this.
  std::optional<Tolerance> unfinished_;  // A probe that has paused, or was stopped.
  std::uint64_t most_lone_tests_ = 0;    // Of that probe, before rows and columns are swapped.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_HAND_OVER_H_
