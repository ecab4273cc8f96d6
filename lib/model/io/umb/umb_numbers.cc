#include "model/io/umb/umb_numbers.h"

#include <algorithm>
#include <bit>

#include "base/number/decimal.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kLimbBytes = 8;

Integer Range(std::size_t bytes) { return Power(Integer(256), bytes); }

Integer DecodeInteger(std::string_view bytes, bool is_signed) {
  const Integer limb_range = Range(kLimbBytes);
  Integer value;
  for (std::size_t limb = (bytes.size() + kLimbBytes - 1) / kLimbBytes; limb-- > 0;) {
    value = value * limb_range + DecodeUnsigned(bytes.substr(limb * kLimbBytes, kLimbBytes));
  }
  const bool is_negative = is_signed && static_cast<unsigned char>(bytes.back()) >= 0x80;
  return is_negative ? value - Range(bytes.size()) : value;
}

void AppendInteger(Integer value, std::size_t width, std::string& bytes) {
  const Integer limb_range = Range(kLimbBytes);
  if (value < 0) value += Range(width);
  for (std::size_t done = 0; done < width; done += kLimbBytes) {
    AppendUnsigned(static_cast<std::uint64_t>((value % limb_range).small()), kLimbBytes, bytes);
    value = value / limb_range;
  }
}

bool IsExactAsDouble(const Rational& value) {
  if (!DecimalText(value)) return false;
  const WrittenNumber back =
      ReadNumber(ShortestDecimal(NearestDouble(value)), NumberRule::kSimplest);
  return back.value == value && back.error == 0;
}

}  // namespace

std::string DecodeAsText(std::string_view bytes, UmbType::Kind kind) {
  if (kind == UmbType::Kind::kDouble)
    return ShortestDecimal(std::bit_cast<double>(DecodeUnsigned(bytes)));
  if (kind != UmbType::Kind::kRational)
    return DecodeInteger(bytes, kind == UmbType::Kind::kInt).ToString() + "/1";
  const std::size_t half = bytes.size() / 2;
  return Cat(DecodeInteger(bytes.substr(0, half), /*is_signed=*/true).ToString(), "/",
             DecodeInteger(bytes.substr(half), /*is_signed=*/false).ToString());
}

UmbType NarrowestType(std::span<const Rational> values) {
  if (std::ranges::all_of(values, IsExactAsDouble)) {
    return {UmbType::Kind::kDouble, 64};
  }
  std::size_t bits = 0;
  for (const Rational& value : values) {
    FractionText(value);  // Throws if it could not be read back.
    bits = std::max({bits, Numerator(value).BitLength() + 1, Denominator(value).BitLength()});
  }
  return {UmbType::Kind::kRational, (bits + 63) / 64 * 128};
}

std::string Encode(const Rational& value, UmbType type) {
  std::string bytes;
  if (type.kind == UmbType::Kind::kDouble) {
    AppendUnsigned(std::bit_cast<std::uint64_t>(NearestDouble(value)), sizeof(double), bytes);
  } else {
    AppendInteger(Numerator(value), type.bits / 16, bytes);
    AppendInteger(Denominator(value), type.bits / 16, bytes);
  }
  return bytes;
}

}  // namespace epsim::internal
