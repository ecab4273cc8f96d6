// Models from the compressed sparse rows that a model checker already has.
//
//   SparseRows rows{.state_starts = groups, .choice_starts = row_offsets};
//   const Model model = FromSparseRows(rows, [&](std::size_t i) {
//     return SparseEntry<double>{entries[i].column, entries[i].value};
//   });
#ifndef EPSIM_SPARSE_ROWS_H_
#define EPSIM_SPARSE_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"

namespace epsim {

// One reward structure. Each array is empty, or has a value for every state, or for every choice.
// Doubles go by the number rule. Give either those or the fractions.
struct SparseRewards {
  std::span<const double> states = {};
  std::span<const double> choices = {};
  std::span<const Rational> exact_states = {};
  std::span<const Rational> exact_choices = {};
};

// Nothing here is changed, or used after the call. States and choices keep the
// host's numbers.
struct SparseRows {
  // State s owns the choices from state_starts[s] up to state_starts[s + 1].
  // Empty for a Markov chain, where state s has choice s.
  std::span<const std::uint64_t> state_starts = {};
  // Choice c owns the entries from choice_starts[c] up to choice_starts[c + 1].
  std::span<const std::uint64_t> choice_starts = {};
  // By choice, an index into `action_names`. Empty if all are unnamed.
  std::span<const std::uint32_t> actions = {};
  std::span<const std::string> action_names = {};
  std::map<std::string, std::vector<StateId>> labels = {};
  std::vector<StateId> initial_states = {};

  NumberRule numbers = NumberRule::kSimplest;  // For doubles.
  // Unless this is set, every row must sum to within 1e-5 of 1, and is made to.
  bool subdistributions = false;

  // In place of state_starts and choice_starts, for a host whose offsets have 32 bits.
  std::span<const std::uint32_t> state_starts_32 = {};
  std::span<const std::uint32_t> choice_starts_32 = {};
  std::map<std::string, SparseRewards> rewards = {};
  std::vector<Distribution> initial_distributions = {};  // They follow `initial_states`.
  // The entries are counts or weights: a row with any is divided by its sum, exactly. If all
  // are whole, each choice keeps its sum as its samples.
  bool counts = false;
  // By choice: not 0 for a delay, whose entries are rates, and whose action is not looked at. Empty
  // if there are none.
  std::span<const std::uint8_t> delays = {};
};

template <class Number>
struct SparseEntry {
  std::uint64_t target;
  Number probability;
};

// entry(i) gives the i-th entry, however the host lays them out. It is called
// once for each, in order. Throws Error for inconsistent rows, and at a limit.
Model FromSparseRows(const SparseRows& rows,
                     const std::function<SparseEntry<double>(std::size_t)>& entry,
                     const Limits& limits = {});
Model FromSparseRows(const SparseRows& rows,
                     const std::function<SparseEntry<Rational>(std::size_t)>& entry,
                     const Limits& limits = {});

// As the members of SparseRows with these names.
struct RowOptions {
  NumberRule numbers = NumberRule::kSimplest;
  bool subdistributions = false;
};

// One row for a builder or an edit, just as FromSparseRows would make it. Rational::FromDouble sees
// one number at a time, so its results need not sum to 1. Throws Error for a bad row.
Distribution DistributionFromDoubles(std::span<const StateId> targets,
                                     std::span<const double> probabilities,
                                     const RowOptions& options = {});
// Each count over the total. A row without any has mass 0.
Distribution DistributionFromCounts(std::span<const StateId> targets,
                                    std::span<const std::uint64_t> counts);

}  // namespace epsim

#endif  // EPSIM_SPARSE_ROWS_H_
