// Counters of the work done, for comparing algorithms and their variants.
#ifndef EPSIM_STATISTICS_H_
#define EPSIM_STATISTICS_H_

#include <cstdint>

namespace epsim {

// Unlike answers, these may change from one release to the next.
struct Statistics {
  std::uint64_t classes = 0;          // States left after the quotient.
  std::uint64_t probes = 0;           // Tolerances tried.
  std::uint64_t envelopes = 0;        // Envelopes computed.
  std::uint64_t pairs_visited = 0;    // One-step tests of a pair of classes.
  std::uint64_t closed_forms = 0;     // Deficits found without a network.
  std::uint64_t networks_built = 0;   // Flows started from nothing.
  std::uint64_t networks_reused = 0;  // Flows continued from a stored network.
  std::uint64_t augmentations = 0;    // Paths along which mass was routed.
  std::uint64_t peak_memory = 0;      // Bytes, as Limits::memory counts them.
  double quotient_seconds = 0;
};

}  // namespace epsim

#endif  // EPSIM_STATISTICS_H_
