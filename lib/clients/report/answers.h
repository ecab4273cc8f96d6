// Models and answers in words. Each adds to a page, and takes a bounded number of lines.
#ifndef EPSIM_CLIENTS_REPORT_ANSWERS_H_
#define EPSIM_CLIENTS_REPORT_ANSWERS_H_

#include <span>
#include <string>

#include "report/models.h"
#include "report/page.h"
#include "report/places.h"

namespace epsim::clients {

// path.cc
void SayPath(Page& page, const PlaceNamer& namer, const Explanation& explanation);
bool FitsScreen(const Formula& formula);
// `root_hint` tells how to evaluate it at a root. If there is an `elsewhere`, that is said in place
// of the formula.
void SayFormula(Page& page, const Explanation& explanation, const std::string& root_hint,
                const std::string& elsewhere);

// contents.cc
std::string SizeOf(const Model& model);
void SayOverview(Page& page, const Model& model);
void SayFirstStates(Page& page, const Model& model);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_ANSWERS_H_
