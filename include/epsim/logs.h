// Comparing what was observed. docs/logs.md has the definitions.
//
//   const Completion both = Complete(specification, ReadModel("runs.csv"));
//   Solver(both.first, both.second).Diff({.confidence = Rational(95, 100)});
#ifndef EPSIM_LOGS_H_
#define EPSIM_LOGS_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/observation.h"

namespace epsim {

struct Completion {
  Model first = {};
  Model second = {};
  std::size_t untried = 0;  // The choices that were filled in.
  std::vector<std::string> warnings = {};
};

// A log shows only what its runs did. This takes the rest from each state's namesake in the other
// model: the choices whose action the log never tried there, and labels and rewards if it has none.
// If neither model has labels, a state's name becomes its label. States and choices keep their
// numbers, and new ones follow.
//
// It completes each model that is a log or has samples, or else the second. Those are logs
// afterwards. Of the observation, only the names that it gives to actions matter.
Completion Complete(const Model& first, const Model& second, const Observation& observation = {},
                    const Limits& limits = {});

struct MatchedRewards {
  std::vector<Model> models = {};
  Rational spread = {};  // The most by which two rewards that now are equal had differed.
};

// Sorts the values of each of these reward structures, those of states and of choices apart, and
// cuts where two neighbours are more than `tolerance` apart. Each becomes the least of its group.
MatchedRewards MatchRewards(std::span<const Model> models, std::span<const std::string> structures,
                            const Rational& tolerance, const Limits& limits = {});

}  // namespace epsim

#endif  // EPSIM_LOGS_H_
