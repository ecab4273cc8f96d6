#include "analysis/kantorovich/decimals.h"
#include "core/problem/observed_delays.h"
#include "model/delays.h"
#include "proof/evidence/couplings.h"
#include "solver/kantorovich_impl.h"

namespace epsim {

Rational KantorovichSolver::Impl::BoundToCertify(const std::optional<StatePair>& states) {
  const auto best = [&] {
    internal::Cost cost = 0;
    for (const internal::PairId id : RootsOf(states)) cost = std::max(cost, product->upper()[id]);
    return internal::kantorovich::Decimals(*metric, options).Above(cost);
  };
  // A failed allocation may have dropped the pairs that an earlier answer rested on.
  const auto earlier = interrupted.find(states);
  if (earlier != interrupted.end() && best() <= earlier->second) return best();
  try {
    const auto promise = promised.find(states);
    const bool was_cut_short = earlier != interrupted.end() && promise != promised.end() &&
                               earlier->second == promise->second;
    Bounds bounds = {0, top};
    while (!was_cut_short && !Narrow({&states, 1}, {&bounds, 1})) Prepare(/*lumps=*/true);
    for (internal::Cost gap = Gap();
         promise != promised.end() && gap > 0 && best() > promise->second; gap /= 4) {
      Prepare(/*lumps=*/true);
      const std::vector<internal::PairId> roots = RootsOf(states);
      internal::kantorovich::Task task = TaskOf({&states, 1}, roots, gap);
      task.enough = metric->FloorCost(promise->second);
      internal::kantorovich::Narrow(*metric, *product, task, context);
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kTooLarge) throw;
  }
  return best();
}

Certificate KantorovichSolver::Certify(const std::optional<StatePair>& states,
                                       const Limits& limits) {
  return internal::Guarded([&] {
    impl_->RequireStates(states);
    impl_->RequireWholeModels();
    impl_->guard.WhenIdle([&] { impl_->TakeEdits(); });
    const KantorovichOptions& options = impl_->options;
    if (impl_->is_weak()) {
      return impl_->RunWeak(
          limits, internal::WeakScope::Of(states, options.relation),
          [&](const internal::ReducedPair& reduced, KantorovichSolver& inner, const Limits& rest) {
            return reduced.Restored(inner.Certify(reduced.EntriesOf(states), rest));
          });
    }
    internal::CertificateData data;
    internal::Context unlimited;
    const std::vector<Model> models =
        internal::WithObservedDelays(impl_->models, options.observation, unlimited);
    data.version =
        internal::AnyHasDelays(models) ? internal::kDelayVersion : internal::kKantorovichVersion;
    data.claim = {.kind = Claim::Kind::kKantorovichAtMost,
                  .value = impl_->top,
                  .relation = options.relation,
                  .states = states,
                  .observation = options.observation,
                  .gamma = options.gamma};
    for (const Model& model : models) data.fingerprints.push_back(internal::Fingerprint(model));
    // A call that was interrupted before its first pair left top, which needs no more work.
    const auto earlier = impl_->interrupted.find(states);
    if (!impl_->product && earlier != impl_->interrupted.end() && earlier->second == impl_->top)
      return internal::CertificateAccess::Wrap(std::move(data));
    impl_->Run(limits, [&] {
      data.claim.value = impl_->BoundToCertify(states);
      if (data.claim.value == impl_->top) return;  // That needs no proof.
      const std::vector<std::string>& rewards = options.observation.rewards;
      WriteCouplings(*impl_->metric, *impl_->product, rewards.empty() ? nullptr : rewards.data(),
                     impl_->RootsOf(states), data, impl_->context);
    });
    return internal::CertificateAccess::Wrap(std::move(data));
  });
}

}  // namespace epsim
