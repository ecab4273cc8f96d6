// The library's options, from the dictionaries that the package makes. An absent key is a default.
#ifndef EPSIM_CLIENTS_PYTHON_ARGUMENTS_H_
#define EPSIM_CLIENTS_PYTHON_ARGUMENTS_H_

#include <atomic>
#include <exception>
#include <functional>
#include <optional>
#include <type_traits>

#include "casters.h"

namespace epsim::clients::python {

template <class Value>
void Take(const nb::dict& from, const char* key, Value& into) {
  if (!from.contains(key) || from[key].is_none()) return;
  if constexpr (std::is_enum_v<Value>) {
    into = static_cast<Value>(nb::cast<int>(from[key]));
  } else if (!nb::try_cast(from[key], into)) {
    throw Error(ErrorKind::kInvalidArgument,
                std::string(key) + " cannot be " + Printable(nb::repr(from[key]).c_str()));
  }
}

Observation ObservationOf(const nb::dict& options);
Tuning TuningOf(const nb::dict& options);
Discount DiscountOf(const nb::dict& options);
Question QuestionOf(const nb::dict& options);
KantorovichOptions KantorovichOptionsOf(const nb::dict& given);
Method MethodOf(const nb::dict& options);
Distribution DistributionOf(nb::handle pairs);  // Of a target and a probability.
Choice ChoiceOf(nb::handle parts);  // An action, such pairs, rewards, samples and an exit rate.

// The limits of one call, which runs without the interpreter's lock. Ctrl-C, or what the progress
// callback raises, stops it as a limit would, so that a solver keeps its work, and is then raised.
class Call {
 public:
  explicit Call(const nb::dict& options);

  // Calls body(arguments..., limits).
  template <class Body, class... Arguments>
  auto Run(Body body, Arguments&&... arguments) {
    std::optional<std::invoke_result_t<Body, Arguments&..., Limits&>> result;
    try {
      const Unlocked unlocked;
      limits_.progress = [&](const Progress& progress) {
        if (!has_raised_) Report(progress);
      };
      result.emplace(std::invoke(body, arguments..., limits_));
    } catch (const Error&) {
      if (!raised_) throw;
    }
    if (raised_) std::rethrow_exception(raised_);
    return *std::move(result);  // NOLINT(bugprone-unchecked-optional-access)
  }

 private:
  void Report(const Progress& progress);

  Limits limits_;
  nb::object progress_;
  std::exception_ptr raised_;
  std::atomic<bool> has_raised_ = false;
};

}  // namespace epsim::clients::python

#endif  // EPSIM_CLIENTS_PYTHON_ARGUMENTS_H_
