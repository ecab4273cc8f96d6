#include "core/flow/exact_flow.h"

#include <type_traits>

namespace epsim::internal {

Integer CommonDenominatorOf(Entries entries, const MassTable& masses, Integer so_far) {
  for (const Entry entry : entries) {
    const Integer& denominator = Denominator(masses.exact(entry.value));
    if (so_far % denominator != 0) so_far = Lcm(so_far, denominator);
  }
  return so_far;
}

template <class Number, class Capacity>
void ExactFlow::SolveIn(Network<Number>& network, Entries from, Entries to, AskArcs ask,
                        Capacity supply_of, Capacity demand_of) {
  network.Reset(from, to, supply_of, demand_of);
  Number supplied = 0;
  Number demanded = 0;
  for (const std::uint32_t source : Ids(from.size())) supplied += network.supply(source);
  for (const std::uint32_t sink : Ids(to.size())) demanded += network.demand(sink);
  network.Augment(ask, supplied);
  is_narrow_ = std::is_same_v<Number, Mass>;
  supplied_ = supplied;
  demanded_ = demanded;
  flow_ = network.flow();
}

void ExactFlow::Solve(Entries from, Entries to, const Rational& thinning, AskArcs ask) {
  if (thinning == 1 && AreWhole(from, masses_) && AreWhole(to, masses_)) {
    denominator_ = masses_.one();
    const auto mass_of = [&](Entry entry) { return masses_[entry.value]; };
    return SolveIn(narrow_, from, to, ask, mass_of, mass_of);
  }
  const Integer common = CommonDenominatorOf(to, masses_, CommonDenominatorOf(from, masses_));
  denominator_ = common * Denominator(thinning);
  const Integer thinned = common * Numerator(thinning);
  const auto over = [&](const Integer& one) {
    return [this, &one](Entry entry) {
      const Rational& value = masses_.exact(entry.value);
      return one / Denominator(value) * Numerator(value);
    };
  };
  if (denominator_.BitLength() > 62)
    return SolveIn(wide_, from, to, ask, over(denominator_), over(thinned));
  const auto in_words = [&](const Integer& one) {
    return [scaled = over(one)](Entry entry) { return static_cast<Mass>(scaled(entry).small()); };
  };
  SolveIn(narrow_, from, to, ask, in_words(denominator_), in_words(thinned));
}

auto ExactFlow::Arcs() const -> std::vector<Arc> {
  std::vector<Arc> arcs;
  const auto add = [&](std::uint32_t source, std::uint32_t sink, const auto& mass) {
    arcs.push_back({source, sink, mass});
  };
  if (is_narrow_) narrow_.ForEachFlow(add);
  if (!is_narrow_) wide_.ForEachFlow(add);
  return arcs;
}

}  // namespace epsim::internal
