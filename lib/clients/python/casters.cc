#include "casters.h"

namespace epsim::clients::python {
namespace {

BigInteger BigIntegerOf(nb::handle whole) {
  const nb::int_ zero(0);
  const nb::int_ word_bits(64);
  BigInteger result = {.negative = nb::int_(whole) < zero};
  for (nb::object rest = result.negative ? -nb::int_(whole) : nb::int_(whole); rest > zero;
       rest = rest >> word_bits) {
    result.words.push_back(PyLong_AsUnsignedLongLongMask(rest.ptr()));
  }
  return result;
}

nb::object IntOf(const BigInteger& whole) {
  const nb::int_ word_bits(64);
  nb::object result = nb::int_(0);
  for (std::size_t word = whole.words.size(); word > 0; --word)
    result = result << word_bits | nb::int_(whole.words[word - 1]);
  return whole.negative ? -result : result;
}

}  // namespace

Rational RationalOf(nb::handle number) {
  if (nb::isinstance<nb::float_>(number)) return Rational::FromDouble(nb::cast<double>(number));
  if (nb::isinstance<nb::str>(number)) return Rational::Parse(nb::cast<std::string>(number));
  return Rational::FromIntegers(BigIntegerOf(Attribute(number, "numerator")),
                                BigIntegerOf(Attribute(number, "denominator")));
}

nb::object FractionOf(const Rational& value) {
  return Invoke(nb::module_::import_("fractions").attr("Fraction"), IntOf(value.numerator()),
                IntOf(value.denominator()));
}

}  // namespace epsim::clients::python
