// Properties, in a part of the language of PRISM and Storm. Options take them as text:
//
//   Pmax=? [F "fail"]     Pmin=? [!"fail" U<=100 "ok"]     P=? [F "fail" | "lost"]
//   R{"time"}min=? [F "done"]     R{"gain"}max=? [Cdiscount=0.9]
//
// docs/properties.md says what they mean.
#ifndef EPSIM_PROPERTY_H_
#define EPSIM_PROPERTY_H_

#include <optional>

#include "epsim/rational.h"

namespace epsim {

// lower <= the value of a property <= upper. An absent end is infinite.
struct ValueBounds {
  std::optional<Rational> lower = {};
  std::optional<Rational> upper = {};
};

}  // namespace epsim

#endif  // EPSIM_PROPERTY_H_
