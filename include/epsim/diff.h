// Where two models differ: the places whose own step is not the same, and not those that merely
// lead to one.
//
//   for (const Mismatch& m : Solver(specification, measured).Diff({.most = 10}).mismatches) ...
//
// If states are named by the values of the same variables, or a model is a log, each is compared
// with its namesake. Otherwise the models are aligned from their start, whatever their numbering.
// That is a best guess, and may improve from one release to the next. The list is empty exactly if
// they are bisimilar.
#ifndef EPSIM_DIFF_H_
#define EPSIM_DIFF_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "epsim/explanation.h"
#include "epsim/property.h"
#include "epsim/question.h"

namespace epsim {

struct DiffOptions {
  // The impact is the gap times the visits. With a property, the size of the effect comes before
  // it.
  enum class Order { kImpact, kGap };

  std::optional<StatePair> states = {};  // By default the two whole models.
  Order order = Order::kImpact;
  std::size_t most = SIZE_MAX;  // The rest are only counted.
  Rational epsilon = {};        // Gaps up to this are neither listed nor counted.
  // See property.h. Its labels are observed, and no others unless the observation names some.
  std::optional<std::string> property = {};
  // Between 0 and 1. If given, namesakes are compared, and only what the samples refute is listed:
  // without a real difference, the chance of any entry is at most 1 minus this. The side with
  // samples counts as equal to the other in all else, its start and a property's value included.
  std::optional<Rational> confidence = {};
};

// Targets of two choices that belong together, and the probability that each choice gives its own.
// A list is empty where only the other side has such a target.
struct MatchedTargets {
  std::vector<State> first = {};
  std::vector<State> second = {};
  Rational first_mass = {};
  Rational second_mass = {};
  Rational first_rate = {};  // Of delays: the mass times the exit rate.
  Rational second_rate = {};
};

struct Mismatch {
  // Only one of the states has the label, or the action, `name`; or two choices with the action
  // `name` give different masses to their targets, or earn different rewards; or their delays
  // differ, of which one may be missing.
  Difference::Kind kind = Difference::Kind::kMass;
  Position at = {};
  std::string name = {};
  bool in_first = true;  // Which of them has the label or the action.
  ChoicePair choices = {};
  std::vector<MatchedTargets> targets = {};  // All of them, the equal ones too.
  // The mass, or the share of the jumps, that finds no match; 1 for a label or an action; for
  // rewards, how far they are apart.
  Rational gap = {};
  // How often a run of the second model comes here, and takes this choice, if it picks its choices
  // uniformly. It is followed 64 times round the cycles, which keeps the number finite.
  double visits = 0;
  // How much of the change in the property's value it accounts for, if both values are finite.
  std::optional<double> effect = {};
  Rational first_reward = {};  // For a difference in rewards: of the state and the choice together.
  Rational second_reward = {};
  std::uint64_t first_samples = 0;  // Of the two choices.
  std::uint64_t second_samples = 0;
  // With a confidence: it is listed at any up to 1 - p. It is 0 for what cannot happen by chance.
  std::optional<double> p = {};
};

struct Mismatches {
  std::size_t count = 0;
  std::vector<Mismatch> mismatches = {};  // The greatest first.
};

// The places with the same action and the same probabilities on each side, as one changed command
// of a program gives them.
struct MismatchGroup {
  Mismatch example = {};  // The greatest of them.
  std::size_t count = 0;
  double visits = 0;  // These two are sums.
  std::optional<double> effect = {};
  // The variables that have one value in all their states, with that value.
  std::vector<std::pair<std::string, std::string>> shared = {};
};

// Only the values are proven. Effects are doubles, and explain.
struct PropertyChange {
  ValueBounds first = {};
  ValueBounds second = {};
  // Of all differences. In Markov chains it is the change in value.
  std::optional<double> total_effect = {};
  // The rest of that change: it comes from the first model's choosing otherwise than the second.
  std::optional<double> remainder = {};
  std::vector<std::string> labels = {};    // Those that were observed.
  std::vector<std::string> warnings = {};  // In place of the solver's own.
};

// What a diff with a confidence has looked at.
struct SampleReview {
  std::size_t tested = 0;  // Choices.
  // Up to ten that have several targets and were not refuted: those taken most.
  std::size_t most_taken = 0;
  std::uint64_t least_samples = 0;  // Among them.
  double unnoticed_gap = 0;         // About the largest gap in their counts that would have passed.
  std::vector<std::string> warnings = {};
};

struct DiffSummary {
  Mismatches places = {};
  double total_impact = 0;  // Of all places that are counted.
  std::size_t group_count = 0;
  std::vector<MismatchGroup> groups = {};  // In the same order, and under the same limit.
  std::optional<PropertyChange> change = {};
  std::optional<SampleReview> review = {};
};

}  // namespace epsim

#endif  // EPSIM_DIFF_H_
