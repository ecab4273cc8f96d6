// The classes of a quotient, as a certificate lists them.
#ifndef EPSIM_PROOF_EVIDENCE_CLASS_ROWS_H_
#define EPSIM_PROOF_EVIDENCE_CLASS_ROWS_H_

#include <vector>

#include "core/partition/quotient.h"
#include "proof/certificate/certificate_data.h"

namespace epsim::internal {

// Lists the classes with several states, and returns the first state of each class.
std::vector<StateId> WriteClasses(const Quotient& quotient, Rows& rows);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_CLASS_ROWS_H_
