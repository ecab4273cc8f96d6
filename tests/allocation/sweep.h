// Fails each allocation of a call in turn. The call must allocate nothing outside
// the library, so its arguments are made beforehand.
#ifndef EPSIM_TESTS_ALLOCATION_SWEEP_H_
#define EPSIM_TESTS_ALLOCATION_SWEEP_H_

#include <functional>
#include <optional>
#include <string>

#include "epsim/epsim.h"

namespace epsim::test {

struct Trial {
  std::function<void()> prepare = [] {};  // Makes the objects of the call anew.
  std::function<void()> call = {};
  std::function<std::string()> result = [] { return std::string(); };
  // If given: all about the objects, which a call that fails must leave as it was.
  std::function<std::string()> state = {};
};

// The call must throw an Error of the kind kOutOfMemory, and be right when it is
// made again; or else be right at once.
void Sweep(const Trial& trial);

// For a call that returns a value, which text_of describes.
template <class Call, class TextOf>
void SweepValue(
    Call call, TextOf text_of, const std::function<void()>& prepare = [] {}) {
  std::optional<decltype(call())> value;
  Sweep({.prepare = prepare,
         .call = [&] { value.emplace(call()); },
         .result = [&] { return std::string(text_of(*value)); }});
}

std::string ModelText(const Model& model);

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ALLOCATION_SWEEP_H_
