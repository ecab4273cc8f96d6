// The classes of a quotient, as a certificate lists them.
#ifndef EPSIM_EVIDENCE_CLASS_ROWS_H_
#define EPSIM_EVIDENCE_CLASS_ROWS_H_

#include <vector>

#include "certificate/certificate_data.h"
#include "partition/quotient.h"

namespace epsim::internal {

// Lists the classes with several states, and returns the first state of each class.
std::vector<StateId> WriteClasses(const Quotient& quotient, Rows& rows);

}  // namespace epsim::internal

#endif  // EPSIM_EVIDENCE_CLASS_ROWS_H_
