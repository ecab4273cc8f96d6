#include "analysis/weak/choice_exits.h"

namespace epsim::internal {

ChoiceExits::ChoiceExits(const Graph& graph, const Partition& classes, Exits& exits,
                         ActionId hidden, Context& context)
    : graph_(graph),
      classes_(classes),
      exits_(exits),
      hidden_(hidden),
      context_(context),
      inflows_(graph, graph.states(), context,
               [](StateId source, ChoiceId choice, Entry) {
                 return Step{source, choice};
               }),
      exit_of_(graph.choice_count()),
      marks_(graph.choice_count()) {
  for (const StateId state : graph.states()) {
    for (const ChoiceId choice : graph.choices(state)) MarkStale({state, choice});
  }
}

// A state that is alone in its class can wait until the end.
void ChoiceExits::MarkStale(Step step) {
  if (marks_[step.choice].is_stale || classes_.IsAlone(step.source)) return;
  marks_[step.choice].is_stale = true;
  stale_.push_back(step);
}

void ChoiceExits::NoteMoves(std::span<const StateId> moved) {
  for (const StateId state : moved) {
    for (const ChoiceId choice : graph_.choices(state)) MarkStale({state, choice});
    for (const Step step : inflows_[state]) MarkStale(step);
  }
}

bool ChoiceExits::Update(Step step) {
  const StateId own = classes_.block_of(step.source);
  bool stays = graph_.action(step.choice) == hidden_;
  row_.clear();
  for (const auto [target, value] : graph_.entries(step.choice)) {
    row_.push_back({classes_.block_of(target), value});
    stays &= row_.back().target == own;
  }
  context_.Poll(8 * row_.size());
  const Exits::Exit now = stays ? 0 : exits_.Of(graph_.action(step.choice), row_, own);
  const bool has_changed = now != exit(step.choice) || stays != is_inert(step.choice);
  exit_of_[step.choice] = now;
  marks_[step.choice] = {stays, false};
  if (has_changed) changed_.push_back(step.source);
  return has_changed;
}

void ChoiceExits::RefreshAll() {
  for (const Step step : stale_) Refresh(step);
  stale_.clear();
}

}  // namespace epsim::internal
