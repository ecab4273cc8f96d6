// The exact values of properties, by trying every scheduler without memory.
#ifndef EPSIM_TESTS_ORACLE_VALUES_H_
#define EPSIM_TESTS_ORACLE_VALUES_H_

#include <optional>
#include <string>
#include <vector>

#include "tests/oracle/samples.h"

namespace epsim::test {

using ExactValue = std::optional<Rational>;  // Nothing is infinite.

// The least solution of x = gains + rows x, where the gains are not negative or the rows leak.
std::vector<Rational> LeastSolution(std::vector<std::vector<Rational>> rows,
                                    const std::vector<Rational>& gains);

// About the labels "goal" and "bad", and the reward "r".
struct SampleProperty {
  enum class Form { kReach, kUntil, kBoundedUntil, kReward, kDiscounted };

  std::string Text() const;

  Form form;
  bool is_greatest;
};

// Each form, for the least and the greatest value.
std::vector<SampleProperty> SampleProperties();

// By state. `picks` has the position of a choice for each. Not for a bound on the steps.
std::vector<ExactValue> ValuesUnder(const Model& model, SampleProperty property,
                                    const std::vector<std::size_t>& picks);
std::vector<ExactValue> BestValues(const Model& model, SampleProperty property);
ExactValue BestValue(const Model& model, SampleProperty property);

struct RewardSampleShape {
  bool is_chain = false;
  // With one seed, each variant has other probabilities, targets, labels or rewards in a few
  // places.
  std::uint64_t variant = 0;
  bool has_names = false;  // Valuations of one variable.
  bool has_negative_rewards = false;
  StateId states = 7;
};

// It has end components, loops that earn nothing, and for some seeds mass that is lost.
Model RewardSample(std::uint64_t seed, const RewardSampleShape& shape = {});

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_VALUES_H_
