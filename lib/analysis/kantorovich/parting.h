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
  // What cycles may spend. Those that have not settled when the pool is used up get the chance 1.
  struct Effort {
    std::size_t pool;      // Of steps.
    std::size_t bits = 0;  // Of their first sweep. Each later one has a bit less, down to 12.
  };

  // `graph` must outlive it. `probabilities` are by value, and a few last places off at most.
  Parting(const Graph& graph, std::vector<double> probabilities, const Rational& gamma,
          Context& context);

  // The greatest of a start, and no less than the truth. The runs part only at the states of
  // `leaks`, each time with the given chance.
  double ChanceOf(const std::map<StateId, double>& leaks, std::span<const StateId> starts,
                  Effort effort, Context& context) const;

 private:
  double Step(StateId state, std::span<const double> chances) const;

  const Graph& graph_;
  std::vector<double> probabilities_;
  double gamma_;
  Reservation memory_;
  std::vector<StateId> order_;       // Each component follows those that it leads to.
  std::vector<std::uint32_t> ends_;  // Of the components in `order_`.
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_PARTING_H_
