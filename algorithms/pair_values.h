// What the algorithms for all pairs return.
#ifndef EPSIM_ALGORITHMS_PAIR_VALUES_H_
#define EPSIM_ALGORITHMS_PAIR_VALUES_H_

#include <cstdint>
#include <span>
#include <vector>

#include "refine/refinement.h"

namespace epsim::internal {

struct PairValues {
  std::vector<std::uint32_t> of_pair;           // By PairId: an index into `values`.
  std::vector<Rational> values = {Rational()};  // The first is 0.

  // Gives `value` to the pairs that `refinement` removes from now on.
  void StampWith(Refinement& refinement, Rational value) {
    refinement.SetStamp(Add(std::move(value)));
  }

  void Assign(std::span<const PairId> pairs, Rational value) {
    const std::uint32_t index = Add(std::move(value));
    for (const PairId id : pairs) of_pair[id] = index;
  }

  std::uint32_t Add(Rational value) {
    values.push_back(std::move(value));
    return static_cast<std::uint32_t>(values.size() - 1);
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_PAIR_VALUES_H_
