// Flows between wide choices, kept from one test to the next under a budget.
//
// A kept flow is only a start. Whoever resumes it skips the arcs that are gone, which
// leaves it feasible; so the relation may have changed in any way since.
#ifndef EPSIM_CORE_FLOW_FLOW_CACHE_H_
#define EPSIM_CORE_FLOW_FLOW_CACHE_H_

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "base/tables.h"
#include "core/flow/network.h"

namespace epsim::internal {

struct KeptArc {
  std::uint32_t source;
  std::uint32_t sink;
  Mass mass;
};

inline constexpr Mass kNoCeiling = INT64_MAX;

// has_arc(source, sink) says which arcs there are now.
struct KeptFlow {
  std::span<const KeptArc> arcs = {};
  Mass ceiling = kNoCeiling;  // No flow is greater.
  // Most networks are asked for just once, so only one that is asked for again is worth keeping.
  bool is_asked_again = false;

  template <class HasArc>
  Mass MassOn(const HasArc& has_arc) const {
    Mass left = 0;
    for (const auto [source, sink, mass] : arcs) left += has_arc(source, sink) ? mass : 0;
    return left;
  }

  template <class HasArc>
  void ResumeIn(Network<Mass>& network, const HasArc& has_arc) const {
    for (const auto [source, sink, mass] : arcs) {
      if (has_arc(source, sink)) network.Route(source, sink, mass);
    }
  }
};

// Threads may share it, if no two of them work on the same two choices at once.
class FlowCache {
 public:
  explicit FlowCache(Context& context) : context_(context), memory_(context) {}

  // Smaller networks are solved as fast as they are looked up.
  static bool IsWorthKeeping(Entries from, Entries to) { return from.size() * to.size() >= 64; }

  // Empty if there is none. It holds until that flow is replaced or dropped. The cache notes the
  // question.
  KeptFlow Find(ChoiceId from, ChoiceId to);
  // Does nothing if there is no room.
  void Put(ChoiceId from, ChoiceId to, const Network<Mass>& network, Mass ceiling = kNoCeiling);
  void Drop(ChoiceId from, ChoiceId to);
  void Clear();

  // Promises that the relation gains no pair until the next such call. A maximum then stays a
  // ceiling, so a flow that still reaches it needs no search. Otherwise ceilings are not kept.
  void StartShrinking() { ++era_; }

 private:
  struct Stored {
    std::vector<KeptArc> arcs;
    Mass ceiling = kNoCeiling;
    std::uint64_t era = 0;
  };

  bool MakeRoom(std::size_t freed, std::size_t needed);

  Context& context_;
  Reservation memory_;
  std::mutex mutex_;
  HashMap<std::uint64_t, Stored> flows_;
  std::uint64_t era_ = 0;  // The number of promises.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_FLOW_CACHE_H_
