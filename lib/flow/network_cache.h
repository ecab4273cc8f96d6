// Residual networks that are kept from one test to the next, under a budget.
#ifndef EPSIM_FLOW_NETWORK_CACHE_H_
#define EPSIM_FLOW_NETWORK_CACHE_H_

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

#include "flow/network.h"

namespace epsim::internal {

// Workers may use different networks at the same time.
template <class Mass>
class NetworkCache {
 public:
  struct Stored {
    KeptFlow<Mass> flow;
    // For the user: the version of the relation that the flow was last checked
    // against, and whether it was maximal then.
    std::uint64_t version = 0;
    bool maximal = false;
    std::size_t bytes = 0;
    std::uint64_t saved_at = 0;  // The period in which it last went on the trail.
  };

  NetworkCache(const Graph& graph, Context& context)
      : graph_(graph), context_(context), memory_(context) {}

  // Smaller networks are solved faster than they are looked up.
  static bool WorthKeeping(Entries from, Entries to) { return from.size() * to.size() >= 64; }

  // The network between two choices, or null if there is no room for it. A new
  // one has no flow yet, and version 0.
  Stored* Get(ChoiceId from, ChoiceId to);

  // Changes the flow in a way that Undo can take back.
  void Update(Stored& stored, KeptFlow<Mass> flow);

  // Frees a network that will not be needed again, unless a mark is set.
  void Release(ChoiceId from, ChoiceId to);
  bool empty() const { return networks_.empty(); }

  // Marks nest. Undo returns to the last one, and Commit drops it.
  void SetMark();
  void Undo();
  void Commit();

 private:
  struct Saved {
    Stored* stored;
    std::optional<KeptFlow<Mass>> flow;  // Absent if it was new, or there was no room.
  };

  bool Reserve(std::size_t bytes);
  void Truncate(std::size_t length);

  const Graph& graph_;
  Context& context_;
  Reservation memory_;
  std::mutex mutex_;
  std::unordered_map<std::uint64_t, Stored> networks_;
  std::vector<Saved> trail_;
  std::vector<std::size_t> marks_;  // Lengths of the trail.
  std::uint64_t period_ = 1;        // Changes with every mark and undo.
};

}  // namespace epsim::internal

#endif  // EPSIM_FLOW_NETWORK_CACHE_H_
