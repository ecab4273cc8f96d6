// This program's operator new, which fails on request.
#ifndef EPSIM_TESTS_ALLOCATION_FAILING_NEW_H_
#define EPSIM_TESTS_ALLOCATION_FAILING_NEW_H_

#include <cstdint>

namespace epsim::test {

enum class Shortage {
  kPassing,  // One allocation fails.
  kLasting,  // So do all that follow.
};

// Lets `granted` allocations succeed, on whichever thread, before the shortage.
void PlanShortage(std::int64_t granted, Shortage shortage);
// Returns whether an allocation failed.
bool EndShortage();

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ALLOCATION_FAILING_NEW_H_
