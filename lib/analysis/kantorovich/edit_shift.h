// How far edits can have moved the states of one model, as a share of the greatest distance. Pair
// each state with its old self: the two part only at an edited state, and by at most its change.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_EDIT_SHIFT_H_
#define EPSIM_ANALYSIS_KANTOROVICH_EDIT_SHIFT_H_

#include <map>
#include <span>
#include <vector>

#include "base/context.h"
#include "model/model_data.h"

namespace epsim::internal::kantorovich {

class EditShift {
 public:
  // `model` is as it was before the edits, and must outlive this.
  EditShift(const ModelData& model, const Rational& gamma, Context& context);

  // The greatest shift of a start. `changes` has, for each edited state, the most mass that one of
  // its choices has moved, or 1. All are doubles that are no less than the truth. Cycles share a
  // `pool` of steps, and get the shift 1 once that is used up.
  double Of(const std::map<StateId, double>& changes, std::span<const StateId> starts,
            std::size_t pool, Context& context) const;

 private:
  double Step(StateId state, std::span<const double> shifts) const;

  const Graph& graph_;
  double gamma_;
  Reservation memory_;
  std::vector<double> probabilities_;  // By value.
  std::vector<StateId> order_;         // Each component follows those that it leads to.
  std::vector<std::uint32_t> ends_;    // Of the components in `order_`.
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_EDIT_SHIFT_H_
