#include "epsim/on_demand.h"

#include "solver/cut_sequence.h"

namespace epsim {

OnDemand::OnDemand(StateId initial, Explore explore, const OnDemandOptions& options)
    : OnDemand(internal::Guarded([&] {
                 return std::vector<Distribution>{{{initial, 1}}};
               }),
               std::move(explore), options) {}

OnDemand::OnDemand(const std::vector<Distribution>& initial, Explore explore,
                   const OnDemandOptions& options)
    : exploration_(internal::Guarded([&] {
        return std::make_shared<internal::Exploration>(initial, std::move(explore), options);
      })) {}

// NOLINTNEXTLINE(modernize-pass-by-value): as everywhere in the interface.
OnDemand::OnDemand(const Model& model) : model_(model) {}

std::size_t OnDemand::explored_count() const {
  return exploration_ ? exploration_->explored_count() : model_.state_count();
}

Model OnDemand::Whole(const Limits& limits) const {
  if (!exploration_) return model_;
  return internal::Guarded([&] {
    internal::Context context(limits);
    const internal::EditLog log({this, 1});
    internal::CutSequence cuts(log, {.depth = internal::kAnyDepth}, context);
    cuts.Start();
    internal::ModelData whole = internal::DataOf(cuts.cut().models()[0]);
    whole.frontier.reset();
    internal::Interner<std::string> names;
    for (std::string& name : whole.state_names) AddUnusedName(names, std::move(name));
    whole.state_names = std::move(names).Take();
    return internal::ModelAccess::Wrap(std::move(whole));
  });
}

}  // namespace epsim
