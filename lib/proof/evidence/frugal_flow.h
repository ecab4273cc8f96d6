// A flow that is just enough for a test, and takes few pairs beyond those of a witness so far.
#ifndef EPSIM_PROOF_EVIDENCE_FRUGAL_FLOW_H_
#define EPSIM_PROOF_EVIDENCE_FRUGAL_FLOW_H_

#include <cstdint>
#include <vector>

#include "core/flow/network.h"
#include "core/step/challenge.h"

namespace epsim::internal {

class FrugalFlow {
 public:
  FrugalFlow(const MassTable& masses, Pulse& pulse)
      : masses_(masses), pulse_(pulse), network_(pulse) {}

  // Routes at least `goal` along `allowed`, which includes `taken`. Returns about how many of its
  // arcs are not `taken`, 0 only if none is; or kNone if there is no such flow.
  std::uint32_t Route(Entries from, Entries to, Thinning thinning, Mass goal, Related taken,
                      Related allowed);

  // The flow of the last call.
  const Network<Mass>& network() const { return network_; }

 private:
  const MassTable& masses_;
  Pulse& pulse_;
  Network<Mass> network_;
  std::vector<std::uint32_t> sources_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_FRUGAL_FLOW_H_
