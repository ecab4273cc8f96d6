#include "io/streams/gzip_check.h"

#include <algorithm>
#include <array>

#include "io/streams/little_endian.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesKept = std::size_t{64} << 10;  // More than libarchive looks ahead.
constexpr std::size_t kTrailerBytes = 8;
constexpr std::size_t kStride = 8;

// kCrcTables[k][b] is the CRC-32 remainder of the byte b followed by k zeros.
constexpr auto kCrcTables = [] {
  constexpr std::uint32_t kPolynomial = 0xEDB8'8320;
  std::array<std::array<std::uint32_t, 256>, kStride> tables{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t remainder = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) remainder = remainder >> 1 ^ (remainder & 1) * kPolynomial;
      table[byte] = remainder;
    }
  }
  return tables;
}();

}  // namespace

void GzipCheck::AddPacked(std::string_view bytes) {
  if (recent_.size() > 2 * kBytesKept) recent_.erase(0, recent_.size() - kBytesKept);
  // Back far enough for a header that straddles two calls, but never to the first header.
  const std::size_t from = std::max(recent_.size(), kGzipMagic.size()) + 1 - kGzipMagic.size();
  recent_ += bytes;
  packed_size_ += bytes.size();
  may_be_joined_ |= recent_.find(kGzipMagic, from) != std::string::npos;
}

void GzipCheck::AddUnpacked(std::string_view bytes) {
  unpacked_size_ += static_cast<std::uint32_t>(bytes.size());
  std::uint32_t remainder = remainder_;
  for (; bytes.size() >= kStride; bytes.remove_prefix(kStride)) {
    const std::uint64_t word = DecodeUnsigned({bytes.data(), kStride}) ^ remainder;
    remainder = 0;
    for (std::size_t i = 0; i < kStride; ++i) {
      remainder ^= kCrcTables[kStride - 1 - i][word >> (8 * i) & 0xFF];
    }
  }
  for (const char byte : bytes) {
    remainder =
        remainder >> 8 ^ kCrcTables[0][(remainder ^ static_cast<unsigned char>(byte)) & 0xFF];
  }
  remainder_ = remainder;
}

bool GzipCheck::IsDamaged(std::uint64_t end) const {
  const std::uint64_t from_back = packed_size_ - end + kTrailerBytes;
  if (from_back > recent_.size()) return false;
  const std::string_view trailer = std::string_view(recent_).substr(recent_.size() - from_back);
  if (DecodeUnsigned(trailer.substr(4, 4)) != unpacked_size_) return !may_be_joined_;
  return DecodeUnsigned(trailer.substr(0, 4)) != ~remainder_;
}

}  // namespace epsim::internal
