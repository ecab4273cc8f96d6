// Something that makes a struggling search easier, at a price.
#ifndef EPSIM_CORE_PLANNER_REMEDY_H_
#define EPSIM_CORE_PLANNER_REMEDY_H_

#include <cstddef>
#include <optional>

#include "core/problem/removal_log.h"

namespace epsim::internal {

inline constexpr std::size_t kEntriesOfEnvelopePerArc = 1;

class Remedy {
 public:
  virtual ~Remedy() = default;

  // About what Apply would cost, in the search's units of work. Nothing, if it has no more to
  // offer.
  virtual std::optional<std::size_t> Cost(Pair pair, const Tolerance& tolerance) = 0;
  // If the context stops it, a later call goes on from there.
  virtual void Apply(Pair pair, const Tolerance& tolerance) = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_REMEDY_H_
