// Weak bisimilarity from its definition, by trying every partition.
#ifndef EPSIM_TESTS_ORACLE_WEAK_H_
#define EPSIM_TESTS_ORACLE_WEAK_H_

#include <vector>

#include "tests/oracle/samples.h"

namespace epsim::test {

// By state: its class, which are numbered in the order of their first states.
using ClassNumbers = std::vector<StateId>;

// All partitions in which the states of a class have the same labels and exits. The unnamed action
// is hidden.
std::vector<ClassNumbers> WeakBisimulations(const Model& model);

// Six states, most of whose choices are hidden, with the labels "goal" and "bad". With one seed,
// each variant has other probabilities in a few places. A chain has only hidden choices, and never
// leaves its one labelled state.
Model HiddenSample(std::uint64_t seed, bool is_chain = false, std::uint64_t variant = 0);

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_WEAK_H_
