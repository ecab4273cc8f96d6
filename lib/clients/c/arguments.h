// Checks what a host passes, and turns it into the types of the C++ API. All of these throw Error,
// which calls the argument by its `name` in c.h.
#ifndef EPSIM_CLIENTS_C_ARGUMENTS_H_
#define EPSIM_CLIENTS_C_ARGUMENTS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/solver.h"
#include "objects.h"

namespace epsim::c {

[[noreturn]] void Refuse(const std::string& cause);

template <class T>
T* Required(T* pointer, std::string_view name) {
  if (pointer == nullptr) Refuse(std::string(name) + " is null");
  return pointer;
}

template <class T>
std::span<const T> ArrayOf(const T* first, std::uint64_t count, std::string_view name) {
  if (count == 0) return {};
  if (count > PTRDIFF_MAX / sizeof(T)) Refuse(std::string(name) + " cannot be that long");
  return {Required(first, name), static_cast<std::size_t>(count)};
}

void CopySized(const void* given, void* known, std::size_t known_size, std::string_view name);

// The struct as this release knows it, from a host that was built against any other.
template <class T>
T Sized(const T* given, std::string_view name) {
  T known = {};
  if (given != nullptr) CopySized(given, &known, sizeof(T), name);
  return known;
}

class Flags {
 public:
  Flags(std::uint64_t bits, std::uint64_t allowed, std::string_view name);
  bool Has(std::uint64_t flag) const { return (bits_ & flag) != 0; }
  NumberRule numbers() const {
    return Has(EPSIM_LITERAL) ? NumberRule::kLiteral : NumberRule::kSimplest;
  }

 private:
  std::uint64_t bits_;
};

// The constants of c.h have the values of the C++ enumerators.
template <class Enum>
Enum EnumOf(std::uint64_t value, Enum last, std::string_view name) {
  if (value > static_cast<std::uint64_t>(last)) {
    Refuse("there is no " + std::string(name) + " " + std::to_string(value));
  }
  return static_cast<Enum>(value);
}

const Model& ModelOf(const epsim_model* handle, std::string_view name = "model");
OnDemand AnyModelOf(const epsim_model* handle, std::string_view name);
Solver& SolverOf(const epsim_solver* handle);

Rational NumberOf(const char* text, std::string_view name);
std::vector<std::string> TextsOf(const char* const* texts, std::uint64_t count,
                                 std::string_view name);
// As TextsOf, but they must differ.
std::vector<std::string> NamesOf(const char* const* names, std::uint64_t count,
                                 std::string_view name);
Side SideOf(std::uint32_t side);
std::optional<StatePair> PairOf(const epsim_state* states);
Question QuestionOf(const epsim_question* given);
Observation ObservationOf(const epsim_observation* given);

}  // namespace epsim::c

#endif  // EPSIM_CLIENTS_C_ARGUMENTS_H_
