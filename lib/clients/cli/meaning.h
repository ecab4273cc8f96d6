// Telling a person what an answer means.
#ifndef EPSIM_CLIENTS_CLI_MEANING_H_
#define EPSIM_CLIENTS_CLI_MEANING_H_

#include "job.h"

namespace epsim::clients::cli {

// The path to where the two sides part, and the formula.
void ReportExplanation(Job& job, const Explanation& explanation);

// What `distance` between the two guarantees within --horizon steps, and what not.
void ReportHorizon(Job& job, const Model& left, const Model& right, const Rational& distance);

// The same within --time.
void ReportTime(Job& job, const Model& left, const Model& right, const Rational& distance);

// For an answer that says the models are far apart.
void SayOfHiddenChoices(Job& job, const Statistics& statistics);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_MEANING_H_
