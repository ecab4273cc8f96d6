// How willing the search is to send mass along a pair.
#ifndef EPSIM_CORE_SEARCH_RANKING_H_
#define EPSIM_CORE_SEARCH_RANKING_H_

#include <cstdint>
#include <vector>

#include "core/problem/removal_log.h"
#include "core/search/guide.h"

namespace epsim::internal {

enum class Rank : std::uint8_t {
  kAssumed,  // It costs no new pair.
  kAlike,    // The guide says so.
  kOther,
  kRemoved,  // Known to be unrelated.
};

// A pair's place in the search's walk.
struct Visit {
  std::uint32_t turn = 0;  // 0 if it has never been assumed.
  std::uint32_t first_dependent = kNone;
};

struct Ranking {
  const RemovalLog::Remaining& remaining;
  const PairNumbers& numbers;
  const std::vector<Visit>& visits;  // By pair; it may be short.
  const std::uint32_t& least_turn;   // A pair with an earlier one is assumed only if it is proven.
  const std::vector<const Tolerance*>& proven_at;  // By pair; it may be short.
  const Guide& guide;

  Rank Of(StateId u, StateId v) const {
    if (u == v) return Rank::kAssumed;
    if (remaining.IsExcluded(u, v)) return Rank::kRemoved;
    if (const PairId id = numbers.Find({u, v}); id != kNone) {
      if (remaining.IsRemoved(id)) return Rank::kRemoved;
      if (id < visits.size() && visits[id].turn >= least_turn) return Rank::kAssumed;
      if (id < proven_at.size() && proven_at[id] != nullptr) return Rank::kAssumed;
    }
    return guide.AreAlike(u, v) ? Rank::kAlike : Rank::kOther;
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_RANKING_H_
