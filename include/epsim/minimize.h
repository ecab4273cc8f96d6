// Smaller models that behave the same, or within a proven epsilon.
//
//   const Minimized small = Minimize(noisy, {.epsilon = {1, 100}});
//   const Minimized safe = Minimize(noisy, {.reach = "failed", .within = ReachWidth{{1, 100}}});
#ifndef EPSIM_MINIMIZE_H_
#define EPSIM_MINIMIZE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "epsim/certificate.h"
#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/observation.h"
#include "epsim/property.h"
#include "epsim/statistics.h"

namespace epsim {

// Encloses the least and the greatest probability of ever reaching a label, over
// all schedulers and initial distributions. In a Markov chain the two are the same.
struct ReachBounds {
  struct Interval {
    Rational lower = {};
    Rational upper = {};
  };
  Interval min = {};
  Interval max = {};
};

// How far apart the ends of an interval may be.
struct ReachWidth {
  Rational value = {};    // Positive.
  bool relative = false;  // Whether it is a share of the lower end.
};

struct MinimizeOptions {
  // At 0 the result is the quotient by bisimilarity, without duplicate or
  // outweighed choices. Above, it is never larger, but need not be the smallest.
  Rational epsilon = {};
  Observation observation = {};
  bool reachable_only = false;  // Drop what the initial distributions do not reach.
  bool certify = false;         // The model needs an initial state for this.
  // An observed label, for Minimized::reach. The model needs an initial state.
  std::optional<std::string> reach = {};
  // With `reach` or `property`, and in place of `epsilon`: looks for the smallest model whose
  // intervals are at most this wide, and else takes the quotient. A warning says
  // if even that one's are wider, as they are computed in doubles.
  std::optional<ReachWidth> within = {};
  // Merge the states that are equal up to mixing choices, and drop the choices that others can mix.
  // The distance and the certificate then are those with combined transitions.
  bool combined = false;
  // See property.h. In place of `reach`, and without `certify`. Its labels and its rewards are
  // observed, and no other labels unless `observation` names some. States that it settles merge.
  std::optional<std::string> property = {};
};

struct Minimized {
  // It keeps the observed labels, actions and rewards, and the alphabet. Its
  // distributions are full where those that they stand for are. A state is
  // named after the first state that it stands for.
  Model model = {};
  // By old state; absent for one that was dropped.
  std::vector<std::optional<StateId>> state_map = {};
  // At most epsilon, if that was given, and proven: each old state is within this
  // bisimulation distance of its new one, and so are the whole models. Above 0, it
  // puts no limit on how far the probability of ever reaching a label has moved.
  Rational distance = {};
  // That the old model, on the left, and the new one are related at `distance`.
  std::optional<Certificate> certificate = {};
  std::vector<std::string> warnings = {};
  Statistics statistics = {};
  // If asked for. They hold for the old model and for the new one, whatever epsilon was.
  std::optional<ReachBounds> reach = {};
  std::optional<ValueBounds> value = {};  // Likewise, for the property.
  // For a discounted reward: the new model's best scheduler, carried back. By old state, it has the
  // position of a choice, or nothing if the state has none or was dropped.
  std::vector<std::optional<std::uint32_t>> scheduler = {};
  // At least what that scheduler loses in the old model, from any state that a run can reach.
  std::optional<Rational> loss = {};
};

// Throws Error for bad options, and at a limit.
Minimized Minimize(const Model& model, const MinimizeOptions& options = {},
                   const Limits& limits = {});

// For two models at this undiscounted bisimulation distance: a bound on how much
// the greatest, or the least, probability of reaching an observed label within
// `steps` steps can differ. That is 1 - (1 - distance)^steps, with one more step
// if an initial distribution is not a point, and rounded up if it is unwieldy.
// Absent unless all distributions are full. Nothing follows for unbounded
// reachability, however small the distance.
std::optional<Rational> ReachabilityBound(const Model& left, const Model& right,
                                          const Rational& distance, std::uint64_t steps);

}  // namespace epsim

#endif  // EPSIM_MINIMIZE_H_
