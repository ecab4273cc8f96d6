#include "epsim/sparse_rows.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "api/arguments.h"
#include "base/mix.h"
#include "model/draft.h"

namespace epsim {
namespace internal {
namespace {

// Remembers recent doubles, as the number rule takes far longer than a lookup.
class HostNumbers {
 public:
  HostNumbers(Probabilities& probabilities, std::size_t count)
      : probabilities_(probabilities), recent_(std::bit_ceil(std::min(count, kMostRecent))) {}

  ValueId IdOf(const Rational& value) { return probabilities_.Exact(value); }
  ValueId IdOf(double value) {
    auto& [known, id] = recent_[Mix(std::bit_cast<std::uint64_t>(value)) & (recent_.size() - 1)];
    if (id == kNone || known != value) {
      id = probabilities_.FromDouble(value);
      known = value;
    }
    return id;
  }

 private:
  static constexpr std::size_t kMostRecent = 4096;

  struct Recent {
    double value = 0;
    ValueId id = kNone;
  };

  Probabilities& probabilities_;
  std::vector<Recent> recent_;
};

// Returns the number of states.
std::size_t RequireConsistent(const SparseRows& rows) {
  RequireArgument(!rows.choice_starts.empty() && std::ranges::is_sorted(rows.choice_starts),
                  "choice_starts must ascend, and have one entry more than there are choices");
  const std::size_t choices = rows.choice_starts.size() - 1;
  RequireArgument(rows.state_starts.empty() ||
                      (std::ranges::is_sorted(rows.state_starts) &&
                       rows.state_starts.front() == 0 && rows.state_starts.back() == choices),
                  "state_starts must ascend from 0 to the number of choices");
  RequireArgument(
      rows.actions.empty() || (rows.actions.size() == choices &&
                               std::ranges::max(rows.actions) < rows.action_names.size()),
      "actions must give each choice an index into action_names");
  const std::size_t states = rows.state_starts.empty() ? choices : rows.state_starts.size() - 1;
  if (std::max(
          {states, choices, std::size_t{rows.choice_starts.back() - rows.choice_starts.front()}}) >
      kLargestCount) {
    throw Error(ErrorKind::kTooLarge,
                Cat("the rows are past the limit of ", kLargestCount, " entries"));
  }
  return states;
}

template <class Number>
void AddRow(Draft& draft, HostNumbers& numbers, const SparseRows& rows, StateId state,
            std::size_t choice, ActionId action, std::size_t states,
            const std::function<SparseEntry<Number>(std::size_t)>& entry) {
  try {
    for (std::size_t i = rows.choice_starts[choice]; i < rows.choice_starts[choice + 1]; ++i) {
      const auto [target, probability] = entry(i);
      if (target >= states) throw Error(ErrorKind::kBadInput, Cat("there is no state ", target));
      draft.AddEntry(static_cast<StateId>(target), numbers.IdOf(probability));
    }
    draft.CloseChoice(state, action);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput) throw;
    throw Error(error.kind(), Cat("in choice ", choice, ", of state ", state, ": ", error.cause()));
  }
}

template <class Number>
Model Convert(const SparseRows& rows, const std::function<SparseEntry<Number>(std::size_t)>& entry,
              const Limits& limits) {
  const std::size_t states = RequireConsistent(rows);
  Context context(limits);
  context.Enter("sparse rows");
  Draft draft(rows.numbers, rows.subdistributions ? RowRule::kFullOrLess : RowRule::kFull, context);
  const std::size_t entries = rows.choice_starts.back() - rows.choice_starts.front();
  draft.Reserve(rows.choice_starts.size() - 1, entries);
  HostNumbers numbers(draft.probabilities(), entries);
  const ActionId unnamed = draft.Action("");
  std::vector<ActionId> actions;
  for (const std::string& name : rows.action_names) actions.push_back(draft.Action(name));

  for (const StateId state : Ids(states)) {
    const bool is_chain = rows.state_starts.empty();
    const std::size_t end = is_chain ? state + 1 : rows.state_starts[state + 1];
    for (std::size_t choice = is_chain ? state : rows.state_starts[state]; choice < end; ++choice) {
      const ActionId action = rows.actions.empty() ? unnamed : actions[rows.actions[choice]];
      AddRow(draft, numbers, rows, state, choice, action, states, entry);
    }
  }
  for (const auto& [name, labelled] : rows.labels) {
    const std::uint32_t label = draft.Label(name);
    for (const StateId state : labelled) {
      RequireState(state, states);
      draft.AddLabel(state, label);
    }
  }
  for (const StateId state : rows.initial_states)
    draft.AddInitial(Normalized({{state, 1}}, states));
  return std::move(draft).Finish(states);
}

}  // namespace
}  // namespace internal

Model FromSparseRows(const SparseRows& rows,
                     const std::function<SparseEntry<double>(std::size_t)>& entry,
                     const Limits& limits) {
  return internal::Guarded([&] { return internal::Convert(rows, entry, limits); });
}

Model FromSparseRows(const SparseRows& rows,
                     const std::function<SparseEntry<Rational>(std::size_t)>& entry,
                     const Limits& limits) {
  return internal::Guarded([&] { return internal::Convert(rows, entry, limits); });
}

}  // namespace epsim
