#include "epsim/error.h"

#include <string>
#include <utility>

#include "base/advice.h"
#include "base/text.h"

namespace epsim {
namespace {

std::string Describe(const std::string& cause, const Location& location) {
  using internal::Cat;
  std::string place = Printable(location.file);
  if (location.line != 0) place += Cat(place.empty() ? "line " : ":", location.line);
  if (location.column != 0) place += Cat(":", location.column);
  return place.empty() ? cause : Cat(place, ": ", cause);
}

}  // namespace

Error::Error(ErrorKind kind, std::string cause, Location location)
    : Error(kind, std::move(cause), std::move(location), {}) {}

Error::Error(ErrorKind kind, std::string cause, Location location, std::vector<Option> options)
    : std::runtime_error(Describe(cause, location)),
      kind_(kind),
      cause_(std::move(cause)),
      location_(std::move(location)),
      options_(std::move(options)) {}

std::vector<Option> OptionsAdvisedBy(std::string_view warning) {
  if (warning.ends_with(internal::kWriteDoubles)) return {Option::kDoubles};
  if (warning.ends_with(internal::kLoopTheDeadlocks)) return {Option::kLoopDeadlocks};
  if (warning.ends_with(internal::kReadAsCtmc)) return {Option::kCtmc};
  if (warning.ends_with(internal::kChooseTheLabels)) return {Option::kLabels};
  if (warning.ends_with(internal::kNameTheColumns)) return {Option::kColumns};
  if (warning.ends_with(internal::kNameTheRewards)) return {Option::kRewards};
  if (warning.ends_with(internal::kTolerateRewards)) return {Option::kRewardTolerance};
  if (warning.ends_with(internal::kMatchTheActions))
    return {Option::kRename, Option::kIgnoreActions};
  return {};
}

}  // namespace epsim
