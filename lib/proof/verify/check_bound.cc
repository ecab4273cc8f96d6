// The Kantorovich distance is the least function that one step does not raise. So any values that
// one step does not raise lie above it. All values here are shares of the greatest distance.
#include <algorithm>

#include "proof/verify/drifts.h"
#include "proof/verify/flows.h"

namespace epsim::internal::checker {
namespace {

Rational GreatestDistance(const View& view, const Rational& gamma) {
  const auto [least, greatest] = std::ranges::minmax(view.rewards());
  return least == greatest ? 1 : std::max<Rational>(1, (greatest - least) / (1 - gamma));
}

class BoundChecker {
 public:
  BoundChecker(const CertificateData& data, const Subject& subject, Context& context)
      : data_(data),
        subject_(subject),
        view_(subject.classes.view()),
        flows_(data, data.masses, subject, context),
        gamma_(data.claim.gamma),
        top_(GreatestDistance(view_, data.claim.gamma)),
        drifts_(data, subject.classes, context) {
    Require(data.values.size() == data.pairs.size(), "there is not one value for each pair");
    for (const Rational& value : data.values) {
      Require(value >= 0 && value <= 1, "the value of a pair is not from 0 to 1");
      context.Poll();
    }
  }

  void Check() {
    for (const auto& [s, t] : subject_.goals) {
      Require(top_ * ValueOf(s, t) <= data_.claim.value, "the value of states ", s, " and ", t,
              " is above the claimed bound");
    }
    const auto none = [](const Move&) { return false; };
    flows_.ForEachPair([&](std::size_t row, const Flows::Flow& flow) { CheckFlow(row, flow); },
                       [&] {
                         flows_.first().RequireAnswersFrom(flows_.second().state, none);
                         if (subject_.symmetric)
                           flows_.second().RequireAnswersFrom(flows_.first().state, none);
                       });
  }

 private:
  Rational ValueOf(StateId u, StateId v) const {
    if (u == v) return 0;
    const std::optional<std::size_t> row = flows_.RowOf(u, v);
    return row ? data_.values[*row] : drifts_.BoundOn(u, v);
  }

  Rational RewardGap(const Move& from, const Move& to) const {
    if (from.reward == to.reward) return 0;
    const Rational gap = view_.rewards()[from.reward] - view_.rewards()[to.reward];
    return std::max<Rational>(gap, subject_.symmetric ? -gap : 0) / top_;
  }

  // A move costs its whole mass, less what the arcs save against dropping theirs.
  void CheckFlow(std::size_t row, const Flows::Flow& flow) {
    Party& first = flows_.first();
    Party& second = flows_.second();
    Amount saved;
    flows_.Follow(flow, [&](StateId u, StateId v, const Amount& mass) {
      saved += mass * Amount(1 - ValueOf(u, v));
    });
    const Amount gamma = view_.IsRoot(first.state) ? Amount(1) : gamma_;
    Amount allowed = gamma * saved;
    allowed += Amount(data_.values[row] - RewardGap(first.moves[flow.i], second.moves[flow.j]));
    flows_.NoteAnswers(flow, [&](const Move& move) { return gamma * move.TotalMass() <= allowed; });
  }

  const CertificateData& data_;
  const Subject& subject_;
  const View& view_;
  Flows flows_;
  Amount gamma_;
  Rational top_;
  Drifts drifts_;
};

}  // namespace

void CheckBound(const CertificateData& data, const Subject& subject, Context& context) {
  const Claim& claim = data.claim;
  Require(!subject.apriori, "the Kantorovich distance has no a-priori form");
  Require(claim.gamma > 0 && claim.gamma <= 1, "gamma is not above 0 and at most 1");
  Require(claim.observation.rewards.size() <= 1, "the claim has several reward structures");
  Require(claim.observation.rewards.empty() || claim.gamma < 1, "rewards need a gamma below 1");
  BoundChecker(data, subject, context).Check();
}

}  // namespace epsim::internal::checker
