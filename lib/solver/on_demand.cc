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
    return WholeOf(internal::EditLog({this, 1}), context);
  });
}

}  // namespace epsim
