// The values of a property with a bound on its steps, for each number of steps that are left.
#ifndef EPSIM_ANALYSIS_PROPERTY_STEPWISE_VALUES_H_
#define EPSIM_ANALYSIS_PROPERTY_STEPWISE_VALUES_H_

#include <vector>

#include "analysis/property/values.h"
#include "analysis/reach/game.h"

namespace epsim::internal {

// It keeps about one table in the square root of the steps, and works the others out again.
class StepwiseValues {
 public:
  // The model and the property must outlive it.
  StepwiseValues(const Model& model, const Property& property, Context& context);

  StateValues Bounds();  // With all steps left.
  // Lower bounds by state, until the next call. It is quickest if the steps descend.
  std::span<const double> At(std::uint64_t steps);

 private:
  using Table = std::vector<double>;

  Table Step(const Table& values);

  const Model& model_;
  const Property& property_;
  Context& context_;
  Reservation memory_;
  reach::Game game_;
  std::uint64_t steps_;
  std::uint64_t stride_;
  std::vector<Table> kept_;  // For each multiple of the stride.
  std::uint64_t last_ = 0;   // Further steps change nothing, or are not asked for.
  Table at_last_;
  double least_value_ = 1;  // Of those above 0, in any table.
  std::vector<Table> run_;  // From a multiple of the stride on.
  std::uint64_t run_start_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_STEPWISE_VALUES_H_
