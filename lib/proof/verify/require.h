// How the checker turns a proof down.
#ifndef EPSIM_PROOF_VERIFY_REQUIRE_H_
#define EPSIM_PROOF_VERIFY_REQUIRE_H_

#include <exception>
#include <string>
#include <utility>

#include "base/text.h"

namespace epsim::internal::checker {

struct InvalidProof : std::exception {
  explicit InvalidProof(std::string why) : reason(std::move(why)) {}
  std::string reason;
};

template <class... Pieces>
void Require(bool condition, const Pieces&... reason) {
  if (!condition) throw InvalidProof(Cat(reason...));
}

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_REQUIRE_H_
