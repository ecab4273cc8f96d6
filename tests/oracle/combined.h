// Relations with combined transitions, by brute force: every set E, and every corner at which the
// best mixture can lie. States have at most three choices with one action.
#ifndef EPSIM_TESTS_ORACLE_COMBINED_H_
#define EPSIM_TESTS_ORACLE_COMBINED_H_

#include "tests/oracle/kantorovich.h"
#include "tests/oracle/oracle.h"

namespace oracle {

// R_n, for the tolerances e_1, ..., e_n. These are probabilities, and not units.
Pairs CombinedAtOrder(const Automaton& automaton, Kind kind,
                      const std::vector<Fraction>& tolerances);
Fractions CombinedDistances(const Automaton& automaton, Kind kind);

}  // namespace oracle

#endif  // EPSIM_TESTS_ORACLE_COMBINED_H_
