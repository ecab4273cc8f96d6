// Reads up to eight decimal digits at once, as the bytes of one word.
#ifndef EPSIM_BASE_NUMBER_EIGHT_DIGITS_H_
#define EPSIM_BASE_NUMBER_EIGHT_DIGITS_H_

#include <bit>
#include <cstdint>
#include <cstring>

namespace epsim::internal {

class EightDigits {
 public:
  // Eight bytes must be readable at `text`.
  explicit EightDigits(const char* text) {
    std::memcpy(&bytes_, text, sizeof(bytes_));
    if constexpr (std::endian::native == std::endian::big) bytes_ = __builtin_bswap64(bytes_);
    bytes_ ^= '0' * kEachByte;
  }

  // How many digits come before the first other byte. A carry spoils only later bytes.
  int Count() const {
    return std::countr_zero((bytes_ | (bytes_ + 6 * kEachByte)) & 0xF0 * kEachByte) / 8;
  }

  // For a count from 1 to Count(). Joins neighbouring digits, then pairs, then fours.
  std::uint32_t ValueOfFirst(int count) const {
    std::uint64_t parts = bytes_ << (64 - 8 * count);
    parts = (parts * 10 + (parts >> 8U)) & 0x00FF'00FF'00FF'00FF;
    parts = (parts * 100 + (parts >> 16U)) & 0x0000'FFFF'0000'FFFF;
    return static_cast<std::uint32_t>(parts * 10'000 + (parts >> 32U));
  }

 private:
  static constexpr std::uint64_t kEachByte = 0x0101'0101'0101'0101;

  std::uint64_t bytes_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_NUMBER_EIGHT_DIGITS_H_
