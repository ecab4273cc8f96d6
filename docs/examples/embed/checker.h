// A very small model checker for Markov chains, with its own sparse rows.
#ifndef EMBED_CHECKER_H_
#define EMBED_CHECKER_H_

#include <cstdint>
#include <vector>

struct Chain {
  struct Entry {
    std::uint32_t column;
    double value;
  };

  std::vector<std::uint64_t> row_starts;
  std::vector<Entry> entries;
  std::uint32_t goal;  // State 0 is initial.
};

// The probability of reaching the goal within `steps` steps.
double Reach(const Chain& chain, int steps);

// Gives rows of `chain` the values that `specification` has there, until the two
// are within `percent` / 100. They may number their states differently.
// Returns the number of rows that it changed, or -1 if that does not suffice.
int Repair(Chain& chain, const Chain& specification, int percent);

#endif  // EMBED_CHECKER_H_
