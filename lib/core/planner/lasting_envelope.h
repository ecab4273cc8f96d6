// An envelope that outlasts small edits.
//
// It is made at a tolerance well above the answers. If no choice has since moved more than x of its
// mass, a gap between two choices has closed by at most 2x, so it is still an envelope at that much
// less. That rules out the far-fetched pairs on which a refutation would spend most of its time.
#ifndef EPSIM_CORE_PLANNER_LASTING_ENVELOPE_H_
#define EPSIM_CORE_PLANNER_LASTING_ENVELOPE_H_

#include <memory>
#include <optional>
#include <span>

#include "core/partition/envelope.h"
#include "core/planner/remedy.h"

namespace epsim::internal {

class LastingEnvelope final : public Remedy {
 public:
  LastingEnvelope(const Problem& problem, TestKind kind, RemovalLog& log)
      : problem_(problem), kind_(kind), log_(log) {}

  // `origins` are as for SplitTree::Inherit, and `drift` is that from the unedited graph.
  void AfterEdit(std::span<const StateId> origins, const Rational& drift);
  void Drop() { separation_.reset(); }
  // Writes what is left of it to the log.
  void Restore();

  // Nothing before the first edit, and if the drift is too large.
  std::optional<std::size_t> Cost(Pair pair, const Tolerance& tolerance) override;
  void Apply(Pair pair, const Tolerance& tolerance) override;

 private:
  Rational Left() const { return margin_ - 2 * *drift_; }
  // That of a new one, which would cover twice `tolerance` at the present drift.
  Rational GapFor(const Tolerance& tolerance) const { return 2 * tolerance.value() + 4 * *drift_; }

  Problem problem_;
  TestKind kind_;
  RemovalLog& log_;
  std::optional<Rational> drift_;
  std::shared_ptr<Separation> separation_;
  Rational margin_;  // The tolerance at which it is an envelope of the unedited graph.
  std::optional<bool> applies_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_LASTING_ENVELOPE_H_
