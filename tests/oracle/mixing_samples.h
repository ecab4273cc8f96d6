// Seeded automata whose proofs need mixtures.
#ifndef EPSIM_TESTS_ORACLE_MIXING_SAMPLES_H_
#define EPSIM_TESTS_ORACLE_MIXING_SAMPLES_H_

#include <algorithm>
#include <utility>

#include "tests/oracle/samples.h"

namespace epsim::test {

// Each state has two or three choices, all with one action. Only two states have labels.
inline oracle::Automaton OneActionSample(std::uint64_t seed) {
  const SampleShape shape = {.states = 6, .least_targets = 2, .full = seed % 2 == 0};
  oracle::Automaton automaton = seed % 5 == 4 ? NearTieSample(seed, shape) : Sample(seed, shape);
  Dice dice(seed);
  for (oracle::Node& state : automaton.states) {
    state.labels.clear();
    while (state.steps.size() < 2) state.steps.push_back(SampleStep(dice, automaton, shape));
    state.steps.resize(std::min<std::size_t>(state.steps.size(), 3));
    for (oracle::Step& step : state.steps) step.action = "a";
  }
  // The last state has two choices of the one before, and one halfway between them.
  std::vector<oracle::Step>& steps = automaton.states[5].steps;
  steps = {automaton.states[4].steps[0], automaton.states[4].steps[1], {"a", {}}};
  for (const std::size_t i : {0U, 1U}) {
    for (const auto& [target, mass] : steps[i].masses) {
      if (mass > 1) steps[2].masses[target] += mass / 2;
    }
  }
  automaton.states[0].labels = {"p"};
  automaton.states[1].labels = {"q"};
  return automaton;
}

// Of 2n states, s and s + n behave as s did. But each has its choices in an order of its own, one
// of them twice, and shares their masses among the copies in its own way.
inline oracle::Automaton WithShuffledCopies(oracle::Automaton automaton, std::uint64_t seed) {
  Dice dice(seed);
  const std::vector<oracle::Node> originals = automaton.states;
  automaton.states.insert(automaton.states.end(), originals.begin(), originals.end());
  for (oracle::Node& state : automaton.states) {
    if (state.steps.empty()) continue;
    state.steps.push_back(state.steps[dice.Below(state.steps.size())]);
    for (std::size_t i = 1; i < state.steps.size(); ++i)
      std::swap(state.steps[i], state.steps[dice.Below(i + 1)]);
    for (oracle::Step& step : state.steps) {
      for (const auto& [target, mass] : std::exchange(step.masses, {})) {
        const oracle::Int moved = mass * dice.Below(3) / 2;
        if (moved > 0) step.masses[target + originals.size()] = moved;
        if (moved < mass) step.masses[target] = mass - moved;
      }
    }
  }
  return automaton;
}

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_MIXING_SAMPLES_H_
