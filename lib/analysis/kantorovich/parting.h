// The discounted chance that two runs part, if they go through one graph side by side. That is a
// coupling, so times top it bounds the distance of their starts, at the cost of a pass over states.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_PARTING_H_
#define EPSIM_ANALYSIS_KANTOROVICH_PARTING_H_

#include <map>
#include <span>
#include <vector>

#include "base/context.h"
#include "model/graph.h"

namespace epsim::internal::kantorovich {

std::vector<double> DoublesOf(std::span<const Rational> values);

class Parting {
 public:
  // On a cycle the chances rise from 0 to a coarse bound, or else start high, and then fall.
  struct Effort {
    std::size_t pool;       // The steps that all cycles may take to rise, beyond a few sweeps each.
    double least_fall = 1;  // Of a sweep that is worth another. At 1 they do not fall at all.
    bool minds_clock = false;  // Whether to settle for less as a time limit comes near.
  };

  // `graph` must outlive it. `probabilities` are by value, and a few last places off at most.
  Parting(const Graph& graph, std::vector<double> probabilities, const Rational& gamma,
          Context& context);

  // The greatest of a start, and no less than the truth. The runs part only at the states of
  // `leaks`, each time with the given chance.
  double ChanceOf(const std::map<StateId, double>& leaks, std::span<const StateId> starts,
                  Effort effort, Context& context) const;

 private:
  class Sweeper;

  const Graph& graph_;
  std::vector<double> probabilities_;
  double gamma_;
  double horizon_;  // 1 / (1 - gamma), or 0 without a discount.
  Reservation memory_;
  std::vector<StateId> order_;       // Each component follows those that it leads to.
  std::vector<std::uint32_t> ends_;  // Of the components in `order_`.
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_PARTING_H_
