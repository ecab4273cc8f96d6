#include "core/planner/lasting_envelope.h"

namespace epsim::internal {

void LastingEnvelope::Follow(const QuotientEditor::Changes& changes, const Rational& drift) {
  drift_ = drift;
  applies_.reset();
  if (changes.is_rebuilt) separation_.reset();
  if (separation_) separation_->Inherit(changes.origins);
}

void LastingEnvelope::Restore(const Problem& problem, RemovalLog& log) const {
  if (!separation_ || Left() < 0) return;
  ++problem.context.statistics().envelopes_kept;
  log.Exclude(separation_, problem.AtMost(Left()));
}

bool LastingEnvelope::IsWanted(const Problem& problem, TestKind kind, const Tolerance& tolerance) {
  if (!drift_ || !problem.tuning.lasting_envelope || GapFor(tolerance) >= 1 ||
      (separation_ && Left() >= tolerance.value())) {
    return false;
  }
  if (!applies_) applies_ = EnvelopeApplies(problem, kind);
  return *applies_;
}

void LastingEnvelope::Make(const Problem& problem, const Tolerance& tolerance, RemovalLog& log) {
  Envelope envelope(problem, problem.AtMost(GapFor(tolerance)));
  envelope.RunPasses(kEnvelopePassesForOnePair);
  separation_ = std::make_shared<Separation>(envelope.states().Tree());
  margin_ = GapFor(tolerance) - 2 * *drift_;
  log.Exclude(separation_, problem.AtMost(Left()));
}

}  // namespace epsim::internal
