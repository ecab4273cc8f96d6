#include "proof/evidence/class_rows.h"

#include <ranges>
#include <utility>

namespace epsim::internal {

std::vector<StateId> WriteClasses(const Quotient& quotient, Rows& rows) {
  std::vector<StateId> first(quotient.graph.state_count(), kNone);
  std::vector<StateId> next(quotient.class_of.size());
  for (const StateId state : Ids(next.size()) | std::views::reverse) {
    next[state] = std::exchange(first[quotient.class_of[state]], state);
  }
  for (const StateId head : first) {
    if (next[head] == kNone) continue;
    for (StateId state = head; state != kNone; state = next[state]) rows.Add({state});
    rows.EndRow();
  }
  return first;
}

}  // namespace epsim::internal
