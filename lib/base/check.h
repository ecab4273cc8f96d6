// Assertions, for our own mistakes. They run in checking builds only.
#ifndef EPSIM_BASE_CHECK_H_
#define EPSIM_BASE_CHECK_H_

#include <stdexcept>
#include <string>

namespace epsim::internal {

#ifdef EPSIM_CHECKS
inline constexpr bool kChecking = true;
#else
inline constexpr bool kChecking = false;
#endif

// `holds` is called only in a checking build, so it may be costly.
template <class Condition>
void CheckInvariant(const char* what, const Condition& holds) {
  if constexpr (kChecking) {
    if (!holds()) throw std::logic_error(std::string("epsim: broken invariant: ") + what);
  }
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_CHECK_H_
