// The Kantorovich distance of given pairs, on the fly.
//
// The product grows in rounds, each some times as large as the last, and the bounds are tightened
// after each. So all but the last cost only a share, and there are always bounds to give. Values of
// states start each pair. An early round follows the states that look alike, which gives an upper
// bound at any size, and the later ones expand what matters most. It ends once the asked pairs'
// bounds are close, which is mostly long before the product is whole.
#ifndef EPSIM_ALGORITHMS_KANTOROVICH_H_
#define EPSIM_ALGORITHMS_KANTOROVICH_H_

#include <span>

#include "analysis/kantorovich/product.h"

namespace epsim::internal::kantorovich {

struct Task {
  std::span<const PairId> roots;
  Cost gap;  // How far apart their bounds may stay.
  // The states of the union, if there is one pair of them: a start for aligning the models.
  std::optional<Pair> start = {};
  bool wants_whole_product = false;
  bool is_relative = false;  // Whether `gap` over top is a share of each lower bound.
  Cost enough = 0;           // An upper bound that will do, whatever the gap.
  // For a trial on a metric without its quotient: it gives up at this weight, or once it stalls.
  std::optional<std::size_t> trial_weight = {};
};

// The number of steps after which the discount is well below this share. SIZE_MAX at gamma 1.
std::size_t DepthFor(const Rational& gamma, double share);

// Throws Error at a limit, and if the gap is too fine. The bounds are sound even then. Returns
// false if a trial gave up.
bool Narrow(const Metric& metric, Product& product, const Task& task, Context& context);

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ALGORITHMS_KANTOROVICH_H_
