// How each client spells the options that an error or a warning advises.
#ifndef EPSIM_CLIENTS_REPORT_ADVICE_H_
#define EPSIM_CLIENTS_REPORT_ADVICE_H_

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "epsim/error.h"

namespace epsim::clients {

struct Spelling {
  Option option;
  const char* command_line;
  const char* python;
  const char* c;
};

inline constexpr auto kSpellings = std::to_array<Spelling>({
    {Option::kFormat, "--format", "format=", "format"},
    {Option::kStormFormat, "--format storm", "format='storm'", "EPSIM_FORMAT_STORM"},
    {Option::kDetectedFormat, "no --format", "format='auto'", "EPSIM_FORMAT_AUTO"},
    {Option::kSubdistributions, "--subdistributions", "subdistributions=True",
     "EPSIM_SUBDISTRIBUTIONS"},
    {Option::kNormalize, "--normalize", "normalize=True", "EPSIM_NORMALIZE"},
    {Option::kLoopDeadlocks, "--deadlocks loop", "deadlocks='loop'", "EPSIM_DEADLOCKS_LOOP"},
    {Option::kDoubles, "--doubles", "doubles=True", "EPSIM_DOUBLES"},
    {Option::kExactNumbers, "no --doubles", "doubles=False", "no EPSIM_DOUBLES"},
    {Option::kLabels, "--labels, --no-labels", "labels=", "labels, EPSIM_NO_LABELS"},
    {Option::kRewards, "--rewards", "rewards=", "rewards"},
    {Option::kRename, "--rename", "rename=", "rename_from"},
    {Option::kIgnoreActions, "--ignore-actions", "ignore_actions=True", "EPSIM_IGNORE_ACTIONS"},
    {Option::kNotCombined, "no --combined", "combined=False", "no EPSIM_COMBINED"},
    {Option::kDepth, "--depth", "depth=", "depth"},
    {Option::kGamma, "--gamma", "gamma=", "gamma"},
    {Option::kDelta, "--delta", "delta=", "delta"},
    {Option::kProgram, "or name its file, for Storm to build", "or give its file to epsim.read",
     ""},
    {Option::kConstants, "--const, --const-first, --const-second", "constants=", ""},
    {Option::kNotWeak, "no --weak or --hide", "weak=False", "no EPSIM_WEAK"},
    {Option::kColumns, "--columns", "columns=", "columns"},
    {Option::kRewardTolerance, "--reward-tolerance", "reward_tolerance=", ""},
    {Option::kCtmc, "--ctmc", "ctmc=True", "EPSIM_CTMC"},
    {Option::kUniformize, "--uniformize", "uniformize=True", "EPSIM_UNIFORMIZE"},
    {Option::kNotUniformize, "no --uniformize", "uniformize=False", "no EPSIM_UNIFORMIZE"},
});

// "...; normalize the rows" becomes "...; normalize the rows (--normalize)".
inline std::string WithAdvice(const std::string& message, const std::vector<Option>& options,
                              const char* Spelling::*client) {
  std::string advice;
  for (const Spelling& spelling : kSpellings) {
    if (std::find(options.begin(), options.end(), spelling.option) == options.end() ||
        *(spelling.*client) == '\0')
      continue;
    advice.append(advice.empty() ? "" : ", ").append(spelling.*client);
  }
  return advice.empty() ? message : message + " (" + advice + ")";
}

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_ADVICE_H_
