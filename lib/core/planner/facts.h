// What outlasts an edit. One planner passes it on to the next.
//
//   The flows of a pair    outlast any edit that leaves its two classes alone.
//   A refutation           outlasts any edit after which its removals still fail their tests.
//   Upper bounds           outlast none, but one pass over the kept flows restores them.
//   Envelopes, refinements and all other removals outlast none.
//
// The quotient and the guides are kept too; see QuotientEditor and Guides::Inherit.
#ifndef EPSIM_CORE_PLANNER_FACTS_H_
#define EPSIM_CORE_PLANNER_FACTS_H_

#include <memory>
#include <optional>

#include "core/partition/quotient_editor.h"
#include "core/planner/kept_refutation.h"
#include "core/search/search.h"

namespace epsim::internal {

struct Facts {
  std::unique_ptr<PairFlows> flows = {};
  KeptRefutations refutations = {};
  std::optional<std::size_t> fresh_work = {};  // Of the planner before the first edit.

  // Drops what the edit has made untrue.
  void Apply(const QuotientEditor::Changes& changes, StateId class_count) {
    if (flows == nullptr) return;
    flows->numbers.SetStateCount(class_count);
    std::vector<bool> is_changed(class_count);
    for (const StateId id : changes.rewritten) is_changed[id] = true;
    flows->supports.EraseIf([&](Pair pair) { return is_changed[pair.s] || is_changed[pair.t]; });
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_FACTS_H_
