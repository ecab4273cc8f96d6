#include "model/io/table/step_counts.h"

namespace epsim::internal {

std::uint32_t StepCounts::ChoiceOf(StateId source, ActionId action) {
  const std::uint32_t number = choice_numbers_.Intern({source, action});
  if (number == choices_.size()) choices_.push_back({source, action});
  memory_.Resize(2 * steps_.Bytes() + 3 * BytesOf(choices_));
  return number;
}

void StepCounts::Add(StateId source, ActionId action, StateId target, std::uint64_t count,
                     const Rational& reward) {
  if (count == 0) return;
  steps_[{source, action, target}] += count;
  Taken& choice = choices_[ChoiceOf(source, action)];
  choice.added += count;
  if (choice.added > kMostSamples) RefusePastLimit("the sum of a choice's counts", kMostSamples);
  if (reward != 0) choice.reward = choice.reward + (count == 1 ? reward : reward * count);
}

void StepCounts::Flush() {
  for (const Step& step : batch_) {
    if (steps_[step]++ == 0) ChoiceOf(std::get<0>(step), std::get<1>(step));
  }
  batch_.clear();
}

void StepCounts::Close(std::uint32_t structure) {
  Flush();
  std::vector<std::vector<std::pair<StateId, std::uint64_t>>> rows(choices_.size());
  for (const auto& [step, count] : steps_) {
    const auto [source, action, target] = step;
    rows[ChoiceOf(source, action)].emplace_back(target, count);
  }
  Draft& draft = reading_.draft();
  for (const ChoiceId number : Ids(rows.size())) {
    std::uint64_t samples = 0;
    for (const auto& [target, count] : rows[number]) samples += count;
    for (const auto& [target, count] : rows[number])
      draft.AddEntry(target, draft.probabilities().Exact(Rational(count) / samples));
    draft.CloseChoice(choices_[number].source, choices_[number].action);
    draft.SetSamples(number, samples);
    if (structure != kNone)
      draft.SetChoiceReward(number, structure, choices_[number].reward / samples);
  }
}

}  // namespace epsim::internal
