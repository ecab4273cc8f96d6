#include "analysis/property/stepwise_values.h"

#include <cmath>

#include "analysis/reach/value_table.h"

namespace epsim::internal {

StepwiseValues::StepwiseValues(const Model& model, const Property& property, Context& context)
    : model_(model),
      property_(property),
      context_(context),
      memory_(context),
      game_(DataOf(model), {.roles = RolesIn(DataOf(model), property), .counts_steps = true},
            context),
      steps_(property.steps.value_or(0)),
      // Long runs mostly settle early, and then a long stride would keep every table.
      stride_(static_cast<std::uint64_t>(
          std::clamp(std::sqrt(static_cast<double>(steps_)), 1.0, 256.0))) {
  for (const StateId state : Ids(model.state_count()))
    at_last_.push_back(game_.is_goal(state) ? 1 : 0);
  for (;; ++last_) {
    if (last_ % stride_ == 0) {
      memory_.Resize((kept_.size() + stride_ + 3) * BytesOf(at_last_));
      kept_.push_back(at_last_);
    }
    if (last_ == steps_) break;
    Table next = Step(at_last_);
    if (next == at_last_) break;
    at_last_ = std::move(next);
  }
}

StepwiseValues::Table StepwiseValues::Step(const Table& values) {
  context_.Poll(game_.Size());
  const reach::ValueTable table = {game_, {false, property_.is_greatest}, values};
  Table next(values.size());
  for (const StateId state : Ids(values.size())) {
    next[state] = game_.is_goal(state) ? 1 : table.StepDown(state);
    least_value_ = std::min(least_value_, next[state] > 0 ? next[state] : 1);
  }
  return next;
}

// Each step is low by at most a known share, and by kTiny if it underflows.
StateValues StepwiseValues::Bounds() {
  std::size_t widest = 0;
  double least_probability = 1;
  for (const reach::MoveId move : Ids(game_.move_count())) {
    widest = std::max(widest, game_.edges(move).size());
    for (const reach::Game::Edge edge : game_.edges(move))
      least_probability = std::min(least_probability, edge.probability);
  }
  constexpr double kTiny = reach::ValueTable::kTiny;
  const auto steps = static_cast<double>(steps_);
  const double share = 4 * steps * reach::ValueTable::ErrorOf(widest);
  const double lost = least_value_ * least_probability < 2 * kTiny ? 4 * steps * kTiny : 0;
  StateValues values = {at_last_, Table(at_last_.size(), 1)};
  if (share > 1e-7) {
    Property unbounded = property_;
    unbounded.steps.reset();
    values.upper = ValuesIn(model_, unbounded, context_).upper;
  }
  for (const StateId state : Ids(share < 0.5 ? at_last_.size() : 0))
    values.upper[state] = std::min(values.upper[state], at_last_[state] * (1 + share) + lost);
  return values;
}

std::span<const double> StepwiseValues::At(std::uint64_t steps) {
  if (steps >= last_) return at_last_;
  if (run_.empty() || steps - steps % stride_ != run_start_) {
    run_start_ = steps - steps % stride_;
    run_.assign(1, kept_[steps / stride_]);
  }
  while (run_.size() <= steps - run_start_) run_.push_back(Step(run_.back()));
  return run_[steps - run_start_];
}

}  // namespace epsim::internal
