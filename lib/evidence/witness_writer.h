// The upper bound of a certificate: its pairs, and their flows.
#ifndef EPSIM_EVIDENCE_WITNESS_WRITER_H_
#define EPSIM_EVIDENCE_WITNESS_WRITER_H_

#include <span>

#include "certificate/certificate_data.h"
#include "incremental/workspace.h"

namespace epsim::internal {

// Writes as much of a witness as the goals need. They must be related at `tolerance`.
void WriteWitness(Workspace& workspace, TestKind kind, std::span<const Pair> goals,
                  const Tolerance& tolerance, std::span<const StateId> first_of_class,
                  CertificateData& data);

}  // namespace epsim::internal

#endif  // EPSIM_EVIDENCE_WITNESS_WRITER_H_
