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
#include "core/partition/quotient_editor.h"

namespace epsim::internal {

class LastingEnvelope {
 public:
  // `drift` is that of the models since the quotient was made; see Drift.
  void Follow(const QuotientEditor::Changes& changes, const Rational& drift);
  // After an edit: writes what is left of it to the log.
  void Restore(const Problem& problem, RemovalLog& log) const;

  // Whether a new one would serve at this tolerance. None does before the first edit.
  bool IsWanted(const Problem& problem, TestKind kind, const Tolerance& tolerance);
  void Make(const Problem& problem, const Tolerance& tolerance, RemovalLog& log);

 private:
  Rational Left() const { return margin_ - 2 * *drift_; }
  // That of a new one, which would cover twice `tolerance` at the present drift.
  Rational GapFor(const Tolerance& tolerance) const { return 2 * tolerance.value() + 4 * *drift_; }

  std::optional<Rational> drift_;
  std::shared_ptr<Separation> separation_;
  Rational margin_;  // The tolerance at which it is an envelope of the unedited graph.
  std::optional<bool> applies_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_LASTING_ENVELOPE_H_
