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

}  // namespace epsim

#endif  // EPSIM_SPARSE_ROWS_H_
