// A trap is a set of states with the same labels and actions, in which each choice keeps nearly all
// of a mass of 1. Any two of its states are related: whatever one does, the other stays inside too.
//
// It is the usual witness for two unlike graphs whose labels lie behind a gamble. As a list of
// pairs, that witness would have the square of its size.
#ifndef EPSIM_CORE_PARTITION_TRAP_H_
#define EPSIM_CORE_PARTITION_TRAP_H_

#include <optional>
#include <vector>

#include "core/problem/problem.h"

namespace epsim::internal {

struct Trap {
  std::vector<StateId> states;  // They ascend.
  Rational leak;                // The most that a choice lacks of 1, within the trap.
};

// The greatest trap whose leak the tolerance admits, if that holds both states.
std::optional<Trap> FindTrap(const Problem& problem, Pair pair, const Tolerance& tolerance);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_TRAP_H_
