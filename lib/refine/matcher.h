// The one-step test of the on-the-fly search. Beyond a verdict it picks flows,
// and that pick decides how many pairs the search must visit. It prefers pairs
// that are already assumed, then pairs of one shape with close masses, and only
// then others, of which it takes those that stay alike longest and no more than
// it must.
#ifndef EPSIM_REFINE_MATCHER_H_
#define EPSIM_REFINE_MATCHER_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "refine/pair_graph.h"

namespace epsim::internal {

struct Match {
  bool passed = false;
  // If it passed, the largest deficit that its flows leave. If not, the least
  // epsilon at which it could pass, given what is known of the excluded pairs.
  Integer level;
  std::vector<Pair> needs;  // The pairs that carry flow, except (s, s).
  std::size_t work = 0;     // About the number of arcs looked at.
};

class Matcher {
 public:
  static std::unique_ptr<Matcher> Create(const PairGraph& pairs);
  virtual ~Matcher() = default;

  // Deficits up to `epsilon` pass. Where pairs of one shape allow it, they are
  // brought down to `aim`; an aim of 0 rises to the largest that had to be accepted.
  virtual void Prepare(const Integer& epsilon, const Integer& aim) = 0;

  // The result holds until the next call.
  virtual const Match& Test(Pair pair) = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_MATCHER_H_
