// The pairs and flows that prove an upper bound, for certificates and for hosts.
#ifndef EPSIM_PROOF_EVIDENCE_WITNESS_WRITER_H_
#define EPSIM_PROOF_EVIDENCE_WITNESS_WRITER_H_

#include <span>
#include <vector>

#include "proof/certificate/certificate_data.h"
#include "proof/evidence/subject.h"

namespace epsim::internal {

// Laid out as in CertificateData, but with the classes and the ChoiceIds of the quotient. Each pair
// is canonical, and of two classes. Its flows lie together, and so do its mixtures. One of them
// meets each challenge.
struct ClassWitness {
  Rows pairs;
  Rows flows;
  Rows mixtures;
  std::vector<Rational> masses;

  std::size_t Bytes() const { return pairs.Bytes() + flows.Bytes() + mixtures.Bytes(); }
};

// Writes as much of a witness as the goals need. They must be related at `epsilon`.
ClassWitness WriteWitness(const Subject& subject, const Rational& epsilon);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_WITNESS_WRITER_H_
