#include "objects.h"

#include <cmath>
#include <cstdint>
#include <limits>

#include "epsim/error.h"

namespace epsim::c {
namespace {

// Rational::FromDouble would give the simple number next to it.
Rational ExactValueOf(double value) {
  constexpr int kDigits = std::numeric_limits<double>::digits;
  int exponent = 0;
  Rational exact = static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), kDigits));
  exponent -= kDigits;
  Rational power = exponent < 0 ? Rational(1, 2) : Rational(2);
  for (int rest = std::abs(exponent); rest > 0; rest /= 2) {
    if (rest % 2 == 1) exact = exact * power;
    if (rest > 1) power = power * power;
  }
  return exact;
}

std::strong_ordering Compare(double near, const Rational& value) {
  if (std::isfinite(near)) return ExactValueOf(near) <=> value;
  return near > 0 ? std::strong_ordering::greater : std::strong_ordering::less;
}

void RefuseNul(std::string_view text) {
  if (text.find('\0') == std::string_view::npos) return;
  throw Error(ErrorKind::kUnsupported,
              "the name \"" + Printable(text) + "\" holds a NUL, which a C string cannot");
}

}  // namespace

const char* Storage::Text(std::string text) {
  RefuseNul(text);
  return Keep(std::move(text))->c_str();
}

const char* const* Storage::Texts(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(Text(text));
  return Array(std::move(pointers));
}

epsim_number Storage::Number(const Rational& value) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  double below = value.ToDouble();
  while (Compare(below, value) > 0) below = std::nextafter(below, -kInfinity);
  double above = below;
  while (Compare(above, value) < 0) above = std::nextafter(above, kInfinity);
  below = Compare(above, value) == 0 ? above : std::nextafter(above, -kInfinity);
  return {.text = Text(value.ToString()), .below = below, .above = above};
}

Header& HeaderOf(const void* object) {
  return *std::launder(static_cast<Header*>(const_cast<void*>(object)) - 1);
}

void Free::operator()(const void* object) const noexcept {
  Header& header = HeaderOf(object);
  if (header.destroy != nullptr) header.destroy(const_cast<void*>(object));
  header.~Header();
  ::operator delete(&header);
}

Owned<void> Allocate(Kind kind, std::size_t bytes) {
  return Owned<void>(new (::operator new(sizeof(Header) + bytes)) Header{.kind = kind} + 1);
}

Owned<epsim_model> MakeModel(Model model) {
  void* const made = Make<Model>(Kind::kModel, std::move(model)).release();
  return Owned<epsim_model>(static_cast<epsim_model*>(made));
}

Owned<char> MakeText(std::string_view text) {
  RefuseNul(text);
  Owned<char> made(static_cast<char*>(Allocate(Kind::kResult, text.size() + 1).release()));
  made.get()[text.copy(made.get(), text.size())] = '\0';
  return made;
}

}  // namespace epsim::c

void epsim_free(const void* object) {
  if (object != nullptr) epsim::c::Free()(object);
}
