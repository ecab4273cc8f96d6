// The words with which a warning ends if an option would help. A warning is a plain string, so
// OptionsAdvisedBy() knows it by these.
#ifndef EPSIM_BASE_ADVICE_H_
#define EPSIM_BASE_ADVICE_H_

#include <string_view>

namespace epsim::internal {

inline constexpr std::string_view kWriteDoubles = "write doubles";
inline constexpr std::string_view kLoopTheDeadlocks = "loop the deadlocks when reading the model";
inline constexpr std::string_view kReadAsCtmc = "read it as a CTMC";
inline constexpr std::string_view kChooseTheLabels = "choose the labels to observe";
inline constexpr std::string_view kNameTheColumns = "say which columns are meant";
inline constexpr std::string_view kNameTheRewards = "name the rewards to observe";
inline constexpr std::string_view kTolerateRewards = "give the rewards a tolerance";
inline constexpr std::string_view kMatchTheActions =
    "give actions a common name or treat all actions as one";

}  // namespace epsim::internal

#endif  // EPSIM_BASE_ADVICE_H_
