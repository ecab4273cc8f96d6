// "Drifts" in docs/certificates.md: values of states, whose sums bound the pairs that are not
// listed.
#ifndef EPSIM_PROOF_VERIFY_DRIFTS_H_
#define EPSIM_PROOF_VERIFY_DRIFTS_H_

#include <vector>

#include "proof/certificate/certificate_data.h"
#include "proof/verify/classes.h"

namespace epsim::internal::checker {

class Drifts {
 public:
  // Throws InvalidProof if a step raises one.
  Drifts(const CertificateData& data, const Classes& classes, Context& context);

  Rational BoundOn(StateId u, StateId v) const;

 private:
  bool AreOfOneSort(StateId u, StateId v) const;
  Rational DriftOf(StateId state) const;

  const CertificateData& data_;
  const View& view_;
  std::vector<std::uint32_t> place_;  // By state, if any has a drift.
};

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_DRIFTS_H_
