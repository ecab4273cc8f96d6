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
                        Capacity capacity) {
  network.Reset(from, to, capacity);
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

void ExactFlow::Solve(Entries from, Entries to, AskArcs ask) {
  if (AreWhole(from, masses_) && AreWhole(to, masses_)) {
    denominator_ = masses_.one();
    return SolveIn(narrow_, from, to, ask, [&](Entry entry) { return masses_[entry.value]; });
  }
  denominator_ = CommonDenominatorOf(to, masses_, CommonDenominatorOf(from, masses_));
  const auto scaled = [&](Entry entry) {
    const Rational& value = masses_.exact(entry.value);
    return denominator_ / Denominator(value) * Numerator(value);
  };
  if (denominator_.BitLength() > 62) return SolveIn(wide_, from, to, ask, scaled);
  SolveIn(narrow_, from, to, ask, [&](Entry e) { return static_cast<Mass>(scaled(e).small()); });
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
