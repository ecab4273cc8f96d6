// All that an algorithm for one pair's distance sees.
//
// To probe is to ask whether the pair is related at one tolerance. A yes comes with a witness: a
// relation that holds the pair, and whose largest deficit is an upper bound on the distance. A no
// comes with a refutation, which gives a lower bound. Either may be better than the tolerance.
//
// There are two probers. A solver runs the algorithm on the Shortcut; if that gives up, on its
// Planner; and if that gives up too, which it does only after an edit, on a fresh Planner.
#ifndef EPSIM_CORE_PLANNER_PROBER_H_
#define EPSIM_CORE_PLANNER_PROBER_H_

#include "core/problem/problem.h"

namespace epsim::internal {

class Prober {
 public:
  virtual ~Prober() = default;

  virtual Problem problem() const = 0;

  // Starts on a pair: narrows `known` by earlier work, and by guessing a witness.
  virtual void Guess(Pair pair, Interval& known) = 0;
  // Narrows `known` by a probe. A probe has a budget, so it may end undecided; its work is then
  // kept for the next. Returns false if the prober gives up, as another will be quicker.
  virtual bool Probe(Pair pair, const Tolerance& tolerance, Interval& known) = 0;

  // Advice, which changes the cost and never the answer.
  // Whether the next probe is best made just below the upper bound.
  virtual bool PrefersDescent() const = 0;
  // Where else to probe: above the lower bound, and below the upper one.
  virtual Tolerance SplitOf(Pair pair, const Interval& known) const = 0;
};

// Narrows `known`, which stays sound if the context stops it. Returns false if the prober gave up.
using OnePairAlgorithm = bool (*)(Prober&, Pair, const Method&, Interval& known);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PROBER_H_
