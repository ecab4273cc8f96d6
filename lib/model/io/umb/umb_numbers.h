// Numbers as the bytes of UMB's arrays: little-endian, of any width.
#ifndef EPSIM_MODEL_IO_UMB_UMB_NUMBERS_H_
#define EPSIM_MODEL_IO_UMB_UMB_NUMBERS_H_

#include <span>
#include <string>
#include <string_view>

#include "epsim/rational.h"
#include "model/io/streams/little_endian.h"
#include "model/io/umb/umb_index.h"

namespace epsim::internal {

// The number as a text file would have it, so that one rule serves both.
std::string DecodeAsText(std::string_view bytes, UmbType::Kind kind);

// Doubles if their shortest decimals are exactly `values`, else rationals that are wide enough.
UmbType NarrowestType(std::span<const Rational> values);
// A double is the nearest one.
std::string Encode(const Rational& value, UmbType type);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_UMB_UMB_NUMBERS_H_
