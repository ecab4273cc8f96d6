// Models on demand.
#include <stdexcept>

#include "context.h"
#include "rows.h"

namespace epsim::c {
namespace {

// The host's data, which is released with the last model or solver that needs it.
struct HostData {
  void* data = nullptr;
  void (*release)(void*) = nullptr;

  ~HostData() {
    if (release != nullptr) release(data);
  }
};

StateDescription DescriptionOf(const epsim_description* given) {
  if (given == nullptr) throw std::runtime_error("the host gave no description");
  const epsim_description known = Sized(given, "description");
  if (known.error != nullptr) throw std::runtime_error(known.error);
  const Rows choices(known.choices, "choices");
  StateDescription description = {
      .labels = TextsOf(known.labels, known.label_count, "labels"),
      .rewards = RewardTable(known.rewards, 1, choices.numbers()).At(0)};
  description.choices.reserve(choices.size());
  for (std::size_t i = 0; i < choices.size(); ++i)
    description.choices.push_back(choices.ChoiceAt(i));
  return description;
}

std::vector<Distribution> InitialOf(const epsim_host& host) {
  std::vector<Distribution> initial;
  for (const StateId state : ArrayOf(host.initial_states, host.initial_count, "initial_states"))
    initial.push_back({{state, 1}});
  for (Distribution& each :
       Rows(host.initial_distributions, "initial_distributions").Distributions())
    initial.push_back(std::move(each));
  return initial;
}

OnDemandOptions OnDemandOptionsOf(const epsim_host& host) {
  const RewardTable ranges(host.reward_ranges, 2, NumberRule::kSimplest);
  Rewards least = ranges.At(0);
  Rewards greatest = ranges.At(1);
  OnDemandOptions options;
  for (const std::string& name : ranges.names())
    options.reward_ranges[name] = {least[name], greatest[name]};
  if (host.name == nullptr) return options;
  options.name = [name_of = host.name, data = host.data](StateId state) -> std::string {
    const char* const name = name_of(data, state);
    if (name == nullptr) throw std::runtime_error("the host gave no name");
    return name;
  };
  return options;
}

}  // namespace
}  // namespace epsim::c

namespace c = epsim::c;

epsim_status epsim_model_on_demand(epsim_context* context, const epsim_host* host,
                                   epsim_model** model) {
  return c::Call(context, [&](c::Context&) {
    c::Required(model, "model");
    const epsim_host known = c::Sized(c::Required(host, "host"), "host");
    const auto kept = std::make_shared<c::HostData>();
    const auto explore = [kept,
                          describe = c::Required(known.explore, "explore")](epsim::StateId state) {
      return c::DescriptionOf(describe(kept->data, state));
    };
    auto made = c::Make<epsim::OnDemand>(c::Kind::kOnDemand, c::InitialOf(known), explore,
                                         c::OnDemandOptionsOf(known));
    // Only now, as a call that fails must not release it.
    kept->data = known.data;
    kept->release = known.release;
    *model = reinterpret_cast<epsim_model*>(made.release());
  });
}

epsim_status epsim_model_whole(epsim_context* context, const epsim_model* model,
                               epsim_model** whole) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(whole, "whole");
    *whole = c::MakeModel(c::AnyModelOf(model, "model").Whole(call.limits())).release();
  });
}
