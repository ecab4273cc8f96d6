// Families of models for experiments. Equal arguments give equal models on every
// platform. All of these throw Error for bad arguments, and at a limit.
#ifndef EPSIM_GENERATE_H_
#define EPSIM_GENERATE_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"

namespace epsim {

// The paper's torus. State "I_J" has one choice with the action "a": to the left
// 1/10, to the right 1/2, up 1/4 and down 3/20. "0_0" is initial.
struct GridOptions {
  std::uint32_t size = 10;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> deleted = {};  // These have no choice.
};
Model GenerateGrid(const GridOptions& options, const Limits& limits = {});

// Full distributions; state 0 is initial.
struct RandomOptions {
  std::uint64_t seed = 1;
  std::uint32_t states = 10;
  std::uint32_t actions = 2;        // Named a0, a1, ...; each choice draws one.
  std::uint32_t choices = 2;        // In each state.
  std::uint32_t support = 2;        // Targets of each choice.
  std::uint32_t denominator = 100;  // Of the probabilities.
  std::uint32_t labels = 1;         // Named l0, l1, ...; a state has at most one.
};
Model GenerateRandom(const RandomOptions& options, const Limits& limits = {});

// The model as if it had been measured: in each choice with several targets, a
// multiple of amount/1000 up to `amount` moves from one target to another, never
// more than half of what the first has. So it is within distance `amount`.
struct NoiseOptions {
  std::uint64_t seed = 1;
  Rational amount = {1, 200};
};
Model AddNoise(const Model& model, const NoiseOptions& options, const Limits& limits = {});

// State "t" fails to simulate state "s" a priori exactly when some of the
// weights sum to the target; docs/apriori.md has the proof. All must be positive.
// The weights belong to the states "x1=W", "x2=W", ..., with their values for W.
Model GenerateSubsetSum(const std::vector<std::uint64_t>& weights, std::uint64_t target);

}  // namespace epsim

#endif  // EPSIM_GENERATE_H_
