#include "core/problem/observed_delays.h"

#include <algorithm>

#include "core/problem/observer.h"
#include "model/delays.h"

namespace epsim::internal {

bool LosesItsDelay(const Observation& observation, const StateDescription& content) {
  return !content.choices.empty() && IsDelay(content.choices.back()) &&
         std::ranges::any_of(content.choices, [&](const Choice& choice) {
           return !IsDelay(choice) && RenamedAction(observation, choice.action).empty();
         });
}

std::vector<Model> WithObservedDelays(std::span<const Model> models, const Observation& observation,
                                      Context& context) {
  if (observation.uniformize) return Uniformized(models, context);
  const auto loses_its_name = [&](const std::string& action) {
    return !action.empty() && RenamedAction(observation, action).empty();
  };
  std::vector<Model> observed(models.begin(), models.end());
  for (Model& model : observed) {
    if (!model.HasDelays() || std::ranges::none_of(DataOf(model).actions, loses_its_name)) continue;
    const auto content_of = [&](StateId state) {
      StateDescription content = ContentOf(model, state);
      if (LosesItsDelay(observation, content)) content.choices.pop_back();
      return content;
    };
    model = Rewritten(model, {model.state_count(), content_of}, context);
    if (model.HasDelays()) continue;
    ModelData data = DataOf(model);
    data.has_lost_delays = true;
    model = ModelAccess::Wrap(std::move(data));
  }
  return observed;
}

}  // namespace epsim::internal
