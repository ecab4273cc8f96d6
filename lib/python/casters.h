// How exact numbers and states pass to and from Python.
#ifndef EPSIM_PYTHON_CASTERS_H_
#define EPSIM_PYTHON_CASTERS_H_

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "epsim/epsim.h"

namespace epsim::python {

namespace nb = nanobind;

// Takes a float by the number rule, a text, or anything with a numerator and a denominator.
Rational RationalOf(nb::handle number);
nb::object FractionOf(const Rational& value);

}  // namespace epsim::python

// NOLINTBEGIN(readability-identifier-naming): these are nanobind's names.
namespace nanobind::detail {

template <>
struct type_caster<epsim::Rational> {
  NB_TYPE_CASTER(epsim::Rational, const_name("fractions.Fraction"))

  // The package has checked the number, and made the better message.
  bool from_python(handle source, std::uint8_t, cleanup_list*) noexcept {
    try {
      value = epsim::python::RationalOf(source);
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }
  static handle from_cpp(const epsim::Rational& number, rv_policy, cleanup_list*) noexcept {
    try {
      return epsim::python::FractionOf(number).release();
    } catch (const std::exception&) {
      return PyErr_NoMemory();
    }
  }
};

// A state is its side, 0 or 1, and its number.
template <>
struct type_caster<epsim::State> {
  NB_TYPE_CASTER(epsim::State, const_name("tuple[int, int]"))

  bool from_python(handle source, std::uint8_t, cleanup_list*) noexcept {
    std::pair<int, epsim::StateId> parts;
    if (!try_cast(source, parts)) return false;
    value = {parts.first == 0 ? epsim::Side::kLeft : epsim::Side::kRight, parts.second};
    return true;
  }
  static handle from_cpp(epsim::State state, rv_policy, cleanup_list*) noexcept {
    return Py_BuildValue("(iI)", static_cast<int>(state.side), state.id);
  }
};

}  // namespace nanobind::detail
// NOLINTEND(readability-identifier-naming)

#endif  // EPSIM_PYTHON_CASTERS_H_
