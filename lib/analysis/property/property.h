// A property, read from its text and checked against the models that it is about.
#ifndef EPSIM_ANALYSIS_PROPERTY_PROPERTY_H_
#define EPSIM_ANALYSIS_PROPERTY_PROPERTY_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/observation.h"
#include "model/model_data.h"

namespace epsim::internal {

// A Boolean expression over labels, in postfix order.
struct Condition {
  enum class Operator { kTrue, kLabel, kNot, kAnd, kOr };
  struct Item {
    Operator kind;
    std::string label = {};
  };

  bool HoldsFor(const std::vector<std::string>& labels) const;

  std::vector<Item> items = {{Operator::kTrue}};
};

struct Property {
  enum class Kind { kProbability, kRewardUntilTarget, kDiscountedReward };

  bool has_rewards() const { return kind != Kind::kProbability; }

  Kind kind = Kind::kProbability;
  bool is_greatest = false;
  Condition safe = {};
  Condition target = {{{Condition::Operator::kTrue}, {Condition::Operator::kNot}}};
  std::optional<std::uint64_t> steps = {};
  std::string reward = {};  // The name of a structure.
  Rational discount = 1;
  std::vector<std::string> labels = {};  // Those that it names, sorted.
};

// Throws Error for bad text, for a name that no model has, and for a choice that it leaves open.
Property PropertyOf(std::string_view text, std::span<const Model> models);

// With the property's labels in place of the default ones, or beside those that are named. Its
// rewards are observed just if `with_rewards`.
Observation Observing(const Property& property, Observation observation, bool with_rewards);
// As ReviewObservation, for a comparison in which only the property's rewards matter.
std::vector<std::string> ReviewFor(const Property& property, const Observation& observation,
                                   std::span<const Model> models);

// Throws Error for any other, as hidden steps would count in it.
void RequireUnboundedProbability(const Property& property);

// Whether there is nothing for a scheduler to choose.
bool IsChain(const Model& model);

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_PROPERTY_PROPERTY_H_
