#include "core/partition/hull_envelope.h"

#include <algorithm>

namespace epsim::internal {

HullEnvelope::HullEnvelope(const Problem& problem, Tolerance tolerance)
    : graph_(problem.graph),
      masses_(problem.masses),
      context_(problem.context),
      memory_(context_, (std::size_t{graph_.choice_count()} + graph_.state_count()) * sizeof(Mass)),
      tolerance_(std::move(tolerance)),
      states_(graph_, context_),
      inflows_(graph_, graph_.states(), context_, Inflow::Of),
      mass_(LargeVector<Mass>(graph_.choice_count())),
      signatures_(LargeVector<std::uint64_t>(graph_.state_count())) {
  ++context_.statistics().envelopes;
  for (const ChoiceId choice : Ids(masses_.all_whole() ? 0 : graph_.choice_count()))
    error_ = std::max<Mass>(error_, std::ssize(graph_.entries(choice)));
  states_.TouchAll();
  states_.Split([&](StateId state) {
    std::uint64_t actions = 0;
    for (ActionId last = kNone; const ChoiceId choice : graph_.choices(state)) {
      if (std::exchange(last, graph_.action(choice)) != graph_.action(choice))
        actions = Mix(actions + last + 1);
    }
    return actions;
  });
}

void HullEnvelope::RunPasses(int passes, std::optional<Pair> goal) {
  context_.Enter("envelope");
  while (!goal || states_.block_of(goal->s) == states_.block_of(goal->t)) {
    if (tried_ == states_.block_count()) {
      if (passes_ >= passes || blocks_before_pass_ == tried_) return;
      blocks_before_pass_ = std::exchange(tried_, 0);
      ++passes_;
    }
    CutBy(tried_++);
    context_.Poll(1 + 4 * sources_.size());
  }
}

void HullEnvelope::Weigh(BlockId splitter) {
  sources_.clear();
  figures_.clear();
  for (const StateId state : states_.Members(splitter)) {
    for (const auto [source, choice, value] : inflows_[state]) {
      if (states_.size(states_.block_of(source)) == 1) continue;
      mass_[choice] += masses_[value];
      if (std::exchange(signatures_[source], 1) == 0) sources_.push_back(source);
    }
  }
  for (const StateId source : sources_) {
    signatures_[source] = 0;
    AddFigures(source);
  }
}

// Figures of 0 are left out. The least speaks of the mass outside the splitter, so it takes full
// rows.
void HullEnvelope::AddFigures(StateId state) {
  ForEachAction(graph_, {state, state}, [&](IdRange choices, IdRange) {
    const std::span<Mass> masses = std::span(mass_).subspan(choices.front(), choices.size());
    const auto [least, most] = std::ranges::minmax(masses);
    const std::uint64_t kind = 2 * std::uint64_t{graph_.action(choices.front())};
    if (most > 0) figures_.push_back({states_.block_of(state), kind, most, state});
    if (least > 0 && masses_.all_rows_full())
      figures_.push_back({states_.block_of(state), kind + 1, least, state});
    std::ranges::fill(masses, 0);
    return true;
  });
}

void HullEnvelope::CutBy(BlockId splitter) {
  Weigh(splitter);
  std::ranges::sort(figures_);
  for (auto first = figures_.begin(), last = first; first != figures_.end(); first = last) {
    while (last != figures_.end() && last->block == first->block && last->kind == first->kind)
      ++last;
    const bool has_zeros = last - first < states_.size(first->block);
    std::uint64_t part = 0;
    for (Mass before = has_zeros ? 0 : first->mass; const Figure& figure : std::span(first, last)) {
      part += tolerance_.SurelyRejects({figure.mass - before, error_}) ? 1U : 0U;
      before = figure.mass;
      if (part == 0) continue;
      signatures_[figure.state] += Mix(Mix(figure.kind + 1) + part);
      states_.Touch(figure.state);
    }
  }
  if (!states_.touched().empty()) states_.Split([&](StateId state) { return signatures_[state]; });
  for (const StateId source : sources_) signatures_[source] = 0;
}

}  // namespace epsim::internal
