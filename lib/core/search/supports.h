// For each pair that the search has met, its support: the pairs that its flows use.
//
// A support is only a hint. It is checked before each use, so it outlasts any change of tolerance.
#ifndef EPSIM_CORE_SEARCH_SUPPORTS_H_
#define EPSIM_CORE_SEARCH_SUPPORTS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/problem/pair_numbers.h"

namespace epsim::internal {

class Supports {
 public:
  static constexpr Mass kNoFlows = INT64_MAX;

  // Untouched pages cost nothing, and growing would copy.
  Supports(PairNumbers& numbers, const Graph& graph) : numbers_(numbers) {
    ReserveLarge(nodes_, graph.state_count());
    ReserveLarge(pool_, graph.entry_count());
  }

  // Invariant: over its support and the identity, the pair's deficit is at most this.
  Mass deficit(PairId id) const { return id < nodes_.size() ? nodes_[id].deficit : kNoFlows; }
  std::span<const PairId> operator[](PairId id) const {
    return std::span(pool_).subspan(nodes_[id].first, nodes_[id].count);
  }

  // The second reads what the first has fetched.
  void PrefetchNode(PairId id) const {
    if (id < nodes_.size()) __builtin_prefetch(&nodes_[id]);
  }
  void PrefetchSupport(PairId id) const {
    if (id < nodes_.size()) __builtin_prefetch(pool_.data() + nodes_[id].first);
  }

  void Set(PairId id, Mass deficit, std::span<const Pair> support);
  // Forgets the flows of each pair for which must_go(pair) holds.
  template <class Predicate>
  void EraseIf(Predicate must_go) {
    for (const PairId id : Ids(nodes_.size())) {
      if (must_go(numbers_[id])) nodes_[id].deficit = kNoFlows;
    }
  }

  // Rewind returns to the flows of the mark, and Unmark lets the present ones stand.
  void SetMark();
  bool has_mark() const { return mark_.has_value(); }
  void Rewind();
  void Unmark();
  PairId pairs_at_mark() const { return mark_->pairs; }
  // Without a mark: the later pairs lose their numbers, and the flows that use them go.
  void KeepFirstPairs(PairId count);

  std::size_t Bytes() const { return BytesOf(nodes_, pool_, trail_) * 3 / 2; }

 private:
  struct Node {
    Mass deficit = kNoFlows;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };
  struct Mark {
    PairId pairs = 0;
    std::size_t pool = 0;
    std::size_t live = 0;
  };

  void Compact();

  PairNumbers& numbers_;
  std::vector<Node> nodes_;  // By pair; it may be short.
  std::vector<PairId> pool_;
  std::size_t live_ = 0;  // The part of the pool that is in use.
  // Invariant: the pool before the mark is never changed, and the trail has
  // the old node of each pair before the mark whose support now lies after it.
  std::optional<Mark> mark_;
  std::vector<std::pair<PairId, Node>> trail_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_SUPPORTS_H_
