// The least epsilon at which a pair passes over the pairs that are at most epsilon apart.
//
// For two choices this is one parametric flow: as epsilon rises, arcs enter in the order of their
// distance, and the flow only grows. Where it falls short, its minimum cut and each sink's least
// arc out of that cut say how far epsilon must rise at least, as in a bottleneck Hungarian method.
#ifndef EPSIM_CORE_STEP_PARAMETRIC_FLOW_H_
#define EPSIM_CORE_STEP_PARAMETRIC_FLOW_H_

#include <vector>

#include "core/flow/flow_solver.h"
#include "core/step/challenge.h"

namespace epsim::internal {

class ParametricFlow {
 public:
  // Of a state on the first side and one on the second, rounded down.
  using Distance = absl::FunctionRef<Mass(StateId, StateId)>;

  // It counts and polls through `flows`, and leaves its flows in `cache`.
  ParametricFlow(const Problem& problem, TestKind kind, FlowSolver& flows, FlowCache& cache)
      : problem_(problem), kind_(kind), flows_(flows), cache_(cache), network_(flows.pulse()) {}

  // At least `floor`, and no epsilon from `floor` up to below it lets the pair pass. It is the
  // least that does, unless masses are rounded, choices are narrow, or the rule has more than flows
  // to it.
  Rational LowerBound(Pair pair, Distance distance, const Rational& floor);

 private:
  // A sink outside the cut, and the distance at which it gets an arc from there.
  struct Entering {
    Mass distance;
    std::uint32_t sink;
  };

  // The least epsilon from `epsilon` on at which the flow leaves at most that much of `mass`.
  Mass Breakpoint(ChoiceId c, ChoiceId d, Mass mass, Distance distance, Mass epsilon);
  // The same for what the network's cut lets through.
  Mass OpenCut(Entries from, Entries to, Mass mass, Distance distance, Mass epsilon);

  Problem problem_;
  TestKind kind_;
  FlowSolver& flows_;
  FlowCache& cache_;
  Network<Mass> network_;
  std::vector<Entering> entering_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_PARAMETRIC_FLOW_H_
