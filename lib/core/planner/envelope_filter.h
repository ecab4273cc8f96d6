// Removes at one stroke all the pairs that the envelope separates. For a simulation without a
// sound envelope, the attractors take its place.
#ifndef EPSIM_CORE_PLANNER_ENVELOPE_FILTER_H_
#define EPSIM_CORE_PLANNER_ENVELOPE_FILTER_H_

#include <optional>

#include "core/partition/envelope.h"
#include "core/partition/hull_envelope.h"

namespace epsim::internal {

class EnvelopeFilter {
 public:
  EnvelopeFilter(const Problem& problem, TestKind kind, RemovalLog& log)
      : problem_(problem), kind_(kind), log_(log) {}

  // How much the search should waste before Apply. Nothing if no envelope is sound here, or the log
  // has this one.
  std::optional<std::size_t> Cost(Pair pair, const Tolerance& tolerance);
  bool applies() const { return applies_.value_or(false); }  // Once Cost has been asked.
  // If the context stops it, a later call goes on from there.
  void Apply(Pair pair, const Tolerance& tolerance);

  // Blocks that hold every pair which `pair` depends on at `tolerance`. The log explains the rest.
  std::vector<BlockId> BlocksAt(Pair pair, const Tolerance& tolerance);

 private:
  bool WantsAttractors(const Tolerance& tolerance) const;
  const SplitTree* Find(Pair pair, const Tolerance& tolerance) const;

  Problem problem_;
  TestKind kind_;
  RemovalLog& log_;
  std::optional<bool> applies_;
  // At most one of the two.
  std::optional<Envelope> unfinished_;
  std::optional<HullEnvelope> unfinished_hull_;
  // The latest one, and its pair if it stopped early on separating that.
  std::weak_ptr<const Exclusion> latest_;
  std::optional<Pair> separated_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_ENVELOPE_FILTER_H_
