// Continuous time. A state may have one delay: rates to its targets. Their sum, loops included, is
// its exit rate. A CTMC has only delays, and a Markov automaton has other choices too.
//
//   pump.AddChoice(up, Delay({{down, {1, 1000}}, {busy, 3}}));
//
// Several delays of one state add up, and a state with an unnamed choice loses its delay. Only a
// delay answers a delay, and a slower answer is thinned by the ratio of the exit rates. So a
// distance is a share of jumps, and the same in every unit of time.
#ifndef EPSIM_DELAYS_H_
#define EPSIM_DELAYS_H_

#include <optional>
#include <span>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"

namespace epsim {

// `rates` has a rate in place of each probability. Throws Error if one is negative, or all are 0.
Choice Delay(const Distribution& rates);

// The CTMCs with other loops, so that all states have one exit rate: twice the greatest rate of
// leaving a state in any of them, or 1. Observation::uniformize compares these. Throws Error for a
// model that is no CTMC.
std::vector<Model> Uniformize(std::span<const Model> models, const Limits& limits = {});

// For two CTMCs at this undiscounted bisimulation distance: a bound on how much the probability of
// any property of the observed labels up to `time` can differ. That is 1 - exp(-distance * q *
// time), rounded up to nine digits, where q is their greatest exit rate; an initial distribution
// that is not a point is one more step. Absent unless both are CTMCs with full distributions.
std::optional<Rational> TimeBound(const Model& left, const Model& right, const Rational& distance,
                                  const Rational& time);

}  // namespace epsim

#endif  // EPSIM_DELAYS_H_
