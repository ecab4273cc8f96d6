// The mass of a choice, in units and exactly.
#ifndef EPSIM_MODEL_TOTALS_H_
#define EPSIM_MODEL_TOTALS_H_

#include <algorithm>

#include "base/number/mass_table.h"
#include "model/graph.h"

namespace epsim::internal {

inline Mass TotalMass(Entries entries, const MassTable& masses) {
  Mass total = 0;
  for (const Entry entry : entries) total += masses[entry.value];
  return total;
}

inline bool AreWhole(Entries entries, const MassTable& masses) {
  return masses.all_whole() ||
         std::ranges::all_of(entries, [&](Entry entry) { return masses.is_whole(entry.value); });
}

inline Rational ExactTotal(Entries entries, const MassTable& masses) {
  if (entries.size() == 1) return masses.exact(entries[0].value);
  if (AreWhole(entries, masses)) return masses.ToRational(TotalMass(entries, masses));
  Rational total;
  for (const Entry entry : entries) total = total + masses.exact(entry.value);
  return total;
}

inline bool IsFull(Entries entries, const MassTable& masses) {
  const Mass missing = masses.one() - TotalMass(entries, masses);
  return missing == 0 || (missing < std::ssize(entries) && ExactTotal(entries, masses) == 1);
}

// What becomes of the masses of `answer`, when it answers `choice`.
inline Thinning ThinningOf(const Graph& graph, const MassTable& masses, ChoiceId choice,
                           ChoiceId answer) {
  return masses.rates().ThinningOf(graph.rate(choice), graph.rate(answer));
}
inline Rational ExactThinningOf(const Graph& graph, const MassTable& masses, ChoiceId choice,
                                ChoiceId answer) {
  return masses.rates().ExactThinningOf(graph.rate(choice), graph.rate(answer));
}

// Two deficits of the graph that differ, or a deficit and 1, are at least 2^-bits apart.
inline std::size_t FinenessInBits(const Graph& graph, const MassTable& masses) {
  std::size_t most = 0;
  for (const ChoiceId choice : Ids(masses.all_whole() ? 0 : graph.choice_count())) {
    std::size_t bits = 0;
    for (const Entry entry : graph.entries(choice)) {
      bits += Denominator(masses.exact(entry.value)).BitLength();
    }
    most = std::max(most, bits);
  }
  return 64 + 4 * (most + masses.rates().most_bits());
}

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_TOTALS_H_
