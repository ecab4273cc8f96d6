// What the benchmark programs share.
#ifndef EPSIM_BENCH_TIMING_H_
#define EPSIM_BENCH_TIMING_H_

#include <ctime>
#include <stdexcept>

#include "epsim/epsim.h"

namespace epsim::bench {

// Processor time.
template <class Work>
double SecondsOf(Work work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

inline void RequireAgreement(bool answers_agree) {
  if (!answers_agree) throw std::logic_error("a fresh solver disagrees");
}

}  // namespace epsim::bench

#endif  // EPSIM_BENCH_TIMING_H_
