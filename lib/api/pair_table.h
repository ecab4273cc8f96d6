// The inside of RelatedPairs and DistanceTable: values for pairs of classes,
// and the way between the caller's states and those classes.
#ifndef EPSIM_API_PAIR_TABLE_H_
#define EPSIM_API_PAIR_TABLE_H_

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "api/whole.h"
#include "partition/quotient.h"

namespace epsim::internal {

class PairTable {
 public:
  // Related pairs get the value 0, and the others none.
  PairTable(const Union& models, const Quotient& quotient, bool two_way, ClassRelation relation);
  PairTable(const Union& models, const Quotient& quotient, bool two_way, ClassDistances distances,
            const Rational& greatest);

  const std::vector<Rational>& values() const { return values_; }
  const Rational& precision() const { return precision_; }

  // An index into values(), or kNone.
  std::uint32_t At(State first, State second) const;
  std::vector<std::uint64_t> Counts() const;  // By value.
  void ForEach(const std::function<void(State, State, std::uint32_t)>& visit) const;

 private:
  void MapStates(const Union& models, const Quotient& quotient);
  std::uint32_t OfId(PairId id) const {
    if (rank_of_pair_.empty()) return HasBit(members_, id) ? 0 : kNone;
    return ranks_[rank_of_pair_[id]];
  }
  std::uint32_t OneWay(Pair classes) const;
  std::uint32_t OfClasses(Pair classes) const;
  template <class Visit>
  void ForEachCandidate(Visit visit) const;

  bool two_way_;
  PairIndex index_;
  Bits members_;                             // Of a relation.
  std::vector<std::uint32_t> rank_of_pair_;  // Of distances: indices into `ranks_`.
  std::vector<std::uint32_t> ranks_;         // Indices into `values_`, or kNone.
  std::vector<Rational> values_;             // Ascending; the first is 0.
  std::uint32_t outside_ = kNone;            // The value of the pairs outside `index_`.
  Rational precision_;
  std::array<std::vector<StateId>, 2> class_of_;  // By side and state.
  std::vector<std::uint64_t> sizes_;              // By class; roots do not count.
};

}  // namespace epsim::internal

#endif  // EPSIM_API_PAIR_TABLE_H_
