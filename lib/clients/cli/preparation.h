// What is done to models between reading and comparing them: completion, and a reward tolerance.
#ifndef EPSIM_CLIENTS_CLI_PREPARATION_H_
#define EPSIM_CLIENTS_CLI_PREPARATION_H_

#include <optional>
#include <vector>

#include "report.h"
#include "settings.h"

namespace epsim::clients::cli {

struct Preparation {
  std::optional<std::size_t> untried;
  std::optional<Rational> reward_spread;
  std::vector<std::string> warnings;
};

// Changes the models as `reading` asks, and completes tables in any case.
Preparation Prepare(std::vector<Model>& models, const Certificate::Reading& reading,
                    const Observation& observation, const Limits& limits);

// Its lines, for people.
std::vector<std::string> SentencesOn(const Preparation& preparation);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_PREPARATION_H_
