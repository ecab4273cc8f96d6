// How exact numbers, names and states pass to and from Python.
#ifndef EPSIM_CLIENTS_PYTHON_CASTERS_H_
#define EPSIM_CLIENTS_PYTHON_CASTERS_H_

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "epsim/epsim.h"
#include "interpreter.h"

namespace epsim::clients::python {

// Takes a float by the number rule, a text, or anything with a numerator and a denominator.
Rational RationalOf(nb::handle number);
nb::object FractionOf(const Rational& value);

// An instance of one of the package's classes, from its fields in their order.
template <class... Arguments>
nb::object Make(const char* name, const Arguments&... fields) {
  return Invoke(nb::module_::import_("epsim").attr(name), fields...);
}

}  // namespace epsim::clients::python

// NOLINTBEGIN(readability-identifier-naming): these are nanobind's names.
namespace nanobind::detail {

// A name may hold any bytes. Those that are not UTF-8 pass as lone surrogates, as in a file's name.
template <>
struct type_caster<std::string> {
  NB_TYPE_CASTER(std::string, const_name("str"))

  bool from_python(handle source, std::uint8_t, cleanup_list*) noexcept {
    const object encoded =
        steal(PyUnicode_AsEncodedString(source.ptr(), "utf-8", "surrogateescape"));
    if (!encoded.is_valid()) {
      PyErr_Clear();
      return false;
    }
    try {
      const auto raw = borrow<bytes>(encoded);
      value.assign(raw.c_str(), raw.size());
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }
  static handle from_cpp(std::string_view text, rv_policy, cleanup_list*) noexcept {
    return PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
  }
};

// A view is of the caster's own copy, so it serves as a parameter, and not as the result of a cast.
template <>
struct type_caster<std::string_view> {
  NB_TYPE_CASTER(std::string_view, const_name("str"))

  bool from_python(handle source, std::uint8_t flags, cleanup_list* cleanup) noexcept {
    const bool is_text = copy.from_python(source, flags, cleanup);
    value = copy.value;
    return is_text;
  }
  static handle from_cpp(std::string_view text, rv_policy policy, cleanup_list* cleanup) noexcept {
    return type_caster<std::string>::from_cpp(text, policy, cleanup);
  }

  type_caster<std::string> copy;
};

template <>
struct type_caster<epsim::Rational> {
  NB_TYPE_CASTER(epsim::Rational, const_name("fractions.Fraction"))

  // The package has checked the number, and made the better message.
  bool from_python(handle source, std::uint8_t, cleanup_list*) noexcept {
    try {
      value = epsim::clients::python::RationalOf(source);
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }
  static handle from_cpp(const epsim::Rational& number, rv_policy, cleanup_list*) noexcept {
    try {
      return epsim::clients::python::FractionOf(number).release();
    } catch (const std::exception&) {
      return PyErr_NoMemory();
    }
  }
};

// A state comes as its side, 0 or 1, and its number, and goes as an epsim.State.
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
    try {
      const char* const side = state.side == epsim::Side::kLeft ? "left" : "right";
      return epsim::clients::python::Make("State", side, state.id).release();
    } catch (const std::exception&) {
      return PyErr_NoMemory();
    }
  }
};

}  // namespace nanobind::detail
// NOLINTEND(readability-identifier-naming)

#endif  // EPSIM_CLIENTS_PYTHON_CASTERS_H_
