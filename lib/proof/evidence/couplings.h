// The proof of an upper bound on the Kantorovich distance.
#ifndef EPSIM_PROOF_EVIDENCE_COUPLINGS_H_
#define EPSIM_PROOF_EVIDENCE_COUPLINGS_H_

#include <span>
#include <string>

#include "analysis/kantorovich/product.h"
#include "proof/certificate/certificate_data.h"

namespace epsim::internal::kantorovich {

// Fills in the classes, pairs, values and flows that prove the upper bounds of `roots`. Only the
// pairs that the flows lead to are listed. `structure` names the rewards, or is null.
void WriteCouplings(const Metric& metric, const Product& product, const std::string* structure,
                    std::span<const PairId> roots, CertificateData& data, Context& context);

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_PROOF_EVIDENCE_COUPLINGS_H_
