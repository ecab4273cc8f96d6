// What an algorithm for all distances is given, and what it returns.
#ifndef EPSIM_CORE_REFINE_DISTANCE_TASK_H_
#define EPSIM_CORE_REFINE_DISTANCE_TASK_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/refine/refinement.h"
#include "core/refine/sieve.h"

namespace epsim::internal {

// A pair without a value is at distance 1, or above the greatest that was asked for.
struct PairValues {
  Stamps stamps = Stamps();  // Indices into `values`.
  Bits at_zero = {};
  std::vector<Rational> values = {};
  Rational precision = {};  // How far a value can be above the distance.
  // After an interruption, `at_zero` and each (s, s) are only known to be at most `reached`.
  std::optional<Error> interruption = {};
  Rational reached = {};

  std::uint32_t Add(Rational value) {
    values.push_back(std::move(value));
    return static_cast<std::uint32_t>(values.size() - 1);
  }

  // Takes the refinement's stamps, and what is left of its relation.
  PairValues From(Refinement& refinement) && {
    at_zero = refinement.TakeUnstamped();
    stamps = refinement.TakeStamps();
    return std::move(*this);
  }
};

// Brings a new refinement to the relation at `tolerance`.
inline void RefineFromStart(Refinement& refinement, const Problem& problem, TestKind kind,
                            const Tolerance& tolerance) {
  if (const auto possible = Sift(problem, kind, refinement.layout(), tolerance))
    refinement.Restrict(*possible);
  refinement.RefineTo(tolerance);
}

struct DistanceTask {
  const Problem& problem;
  TestKind kind;
  const PairLayout& candidates;
  const Method& method;
  Tolerance top;  // Only the pairs that are related at this need a value.
  mutable std::optional<Refinement> refinement = {};

  // The relation at `top`.
  Refinement& Start() const {
    RefineFromStart(refinement.emplace(problem, kind, candidates), problem, kind, top);
    return *refinement;
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_DISTANCE_TASK_H_
