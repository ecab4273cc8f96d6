// Counters of the work done, for comparing algorithms and their variants.
#ifndef EPSIM_STATISTICS_H_
#define EPSIM_STATISTICS_H_

#include <cstdint>

#include "epsim/language.h"

namespace epsim {

// Unlike answers, these may change from one release to the next.
struct Statistics {
  std::uint64_t classes = 0;          // States left after the quotient.
  std::uint64_t probes = 0;           // Tolerances tried.
  std::uint64_t envelopes = 0;        // Envelopes computed.
  std::uint64_t pairs_visited = 0;    // One-step tests of a pair of classes.
  std::uint64_t closed_forms = 0;     // Deficits found without a network.
  std::uint64_t networks_built = 0;   // Flows started from nothing.
  std::uint64_t networks_reused = 0;  // Flows continued from a stored network.
  std::uint64_t augmentations = 0;    // Paths along which mass was routed.
  std::uint64_t peak_memory = 0;      // Bytes, as Limits::memory counts them.
  double quotient_seconds = 0;
  std::uint64_t exact_flows = 0;       // Flows in exact arithmetic: near-ties, and evidence.
  std::uint64_t vector_tests = 0;      // Tests of a pair by a kernel, beside `pairs_visited`.
  std::uint64_t namesake_guesses = 0;  // Witnesses guessed, by each guide.
  std::uint64_t shape_guesses = 0;
  std::uint64_t cluster_guesses = 0;  // Always 0.
  std::uint64_t shortcuts = 0;        // Distances found without a quotient.
  std::uint64_t search_batches = 0;   // Always 0.
  std::uint64_t hand_overs = 0;       // From the search to refinement.
  std::uint64_t transpositions = 0;  // Refinements that started over with rows and columns swapped.
  std::uint64_t candidates = 0;      // Pairs that refinements have started from.
  std::uint64_t sieves = 0;          // Sieves run.
  std::uint64_t block_tests = 0;     // One-step tests of a pair of blocks.
  std::uint64_t removals_kept = 0;   // Removals that have outlasted an edit.
  std::uint64_t envelopes_kept = 0;  // Edits that an envelope has outlasted.
  std::uint64_t split_evidence = 0;  // Explanations and certificates that rest on splits.
  std::uint64_t scout_probes = 0;    // Generous probes, beside `probes`. It depends on the clock.
  std::uint64_t pruned_evidence = 0;   // Steps of refutations that were pruned.
  std::uint64_t restarts = 0;          // Times that the kept work was given up after an edit.
  std::uint64_t merges = 0;            // Times that classes were merged again after an edit.
  std::uint64_t peeled_states = 0;     // States that the quotient has signed only once.
  std::uint64_t partial_products = 0;  // Rounds of a Kantorovich distance with a frontier.
  std::uint64_t policies = 0;          // Its rounds of policy iteration.
  std::uint64_t linear_programs = 0;   // Best mixtures sought, for combined transitions.
  std::uint64_t lone_sets = 0;         // Those that one set of targets has spared.
  std::uint64_t kept_sets = 0;         // Sets that they have started from.
  std::uint64_t exact_cycles = 0;    // Cycles solved without sweeps, which were too slow or coarse.
  std::uint64_t mirrored_pairs = 0;  // Pairs (t, s) that were removed with (s, t).
  std::uint64_t attractors = 0;      // Times that they were computed.
  std::uint64_t killer_moves = 0;    // Pairs that the first choice tried has refuted.
  std::uint64_t rewinds = 0;
  std::uint64_t traps = 0;  // Probes that a trap has answered.
  // With hidden steps. The last three are of the latest reduction.
  std::uint64_t reductions = 0;
  std::uint64_t reduced_first = 0;  // States, without their entries.
  std::uint64_t reduced_second = 0;
  std::uint64_t hidden_decisions = 0;  // States that are left with a hidden choice among others.
  std::uint64_t pivot_splits = 0;
  // For the Kantorovich distance.
  std::uint64_t state_values = 0;  // Kinds of them that were found.
  std::uint64_t focused_walks = 0;
  std::uint64_t expected_repairs = 0;  // Edits that were taken for repairs.
  // For models on demand.
  std::uint64_t explored_states = 0;  // Those that questions have asked the hosts for.
  std::uint64_t cuts = 0;             // Finite parts that were solved.
  std::uint64_t states_ahead = 0;     // States that were looked at while a cut was solved.
};

}  // namespace epsim

#endif  // EPSIM_STATISTICS_H_
