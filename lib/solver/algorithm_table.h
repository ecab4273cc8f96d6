// The algorithms for distances. To add one, write its file in algorithms/ and its row here.
#ifndef EPSIM_SOLVER_ALGORITHM_TABLE_H_
#define EPSIM_SOLVER_ALGORITHM_TABLE_H_

#include <algorithm>
#include <array>

#include "algorithms/bisection.h"
#include "algorithms/exact.h"
#include "algorithms/local.h"
#include "algorithms/steps.h"
#include "algorithms/sweep.h"

namespace epsim::internal {

struct AlgorithmRow {
  Algorithm algorithm;
  // One may be null. Single pairs are then looked up among all, or all pairs are refused.
  OnePairAlgorithm one_pair;
  PairValues (*all_pairs)(const DistanceTask&);
};

inline constexpr std::array<AlgorithmRow, 6> kAlgorithms = {{
    {Algorithm::kAuto, LocalDistance, Sweep},
    {Algorithm::kLocal, LocalDistance, nullptr},
    {Algorithm::kSweep, nullptr, Sweep},
    {Algorithm::kExact, nullptr, Exact},
    {Algorithm::kSteps, nullptr, Steps},
    {Algorithm::kBisection, Bisect, BisectAll},
}};

inline const AlgorithmRow& RowOf(Algorithm algorithm) {
  const auto* const row = std::ranges::find(kAlgorithms, algorithm, &AlgorithmRow::algorithm);
  if (row == kAlgorithms.end())
    throw Error(ErrorKind::kInvalidArgument, "there is no such algorithm");
  return *row;
}

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_ALGORITHM_TABLE_H_
