// Numbers as the bytes of UMB's arrays: little-endian, of any width.
#ifndef EPSIM_IO_UMB_NUMBERS_H_
#define EPSIM_IO_UMB_NUMBERS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "epsim/rational.h"
#include "io/umb_index.h"

namespace epsim::internal {

// Of up to eight bytes.
inline std::uint64_t DecodeUnsigned(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  }
  return value;
}

inline void AppendUnsigned(std::uint64_t value, std::size_t width, std::string& bytes) {
  for (std::size_t i = 0; i < width; ++i) bytes += static_cast<char>(value >> (8 * i));
}

// The number as a text file would have it, so that one rule serves both.
std::string DecodeAsText(std::string_view bytes, UmbType::Kind kind);

// Doubles if their shortest decimals are exactly `values`, else rationals that are wide enough.
UmbType NarrowestType(std::span<const Rational> values);
std::string Encode(const Rational& value, UmbType type);

}  // namespace epsim::internal

#endif  // EPSIM_IO_UMB_NUMBERS_H_
