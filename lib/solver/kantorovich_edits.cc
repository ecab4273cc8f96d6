// KantorovichSolver's edits. Its work stays that on the old models for as long as that is enough:
// by the triangle inequality, a distance has moved by at most the shifts of its two states.
// A state and its old self part only at an edited state, and by at most its change.
#include <algorithm>

#include "analysis/kantorovich/decimals.h"
#include "core/problem/observer.h"
#include "model/content.h"
#include "solver/kantorovich_impl.h"

namespace epsim {
namespace internal {
namespace {

bool DifferOnlyInMasses(const std::vector<Choice>& old, const std::vector<Choice>& edited) {
  return std::ranges::equal(old, edited, [](const Choice& a, const Choice& b) {
    return a.action == b.action && a.rewards == b.rewards && a.exit_rate == b.exit_rate;
  });
}

// The greater of the mass that has gone from its place, and of that which has come.
Rational MovedMass(const Distribution& old, const Distribution& edited) {
  std::map<StateId, Rational> gains;
  for (const auto& [target, mass] : edited) gains[target] = mass;
  for (const auto& [target, mass] : old) gains[target] = gains[target] - mass;
  Rational come;
  Rational gone;
  for (const auto& [target, gain] : gains) {
    Rational& sum = gain < 0 ? gone : come;
    sum = sum + gain;
  }
  return std::max(come, -gone);
}

double ChangeOf(const std::vector<Choice>& old, const std::vector<Choice>& edited) {
  if (!DifferOnlyInMasses(old, edited)) return 1;
  Rational most;
  for (const std::size_t i : Ids(old.size()))
    most = std::max(most, MovedMass(old[i].distribution, edited[i].distribution));
  return most == 0 ? 0 : std::max(most.ToDouble(), 0x1p-100);
}

}  // namespace
}  // namespace internal

using internal::IndexOf;

SolverOptions KantorovichSolver::Impl::ChecksOfEdits() const {
  const Observation& own = options.observation;
  return {{.weak = internal::IsWeak(own), .uniformize = own.uniformize}};
}

Solver& KantorovichSolver::Impl::Editor() {
  if (editor) return *editor;
  return models.size() == 1 ? editor.emplace(models[0], ChecksOfEdits())
                            : editor.emplace(models[0], models[1], ChecksOfEdits());
}

void KantorovichSolver::Impl::Note(State state, const Choice* choice) {
  RequireStates(StatePair(state, state));
  internal::RequireArgument(
      choice == nullptr || choice->exit_rate == 0 || options.observation.rewards.empty(),
      "the Kantorovich distance takes no rewards in continuous time, and so no delay");
  if (choice != nullptr && has_hosts()) RequireRewardInRange(state, *choice);
  edited.insert(state);
  promised.clear();
}

bool KantorovichSolver::Impl::OldWorkMayServe() {
  if (!product || options.observation.uniformize) return false;
  // Other edits could change the range of the rewards, and with it every distance.
  return options.observation.rewards.empty() || std::ranges::all_of(edited, [&](State state) {
           return internal::DifferOnlyInMasses(models[IndexOf(state.side)].Choices(state.id),
                                               Editor().Choices(state));
         });
}

void KantorovichSolver::Impl::TakeEdits() {
  if (edited.empty()) return;
  std::vector<Model> next = {Editor().model(Side::kLeft)};
  if (models.size() == 2) next.push_back(Editor().model(Side::kRight));
  top = internal::kantorovich::TopOf(next, options);
  product.reset();
  metric.reset();
  weak.reset();
  editor.reset();
  for (auto& parting : partings) parting.reset();
  interrupted.clear();
  edited.clear();
  models = std::move(next);
  ++context.statistics().restarts;
}

Rational KantorovichSolver::Impl::ShiftOf(std::span<const std::optional<StatePair>> pairs) {
  std::array<std::map<StateId, double>, 2> changes;
  const auto observed = [&](std::vector<std::string> names) {
    std::erase_if(names, [&](const std::string& label) {
      return !internal::IsObserved(options.observation, label);
    });
    return std::set(names.begin(), names.end());
  };
  for (const State state : edited) {
    const StateDescription old = internal::ContentOf(models[IndexOf(state.side)], state.id);
    const StateDescription now = log().Content(state);
    changes[IndexOf(state.side)][state.id] = observed(now.labels) != observed(old.labels)
                                                 ? 1
                                                 : internal::ChangeOf(old.choices, now.choices);
  }
  // A step of a state is far cheaper than one of a pair, so a try in vain costs less than a fresh
  // start.
  const Statistics& work = context.statistics();
  const std::size_t pool = (1U << 14U) + 16 * work.pairs_visited / (1 + work.restarts);
  Rational sum;
  for (const std::size_t side : internal::Ids(models.size())) {
    if (changes[side].empty()) continue;
    const auto [starts, most_of_pair] = StartsOn(side, pairs);
    const internal::ModelData& old = internal::DataOf(models[side]);
    std::optional<internal::kantorovich::Parting>& parting = partings[side];
    if (!parting)
      parting.emplace(old.graph, internal::kantorovich::DoublesOf(old.values), options.gamma,
                      context);
    const double shift = parting->ChanceOf(changes[side], starts, {.pool = pool}, context);
    sum = sum + Rational::FromDouble(shift, NumberRule::kLiteral) * most_of_pair;
  }
  return sum * top * Rational(1001, 1000);
}

bool KantorovichSolver::Impl::BoundByOldWork(std::span<const std::optional<StatePair>> pairs,
                                             std::span<Bounds> bounds) {
  if (edited.empty() || !product) return false;
  const Rational shift = ShiftOf(pairs);
  const internal::kantorovich::Decimals decimals(*metric, options);
  const internal::Cost cost = shift == 0 ? 0 : metric->FloorCost(shift) + 1;
  const std::vector<internal::PairId> roots = RootsOf(pairs);
  const auto is_small_for = [&](internal::PairId id) {
    const Rational whole = options.relative ? metric->DistanceOf(product->upper()[id]) : 1;
    return 4 * shift <= options.delta * whole;
  };
  if (!std::ranges::all_of(roots, is_small_for)) return false;
  std::vector<Bounds> old(pairs.size(), {0, top});
  const auto fits = [&] {
    WriteBounds(roots, cost, old);
    return std::ranges::none_of(old, [&](const Bounds& each) { return decimals.AreTooWide(each); });
  };
  if (!fits()) {
    // Half of the gap is left for the edits.
    try {
      internal::kantorovich::Narrow(*metric, *product, TaskOf(pairs, roots, Gap() / 2), context);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kTooLarge) throw;
    }
    if (!fits()) return false;
  }
  std::ranges::copy(old, bounds.begin());
  for (const std::size_t i : internal::Ids(pairs.size())) promised[pairs[i]] = old[i].upper;
  return true;
}

std::vector<Choice> KantorovichSolver::Choices(State state) const {
  return internal::Guarded([&] { return impl_->Editor().Choices(state); });
}

void KantorovichSolver::ReplaceChoice(State state, std::size_t index, const Choice& choice) {
  impl_->guard.WhenIdle([&] {
    impl_->Note(state, &choice);
    impl_->Editor().ReplaceChoice(state, index, choice);
  });
}

void KantorovichSolver::ReplaceChoices(std::span<const ChoiceReplacement> replacements) {
  impl_->guard.WhenIdle([&] {
    for (const ChoiceReplacement& each : replacements) impl_->Note(each.state, &each.choice);
    impl_->Editor().ReplaceChoices(replacements);
  });
}

void KantorovichSolver::AddChoice(State state, const Choice& choice) {
  impl_->guard.WhenIdle([&] {
    impl_->Note(state, &choice);
    impl_->Editor().AddChoice(state, choice);
  });
}

void KantorovichSolver::RemoveChoice(State state, std::size_t index) {
  impl_->guard.WhenIdle([&] {
    impl_->Note(state);
    impl_->Editor().RemoveChoice(state, index);
  });
}

void KantorovichSolver::SetLabel(State state, std::string_view label, bool holds) {
  impl_->guard.WhenIdle([&] {
    impl_->Note(state);
    impl_->Editor().SetLabel(state, label, holds);
  });
}

Model KantorovichSolver::model(Side side) const { return EditedModel(side, {}); }

Model KantorovichSolver::EditedModel(Side side, const Limits& limits) const {
  return internal::Guarded([&] { return impl_->Editor().EditedModel(side, limits); });
}

}  // namespace epsim
