// Flows between wide choices, kept from one test to the next under a budget.
//
// A kept flow is only a start. Whoever resumes it drops the arcs that are gone, which
// leaves it feasible; so the relation may have changed in any way since.
#ifndef EPSIM_CORE_FLOW_FLOW_CACHE_H_
#define EPSIM_CORE_FLOW_FLOW_CACHE_H_

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "base/tables.h"
#include "core/flow/network.h"

namespace epsim::internal {

struct KeptArc {
  std::uint32_t source;
  std::uint32_t sink;
  Mass mass;
};
using KeptFlow = std::vector<KeptArc>;

// Any thread may call it. A flow is lent out, so no two ever share one.
class FlowCache {
 public:
  explicit FlowCache(Context& context) : context_(context), memory_(context) {}

  static bool IsWorthKeeping(Entries from, Entries to);

  // Empty if there is none.
  KeptFlow Take(ChoiceId from, ChoiceId to);
  // Drops the flow if there is no room for it.
  void Put(ChoiceId from, ChoiceId to, KeptFlow&& flow);
  void Put(ChoiceId from, ChoiceId to, const Network<Mass>& network, KeptFlow storage);

  void Clear();

 private:
  Context& context_;
  Reservation memory_;
  std::mutex mutex_;
  HashMap<std::uint64_t, KeptFlow> flows_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_FLOW_CACHE_H_
