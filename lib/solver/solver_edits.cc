// Solver's edits: each is checked here, and then only logged.
#include <algorithm>

#include "core/problem/observation_review.h"
#include "model/delays.h"
#include "solver/solver_impl.h"

namespace epsim {
namespace internal {
namespace {

void RequireChoice(std::size_t index, std::size_t count) {
  if (index < count) return;
  throw Error(ErrorKind::kInvalidArgument,
              Cat("there is no choice ", index, "; the state has ", count));
}

std::vector<Choice>::iterator ChoiceAt(StateDescription& content, std::size_t index) {
  RequireChoice(index, content.choices.size());
  return content.choices.begin() + static_cast<std::ptrdiff_t>(index);
}

Choice Checked(Choice choice, const Observation& observation, std::size_t state_count) {
  RequireObservableChoice(observation, choice);
  choice.distribution = Normalized(std::move(choice.distribution), state_count);
  RequireSoundDelay(choice);
  choice.samples = SamplesThatFit(choice);
  DropZeros(choice.rewards);
  return choice;
}

// Writes the side's replacements into its base, except those of states that lie over it. Returns
// false, and does nothing, if they are few or lead to added states.
bool ReplaceInBase(EditLog& log, Side side, std::span<const ChoiceReplacement> replacements,
                   const Observation& observation) {
  const auto is_own = [&](const ChoiceReplacement& each) { return each.state.side == side; };
  if (!log.IsBulk(static_cast<std::size_t>(std::ranges::count_if(replacements, is_own))))
    return false;
  const Model& base = log.base(side);
  const auto is_unknown = [&](const Transition& step) { return step.target >= base.state_count(); };
  std::vector<const Choice*> choices(base.choice_count());
  for (const auto& [state, index, choice] : replacements) {
    if (state.side != side || log.IsEdited(state)) continue;
    if (std::ranges::any_of(choice.distribution, is_unknown)) return false;
    const IdRange own = DataOf(base).graph.choices(state.id);
    RequireChoice(index, own.size());
    // Settling delays can renumber the choices that later replacements speak of.
    const bool was_delay =
        DataOf(base).graph.rate(own[0] + static_cast<ChoiceId>(index)) != kNoDelay;
    if (IsDelay(choice) != was_delay || (!was_delay && base.HasDelays() && choice.action.empty()))
      return false;
    RequireObservableChoice(observation, choice);
    // Rewriting checks the masses, but it does not see a choice that is replaced again.
    if (const Choice* const earlier = std::exchange(choices[own[0] + index], &choice))
      Checked(*earlier, observation, base.state_count());
  }
  Context unlimited;
  try {
    log.SetBase(
        side, Rewritten(base, {.state_count = base.state_count(), .choices = choices}, unlimited));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput) throw;
    return false;  // The edit of the one choice has the better message.
  }
  return true;
}

}  // namespace
}  // namespace internal

std::vector<Choice> Solver::Choices(State state) const {
  return internal::Guarded([&] { return impl_->log.Content(state).choices; });
}

void Solver::ReplaceChoice(State state, std::size_t index, const Choice& choice) {
  impl_->Change(state, [&](StateDescription& content) {
    *internal::ChoiceAt(content, index) =
        internal::Checked(choice, impl_->options.observation, impl_->log.state_count(state.side));
  });
}

void Solver::ReplaceChoices(std::span<const ChoiceReplacement> replacements) {
  internal::EditLog& log = impl_->log;
  const auto replace = [&](Side side) {
    const bool is_in_base =
        internal::ReplaceInBase(log, side, replacements, impl_->options.observation);
    for (const auto& [state, index, choice] : replacements) {
      if (state.side == side && (!is_in_base || log.IsEdited(state)))
        ReplaceChoice(state, index, choice);
    }
  };
  impl_->guard.WhenIdle([&] {
    for (const ChoiceReplacement& each : replacements) log.RequireState(each.state);
    log.AllOrNone([&] { std::ranges::for_each(log.sides(), replace); });
  });
}

void Solver::AddChoice(State state, const Choice& choice) {
  impl_->Change(state, [&](StateDescription& content) {
    content.choices.push_back(
        internal::Checked(choice, impl_->options.observation, impl_->log.state_count(state.side)));
  });
}

void Solver::RemoveChoice(State state, std::size_t index) {
  impl_->Change(state, [&](StateDescription& content) {
    content.choices.erase(internal::ChoiceAt(content, index));
  });
}

State Solver::AddState(Side side) {
  return impl_->guard.WhenIdle([&] { return impl_->log.Add(side); });
}

void Solver::SetLabel(State state, std::string_view label, bool holds) {
  impl_->Change(state, [&](StateDescription& content) {
    if (holds) internal::RequireUnambiguousLabel(impl_->options.observation, label);
    std::erase(content.labels, label);
    if (holds) content.labels.emplace_back(label);
  });
}

void Solver::SetReward(State state, std::string_view structure, const Rational& value) {
  impl_->Change(
      state, [&](StateDescription& content) { content.rewards[std::string(structure)] = value; });
}

void Solver::SetInitial(Side side, std::span<const Distribution> distributions) {
  impl_->guard.WhenIdle([&] {
    impl_->log.RequireSide(side);
    std::vector<Distribution> initial;
    for (const Distribution& distribution : distributions)
      initial.push_back(internal::Normalized(distribution, impl_->log.state_count(side)));
    impl_->log.SetInitial(side, std::move(initial));
  });
}

void Solver::Push() {
  impl_->guard.WhenIdle([&] { impl_->log.Push(); });
}

void Solver::Pop() {
  impl_->guard.WhenIdle([&] { impl_->log.Pop(); });
}

void Solver::Commit() {
  impl_->guard.WhenIdle([&] { impl_->log.Commit(); });
}

Model Solver::model(Side side) const { return EditedModel(side, {}); }

Model Solver::EditedModel(Side side, const Limits& limits) const {
  return internal::Guarded([&] {
    const internal::EditLog& log = impl_->log;
    log.RequireSide(side);
    const bool is_on_demand = log.host(side) != nullptr;
    internal::Context context(is_on_demand ? limits : Limits());
    return is_on_demand ? WholeOf(log.Only(side), context) : log.Current(side, context);
  });
}

}  // namespace epsim
