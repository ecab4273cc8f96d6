// Tiny MDPs on which iterating values is at its worst: they have frequencies without a common
// denominator that fits a word, end components, and for some seeds very rare ways out of a cycle.
#ifndef EPSIM_TESTS_ORACLE_TINY_MDPS_H_
#define EPSIM_TESTS_ORACLE_TINY_MDPS_H_

#include "tests/oracle/samples.h"

namespace epsim::test {

// The last state has the label "goal", and the one before it is a trap. A `changed` model has the
// same graph, and other frequencies in some choices.
inline Model TinyMdp(std::uint64_t seed, bool changed = false) {
  Dice dice(seed);
  const StateId states = 5 + dice.Below(4);
  ModelBuilder builder;
  for (StateId s = 0; s < states; ++s) builder.AddState();
  const auto counted = [&](const std::vector<StateId>& targets) {
    std::vector<std::uint64_t> counts;
    while (counts.size() < targets.size()) counts.push_back(1 + dice.Below(1000));
    if (seed % 4 == 3 && dice.OneIn(3)) counts[0] *= std::uint64_t{1} << dice.Below(40);
    if (dice.OneIn(3) && changed) counts.back() += 10;
    return DistributionFromCounts(targets, counts);
  };
  const auto inner = [&] { return dice.Below(states - 2); };
  for (StateId s = 0; s + 2 < states; ++s) {
    builder.AddChoice(s, {"a", counted({inner(), inner()})});
    if (dice.OneIn(4)) continue;
    builder.AddChoice(s, {seed % 3 == 0 ? "a" : "b", counted({inner(), states - 2, states - 1})});
  }
  for (const StateId s : {states - 2, states - 1}) builder.AddChoice(s, {"a", {{s, 1}}});
  builder.AddLabel(states - 1, "goal");
  builder.AddInitial(0);
  return builder.Build();
}

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_TINY_MDPS_H_
