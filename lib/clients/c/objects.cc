#include "objects.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <utility>

#include "epsim/error.h"

namespace epsim::c {
namespace {

constexpr std::int64_t kSignificand = std::int64_t{1} << 52;
constexpr auto kRankOfInfinity =
    std::bit_cast<std::int64_t>(std::numeric_limits<double>::infinity());

Rational PowerOfTwo(std::int64_t exponent) {
  Rational result = 1;
  Rational square = exponent < 0 ? Rational(1, 2) : Rational(2);
  for (std::int64_t rest = std::abs(exponent); rest > 0; rest /= 2) {
    if (rest % 2 == 1) result = result * square;
    if (rest > 1) square = square * square;
  }
  return result;
}

// The bits of a double that is not negative are its rank among them all.
Rational ValueOfRank(std::int64_t rank) {
  const std::int64_t exponent = std::max<std::int64_t>(rank / kSignificand, 1);
  return (rank - (exponent - 1) * kSignificand) * PowerOfTwo(exponent - 1075);
}

// It works on ranks, since a host may have set the processor to take the smallest doubles for 0.
std::pair<double, double> DoublesAround(const Rational& value) {
  if (value == 0) return {0, 0};
  if (value < 0) {
    const auto [below, above] = DoublesAround(-value);
    return {-above, -below};
  }
  auto rank = std::bit_cast<std::int64_t>(value.ToDouble());
  if (rank < kSignificand) rank = static_cast<std::int64_t>((value * PowerOfTwo(1074)).ToDouble());
  while (rank == kRankOfInfinity || ValueOfRank(rank) > value) --rank;
  while (rank + 1 < kRankOfInfinity && ValueOfRank(rank + 1) <= value) ++rank;
  return {std::bit_cast<double>(rank),
          std::bit_cast<double>(ValueOfRank(rank) == value ? rank : rank + 1)};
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

const epsim_value* Storage::Value(const ValueBounds& value) {
  constexpr epsim_number kInfinite = {"inf", HUGE_VAL, HUGE_VAL};
  return Keep(epsim_value{value.lower ? Number(*value.lower) : kInfinite,
                          value.upper ? Number(*value.upper) : kInfinite});
}

epsim_number Storage::Number(const Rational& value) {
  const auto [below, above] = DoublesAround(value);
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
