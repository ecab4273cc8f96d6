// The values of a Markov chain, by eliminating one state after another. No probability is
// subtracted from another (Grassmann, Taksar and Heyman, 1985), so floating-point values keep their
// digits however long a run takes.
#ifndef EPSIM_BASE_GRAPH_ELIMINATION_H_
#define EPSIM_BASE_GRAPH_ELIMINATION_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "base/context.h"
#include "epsim/rational.h"

namespace epsim::internal {

// For the unknown x of this row: (loss + the sum of p) * x = gain + the sum of p * x[target].
template <class Number>
struct Equation {
  struct Term {
    std::uint32_t target;
    Number probability;
  };

  std::vector<Term> terms = {};  // A target may repeat.
  Number gain = 0;
  Number loss = 0;
};

template <class Number>
struct Solution {
  std::vector<Number> values;
  // If no number of the equations is negative: a bound on each value's relative error, but for
  // values near underflow. It is infinite if an underflow may have been magnified.
  double error;
};

// The work of one operation with this number, in those with doubles.
std::int64_t WorkWith(const Rational& number);

// Takes the work from `budget`. Nothing if that runs out, or if the sums grow without bound.
// It exists for double, long double and Rational.
template <class Number>
std::optional<Solution<Number>> SolveByElimination(std::vector<Equation<Number>> equations,
                                                   std::int64_t& budget, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_BASE_GRAPH_ELIMINATION_H_
