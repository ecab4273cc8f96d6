// The differences as one HTML page, which has no script and refers to no other file.
#ifndef EPSIM_CLIENTS_REPORT_DIFF_PAGE_H_
#define EPSIM_CLIENTS_REPORT_DIFF_PAGE_H_

#include <string>

#include "report/differences.h"

namespace epsim::clients {

// `premises` says what was observed, and what the reader should be warned of.
std::string DiffPage(const DiffWriter& writer, const std::string& first_name,
                     const std::string& second_name, const Page& premises);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_DIFF_PAGE_H_
