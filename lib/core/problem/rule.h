// A rule says how the choices of one state may answer a choice of the other. Its file in core/step
// defines it, and names the filters that are sound for it.
#ifndef EPSIM_CORE_PROBLEM_RULE_H_
#define EPSIM_CORE_PROBLEM_RULE_H_

#include <compare>
#include <memory>

#include "core/problem/pair.h"
#include "epsim/statistics.h"

namespace epsim::internal {

class JointRule;
class Pulse;
struct Problem;

// Quick ways to the one-step test's verdict on some pairs. A new rule starts with none.
struct Filters {
  enum class Envelope { kUnsound, kOfChoices, kOfHulls };
  enum class Kernel {
    kUnsound,
    kPassesOnly,  // A single answer that passes is enough, but where none does, several may.
    kDecides,
  };

  Envelope envelope = Envelope::kUnsound;  // For a symmetric test.
  // On a Markov chain of full distributions it is plain bisimulation, symmetric or not.
  bool envelope_of_chains = false;
  Kernel kernel = Kernel::kUnsound;
  bool sieve = false;
  bool block_relation = false;
  bool attractors = false;
  bool traps = false;  // And the coarse bound, which rests on the same argument.
};

struct Rule {
  // Makes what lets several choices answer together. Null if each answers alone.
  std::unique_ptr<JointRule> (*make_joint_rule)(const Problem&, Pulse&, Statistics&) = nullptr;
  bool has_distance = true;
  // Whether each deficit is a difference of sums of the models' probabilities.
  bool has_sums_as_deficits = false;
  Filters filters = {};
};

// The paper's: one choice answers alone.
inline constexpr Rule kStrongRule = {.has_sums_as_deficits = true,
                                     .filters = {.envelope = Filters::Envelope::kOfChoices,
                                                 .envelope_of_chains = true,
                                                 .kernel = Filters::Kernel::kDecides,
                                                 .sieve = true,
                                                 .block_relation = true,
                                                 .attractors = true,
                                                 .traps = true}};

// Which one-step test defines the relation. Two-way simulation is no test of its own: it asks about
// simulation twice.
struct TestKind {
  bool symmetric = true;
  const Rule* rule = &kStrongRule;

  const Filters& filters() const { return rule->filters; }
  Pair Canonical(Pair pair) const { return symmetric && pair.t < pair.s ? pair.Flipped() : pair; }
  friend auto operator<=>(const TestKind&, const TestKind&) = default;  // NOLINT(*-bool-conversion)
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_RULE_H_
