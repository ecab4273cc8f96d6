// A maximum flow between two choices in exact arithmetic, over the common denominator of just
// those two. It settles near-ties, and supplies the flows and cuts of evidence.
#ifndef EPSIM_CORE_FLOW_EXACT_FLOW_H_
#define EPSIM_CORE_FLOW_EXACT_FLOW_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/flow/network.h"
#include "model/totals.h"

namespace epsim::internal {

class ExactFlow {
 public:
  struct Arc {
    std::uint32_t source;
    std::uint32_t sink;
    Integer mass;  // Over denominator().
  };

  ExactFlow(const MassTable& masses, Pulse& pulse)
      : masses_(masses), narrow_(pulse), wide_(pulse) {}

  // The masses of `to` count `thinning` times. The results hold until the next call.
  void Solve(Entries from, Entries to, const Rational& thinning, AskArcs ask);

  // What the flow leaves over of the one choice, and of the other.
  Rational SourceDeficit() const { return Ratio(supplied_ - flow_, denominator_); }
  Rational SinkDeficit() const { return Ratio(demanded_ - flow_, denominator_); }
  // Whether a source is in the smallest set E at which its choice's deficit is attained.
  bool InCut(std::uint32_t source) const {
    return flow_ < supplied_ && (is_narrow_ ? narrow_.InCut(source) : wide_.InCut(source));
  }
  std::vector<Arc> Arcs() const;
  const Integer& denominator() const { return denominator_; }

 private:
  template <class Number, class Capacity>
  void SolveIn(Network<Number>& network, Entries from, Entries to, AskArcs ask, Capacity supply_of,
               Capacity demand_of);

  const MassTable& masses_;
  Network<Mass> narrow_;
  Network<Integer> wide_;
  bool is_narrow_ = true;
  Integer denominator_;
  Integer supplied_;
  Integer demanded_;
  Integer flow_;
};

// The least multiple of `so_far` that the denominators of `entries` divide.
Integer CommonDenominatorOf(Entries entries, const MassTable& masses, Integer so_far = 1);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_EXACT_FLOW_H_
