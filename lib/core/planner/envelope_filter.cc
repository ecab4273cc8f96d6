#include "core/planner/envelope_filter.h"

#include "core/partition/attractors.h"

namespace epsim::internal {
namespace {

// Each costs 12 bytes for each class, and time in every refutation.
constexpr std::size_t kMostExclusions = 16;

template <class AnyEnvelope>
bool IsAt(const std::optional<AnyEnvelope>& envelope, const Tolerance& tolerance) {
  return envelope && envelope->tolerance() == tolerance;
}

template <class AnyEnvelope>
SplitTree Finish(std::optional<AnyEnvelope>& envelope, const Problem& problem, Pair pair,
                 const Tolerance& tolerance) {
  if (!IsAt(envelope, tolerance)) envelope.emplace(problem, tolerance);
  envelope->RunPasses(kEnvelopePassesForOnePair, pair);
  SplitTree blocks = envelope->states().Tree();
  envelope.reset();
  return blocks;
}

}  // namespace

// The envelope at just this tolerance, unless it was cut short for another pair.
const SplitTree* EnvelopeFilter::Find(Pair pair, const Tolerance& tolerance) const {
  for (const RemovalLog::KeptExclusion& kept : log_.exclusions() | std::views::reverse) {
    const SplitTree* const blocks = kept.pairs->blocks();
    if (blocks == nullptr || *kept.bound.last != tolerance) continue;
    const bool is_partial = separated_ && latest_.lock() == kept.pairs;
    return is_partial && blocks->Together(pair.s, pair.t) ? nullptr : blocks;
  }
  return nullptr;
}

bool EnvelopeFilter::WantsAttractors(const Tolerance& tolerance) const {
  if (kind_.symmetric || !kind_.filters().attractors || !problem_.tuning.attractors) return false;
  // Those of a wider tolerance rule out less, but serve while it is at most about twice as wide.
  const Rational widest = WidestForAttractors(problem_, tolerance).value() + tolerance.value();
  return std::ranges::none_of(log_.exclusions(), [&](const RemovalLog::KeptExclusion& kept) {
    return kept.bound.Covers(tolerance) && kept.bound.last->value() <= widest;
  });
}

std::optional<std::size_t> EnvelopeFilter::Cost(Pair pair, const Tolerance& tolerance) {
  if (!applies_)
    applies_ = EnvelopeApplies(problem_, kind_) || HullEnvelopeApplies(problem_, kind_);
  if (!*applies_)
    return WantsAttractors(tolerance) ? std::optional(problem_.graph.Size() / 2) : std::nullopt;
  if (Find(pair, tolerance) != nullptr) return std::nullopt;
  if (IsAt(unfinished_, tolerance) || IsAt(unfinished_hull_, tolerance)) return 0;
  // Where the search has lost to an envelope, it will lose to the next too.
  if (separated_ == pair) return 0;
  return problem_.graph.Size();
}

void EnvelopeFilter::Apply(Pair pair, const Tolerance& tolerance) {
  // Removals that lean on an exclusion cannot outlive it.
  if (log_.exclusions().size() >= kMostExclusions) log_.Clear();
  if (!applies()) {  // Attractors stand in for it.
    const Tolerance widest = WidestForAttractors(problem_, tolerance);
    return log_.Exclude(std::make_shared<const Attractors>(problem_, widest), widest);
  }
  const auto separation = std::make_shared<const Separation>(
      HullEnvelopeApplies(problem_, kind_) ? Finish(unfinished_hull_, problem_, pair, tolerance)
                                           : Finish(unfinished_, problem_, pair, tolerance));
  log_.Exclude(separation, tolerance);
  latest_ = separation;
  separated_ = separation->blocks()->Together(pair.s, pair.t) ? std::nullopt : std::optional(pair);
}

std::vector<BlockId> EnvelopeFilter::BlocksAt(Pair pair, const Tolerance& tolerance) {
  if (Cost(pair, tolerance)) Apply(pair, tolerance);
  const SplitTree* const blocks = Find(pair, tolerance);
  return blocks != nullptr ? blocks->block_of
                           : StatePartition(problem_.graph, problem_.context).Classes();
}

}  // namespace epsim::internal
