// The inside of RelatedPairs and DistanceTable: values for pairs of classes,
// and the way between the caller's states and those classes.
#ifndef EPSIM_SOLVER_PAIR_TABLE_H_
#define EPSIM_SOLVER_PAIR_TABLE_H_

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/partition/quotient.h"
#include "core/problem/union.h"
#include "solver/all_pairs.h"
#include "solver/reduced_pair.h"

namespace epsim::internal {

class PairTable {
 public:
  // For a relation, `greatest` is 0.
  PairTable(const Union& models, const Quotient& quotient, bool two_way, ClassValues classes,
            const Rational& greatest);

  // The same, for the states that the reduced models came from.
  std::shared_ptr<const PairTable> Through(const ReducedPair& reduced) const;

  const std::vector<Rational>& values() const { return values_; }
  const Rational& precision() const { return classes_.values.precision; }

  // An index into values(), or kNone.
  std::uint32_t At(State first, State second) const;
  std::vector<std::uint64_t> Counts() const;  // By value.
  void ForEach(const std::function<void(State, State, std::uint32_t)>& visit) const;

 private:
  void MapStates(const Union& models, const Quotient& quotient);
  std::uint32_t OneWay(Pair classes) const;
  std::uint32_t OfClasses(Pair classes) const;
  template <class Visit>
  void ForEachGroup(Visit visit) const;

  bool two_way_;
  std::shared_ptr<const ClassValues> shared_classes_;
  const ClassValues& classes_ = *shared_classes_;
  std::vector<std::uint32_t> ranks_;              // By stamp: indices into `values_`, or kNone.
  std::vector<Rational> values_;                  // Ascending; the first is that of (s, s).
  std::uint32_t outside_ = kNone;                 // The value of the pairs without a stamp.
  std::array<std::vector<StateId>, 2> class_of_;  // By side and state.
  std::vector<std::uint64_t> sizes_;              // By class; roots do not count.
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_PAIR_TABLE_H_
