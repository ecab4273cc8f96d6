// A small graph for one property: it merges states that reach the label about equally often,
// however unlike their steps are. This is a guess, and only the bounds through it say how good.
#ifndef EPSIM_ANALYSIS_SHRINK_VALUE_CLASSES_H_
#define EPSIM_ANALYSIS_SHRINK_VALUE_CLASSES_H_

#include <vector>

#include "core/partition/quotient.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {

class ValueClasses {
 public:
  // By state: estimates of the least and the greatest probability of reaching the label.
  ValueClasses(const Graph& graph, MassTable& masses, std::vector<double> least,
               std::vector<double> greatest, Context& context);

  // A class agrees on labels and actions, and on the logarithm of the odds of each probability up
  // to `spacing`. It has the choices of its first state.
  //
  // A state that is merged with its successor lets an adversary stay for ever, so that the lower
  // bounds are 0. `keep_progress` parts states by how many steps they are from better odds.
  Quotient Merge(double spacing, bool keep_progress) const;

 private:
  std::vector<std::uint32_t> StepsToHigher(const std::vector<double>& levels) const;

  const Graph& graph_;
  MassTable& masses_;
  Context& context_;
  Reservation memory_;
  std::vector<double> least_;
  std::vector<double> greatest_;
  std::vector<std::uint32_t> kinds_;  // By state: equal for equal labels and actions.
  Predecessors<StateId> sources_;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_SHRINK_VALUE_CLASSES_H_
