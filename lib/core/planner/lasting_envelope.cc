#include "core/planner/lasting_envelope.h"

namespace epsim::internal {

void LastingEnvelope::AfterEdit(std::span<const StateId> origins, const Rational& drift) {
  drift_ = drift;
  applies_.reset();
  if (separation_) separation_->Inherit(origins);
}

void LastingEnvelope::Restore() {
  if (!separation_ || Left() < 0) return;
  ++problem_.context.statistics().envelopes_kept;
  log_.Exclude(separation_, problem_.AtMost(Left()));
}

std::optional<std::size_t> LastingEnvelope::Cost(Pair, const Tolerance& tolerance) {
  if (!drift_ || !problem_.tuning.lasting_envelope || GapFor(tolerance) >= 1 ||
      (separation_ && Left() >= tolerance.value())) {
    return std::nullopt;
  }
  if (!applies_) applies_ = EnvelopeApplies(problem_, kind_);
  if (!*applies_) return std::nullopt;
  return problem_.graph.Size() / kEntriesOfEnvelopePerArc;
}

void LastingEnvelope::Apply(Pair, const Tolerance& tolerance) {
  Envelope envelope(problem_, problem_.AtMost(GapFor(tolerance)));
  envelope.RunPasses(kEnvelopePassesForOnePair);
  separation_ = std::make_shared<Separation>(envelope.states().Tree());
  margin_ = GapFor(tolerance) - 2 * *drift_;
  log_.Exclude(separation_, problem_.AtMost(Left()));
}

}  // namespace epsim::internal
