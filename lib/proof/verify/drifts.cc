#include "proof/verify/drifts.h"

#include <algorithm>
#include <set>

#include "proof/verify/require.h"

namespace epsim::internal::checker {

Drifts::Drifts(const CertificateData& data, const Classes& classes, Context& context)
    : data_(data), view_(classes.view()) {
  Require(data.drifts.size() == data.drifting.size(), "there is not one drift for each state");
  if (data.drifts.empty()) return;
  place_.assign(view_.state_count(), UINT32_MAX);
  for (std::uint32_t i = 0; i < data.drifts.size(); ++i) {
    const StateId state = data.drifting[i];
    classes.RequireStanding(state);
    Require(!view_.IsRoot(state) && data.drifts[i] >= 0, "state ", state,
            " cannot have that drift");
    place_[state] = i;
  }
  std::vector<Move> buffer;
  std::set<std::uint32_t> rewards;
  std::set<Rational> exit_rates;
  for (const StateId state : data.drifting) {
    for (const Move& move : classes.MovesOf(state, buffer)) {
      rewards.insert(move.reward);
      if (move.exit_rate != 0) exit_rates.insert(move.exit_rate);
      Amount kept;
      for (const auto& [target, mass] : move.shares) {
        if (AreOfOneSort(state, target)) kept += mass * Amount(1 - DriftOf(target));
      }
      kept += Amount(DriftOf(state) / data.claim.gamma);
      Require(Amount(1) <= kept, "a step raises the drift of state ", state);
      context.Poll(8 * move.shares.size());
    }
  }
  Require(rewards.size() <= 1 && exit_rates.size() <= 1,
          "states with a drift differ in their rewards or exit rates");
}

bool Drifts::AreOfOneSort(StateId u, StateId v) const {
  const auto ours = view_.ActionsOf(u);
  const auto theirs = view_.ActionsOf(v);
  return view_.HaveEqualLabels(u, v) &&
         (std::ranges::equal(ours, theirs) ||
          std::set(ours.begin(), ours.end()) == std::set(theirs.begin(), theirs.end()));
}

Rational Drifts::DriftOf(StateId state) const {
  return place_[state] == UINT32_MAX ? 1 : std::min<Rational>(1, data_.drifts[place_[state]]);
}

Rational Drifts::BoundOn(StateId u, StateId v) const {
  if (place_.empty() || !AreOfOneSort(u, v)) return 1;
  return std::min<Rational>(1, DriftOf(u) + DriftOf(v));
}

}  // namespace epsim::internal::checker
