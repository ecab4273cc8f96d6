// What outlasts an edit. One planner passes it on to the next.
//
//   The support of a pair  outlasts any edit that leaves its two classes alone.
//   A refutation           outlasts any edit after which its removals still fail their tests.
//   The lasting envelope   outlasts edits that only move mass, and weakens as they add up.
//   Upper bounds           outlast none, but one pass over the kept supports restores them.
//   All other envelopes, refinements and removals outlast none.
//
// The quotient and the guides are kept too; see QuotientEditor and Guides::Inherit.
#ifndef EPSIM_CORE_PLANNER_FACTS_H_
#define EPSIM_CORE_PLANNER_FACTS_H_

#include <memory>
#include <optional>

#include "core/partition/quotient_editor.h"
#include "core/planner/kept_refutation.h"
#include "core/planner/lasting_envelope.h"
#include "core/search/search.h"

namespace epsim::internal {

// What an edit is likely to do, which decides what is worth keeping.
enum class Outlook {
  kSteady,     // It leaves the distance alone.
  kTakesBack,  // It undoes earlier ones, as Pop does, and so what was learnt since.
  kRepair,  // It lowers the distance. That breaks a refutation, and outdates a witness's detours.
};

struct Facts {
  std::unique_ptr<PairFlows> flows = {};
  KeptRefutations refutations = {};
  LastingEnvelope envelope = {};
  std::optional<std::size_t> fresh_work = {};  // Of the planner before the first edit.
  PairId first_detour = kNone;  // In `flows`, the first pair that no guess has met, if any is left.
  std::size_t work_of_keeping = 0;  // It counts against the next allowance.

  // Drops what the edit has made untrue.
  void Apply(const QuotientEditor::Changes& changes, StateId class_count, const Rational& drift) {
    envelope.Follow(changes, drift);
    if (flows == nullptr) return;
    flows->numbers.SetStateCount(class_count);
    std::vector<bool> is_changed(class_count);
    for (const StateId id : changes.rewritten) is_changed[id] = true;
    flows->supports.EraseIf([&](Pair pair) { return is_changed[pair.s] || is_changed[pair.t]; });
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_FACTS_H_
