// What the results of several calls have in common.
#ifndef EPSIM_CLIENTS_C_RESULTS_H_
#define EPSIM_CLIENTS_C_RESULTS_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "context.h"
#include "epsim/solver.h"

namespace epsim::c {

inline epsim_state StateToC(const std::optional<State>& state) {
  if (!state) return {EPSIM_NONE, EPSIM_NONE};
  return {static_cast<std::uint32_t>(state->side), state->id};
}

inline const epsim_state* StatesToC(const std::vector<State>& states, Storage& storage) {
  std::vector<epsim_state> result;
  result.reserve(states.size());
  for (const State state : states) result.push_back(StateToC(state));
  return storage.Array(std::move(result));
}

inline std::uint32_t IndexToC(const std::optional<std::size_t>& index) {
  return static_cast<std::uint32_t>(index.value_or(EPSIM_NONE));
}

template <class Item, class Result>
const Result* const* ListToC(const std::vector<Item>& items, Result (*to_c)(const Item&, Storage&),
                             Storage& storage) {
  std::vector<Result> results;
  results.reserve(items.size());
  for (const Item& item : items) results.push_back(to_c(item, storage));
  std::vector<const Result*> list;
  list.reserve(items.size());
  for (const Result& result : *storage.Keep(std::move(results))) list.push_back(&result);
  return storage.Array(std::move(list));
}

// Returns ask(). Models on demand bring their warnings only as they are explored.
template <class Ask>
auto WithNewWarnings(Context& call, const Solver& solver, Ask ask) {
  const std::set<std::string> before(solver.warnings().begin(), solver.warnings().end());
  const auto warn = [&] {
    for (const std::string& warning : solver.warnings()) {
      if (!before.contains(warning)) call.Warn(warning);
    }
  };
  std::optional<decltype(ask())> answer;
  try {
    answer.emplace(ask());
  } catch (const Error&) {
    warn();
    throw;
  }
  warn();
  return *std::move(answer);
}

}  // namespace epsim::c

#endif  // EPSIM_CLIENTS_C_RESULTS_H_
