#include "model/io/table/step_counts.h"

#include <algorithm>

namespace epsim::internal {

void StepCounts::Add(StateId source, ActionId action, StateId target, std::uint64_t count,
                     const Rational* reward) {
  if (count == 0) return;
  const auto [step, is_new] = steps_.try_emplace({source, action, target}, Seen{0, 0});
  if (is_new) {
    step.value().choice = choice_numbers_.Intern({source, action});
    if (step->second.choice == choices_.size()) choices_.push_back({source, action});
    memory_.Resize(2 * steps_.Bytes() + 3 * BytesOf(choices_));
  }
  step.value().count += count;
  Taken& choice = choices_[step->second.choice];
  choice.samples += count;
  if (choice.samples > kMostSamples) RefusePastLimit("the sum of a choice's counts", kMostSamples);
  if (reward != nullptr) choice.reward = choice.reward + (count == 1 ? *reward : *reward * count);
}

void StepCounts::Close(std::uint32_t structure) {
  Draft& draft = reading_.draft();
  std::vector<std::tuple<std::uint32_t, StateId, std::uint64_t>> sorted;
  sorted.reserve(steps_.size());
  for (const auto& [key, seen] : steps_)
    sorted.emplace_back(seen.choice, std::get<2>(key), seen.count);
  std::ranges::sort(sorted);
  auto next = sorted.begin();
  for (std::uint32_t number = 0; const Taken& choice : choices_) {
    for (; next != sorted.end() && std::get<0>(*next) == number; ++next)
      draft.AddEntry(std::get<1>(*next),
                     draft.probabilities().Exact(Rational(std::get<2>(*next)) / choice.samples));
    draft.CloseChoice(choice.source, choice.action);
    draft.SetSamples(number, choice.samples);
    if (structure != kNone)
      draft.SetChoiceReward(number, structure, choice.reward / choice.samples);
    ++number;
  }
}

}  // namespace epsim::internal
