// Checks of what callers pass in. Each throws Error if it objects.
#ifndef EPSIM_BASE_REQUIRE_H_
#define EPSIM_BASE_REQUIRE_H_

#include <string>
#include <string_view>

#include "base/text.h"
#include "epsim/error.h"
#include "epsim/rational.h"

namespace epsim::internal {

inline void RequireArgument(bool condition, std::string_view cause) {
  if (!condition) throw Error(ErrorKind::kInvalidArgument, std::string(cause));
}

inline void RequireArgument(bool condition, std::string_view cause, Option helpful) {
  if (!condition) throw Error(ErrorKind::kInvalidArgument, std::string(cause), {}, {helpful});
}

inline void RequireProbability(const Rational& value, std::string_view name) {
  if (value >= 0 && value <= 1) return;
  throw Error(ErrorKind::kInvalidArgument,
              Cat(name, " must be from 0 to 1, but is ", Mention(value.ToString())));
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_REQUIRE_H_
