// What a planner knows, carried across edits. Each fact says what it survives.
//
//   Flows                  any edit that leaves the two classes of their pair alone
//   Upper bounds           none, but one pass over the kept flows restores them
//   The kept refutation    any edit after which its removals still fail their tests
//   The lasting envelope   edits that only move mass, and less far as they add up
//   All other removals     none
#ifndef EPSIM_CORE_PLANNER_KEPT_FACTS_H_
#define EPSIM_CORE_PLANNER_KEPT_FACTS_H_

#include <span>

#include "core/partition/quotient_editor.h"
#include "core/planner/kept_refutation.h"
#include "core/planner/lasting_envelope.h"
#include "core/planner/planner.h"

namespace epsim::internal {

class KeptFacts {
 public:
  explicit KeptFacts(Planner& planner);

  // Must precede any change to the graph. If the edit `takes_back` earlier ones,
  // what was found out since those is not worth keeping.
  void BeforeEdit(bool takes_back);
  void AfterEdit(const QuotientEditor::Changes& changes, const Rational& drift);
  // Must precede the next probe. If the context stops it, a later call goes on from there.
  void Restore();

 private:
  std::vector<Pair> RootsWithNews() const;
  bool WereGuessesRight() const;

  Planner& planner_;
  KeptRefutation refutation_;
  LastingEnvelope envelope_;
  std::map<Pair, Rational>
      restored_bounds_;                 // Of the roots of the refutation, since the last edit.
  std::size_t refutations_wanted_ = 0;  // Since the last one that outlasted an edit.
  bool is_restored_ = true;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_KEPT_FACTS_H_
