// A walk through two models side by side, with notes on where their own steps differ.
//
// It stops at bisimilar states. If it notes nothing, the pairs that it has walked through are a
// bisimulation up to those; so it notes something whenever the first pair is not bisimilar.
#ifndef EPSIM_CORE_ALIGN_ALIGNMENT_H_
#define EPSIM_CORE_ALIGN_ALIGNMENT_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/align/target_match.h"
#include "core/align/visits.h"
#include "core/problem/union.h"
#include "epsim/explanation.h"

namespace epsim::internal {

// Each choice asks in just one couple, and may answer in others.
struct Couple {
  ChoiceId first;
  ChoiceId second;
  bool first_asks = true;
  bool second_asks = true;
};

// What the walk needs for a property.
struct Earnings {
  std::uint32_t Of(StateId state, ChoiceId choice) const {
    if (values.empty()) return 0;
    return choice == kNone ? of_state[state] : of_choice[choice];
  }

  // Positions in `values`, by state and by choice of the union. A choice's includes its state's.
  std::vector<std::uint32_t> of_state = {};
  std::vector<std::uint32_t> of_choice = {};
  std::vector<Rational> values = {};  // Empty if there are no rewards.
  bool wants_joint_steps = false;
};

// Its lists come in the order of their pairs.
struct Alignment {
  struct Finding {
    Difference::Kind kind;
    std::uint32_t pair;
    ChoiceId first = kNone;  // For an action, only the side that has it has a choice.
    ChoiceId second = kNone;
    Mass gap = 0;
    double share = 1;        // Of the pair's visits.
    std::size_t groups = 0;  // Where its TargetMatch::group_of starts.
  };
  // How both sides move when the second takes a choice.
  struct JointStep {
    std::uint32_t pair;
    ChoiceId first;
    ChoiceId second;
    std::uint32_t mass_finding;  // These two may be kNone.
    std::uint32_t reward_finding;
    std::size_t end;  // Of its moves; they begin at the end of the step before.
  };
  struct JointMove {
    Pair targets;        // One is kNone if the other's mass finds no match.
    std::uint32_t pair;  // Of matched targets, unless they are bisimilar; else kNone.
    double mass;
  };

  std::vector<Pair> pairs;
  Walk walk;  // Over those pairs, by the second side's probabilities.
  std::vector<Finding> findings;
  std::vector<std::uint32_t> groups;
  std::vector<JointStep> joint_steps;
  std::vector<JointMove> joint_moves;

  std::size_t Bytes() const {
    return BytesOf(pairs, walk.ends, walk.steps, findings, groups, joint_steps, joint_moves);
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_ALIGNMENT_H_
