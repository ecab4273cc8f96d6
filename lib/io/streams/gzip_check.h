// Verifies the checksum and length that end a gzip stream. libarchive skips
// them, and one damaged byte often gives another well-formed model.
#ifndef EPSIM_IO_GZIP_CHECK_H_
#define EPSIM_IO_GZIP_CHECK_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace epsim::internal {

inline constexpr std::string_view kGzipMagic = "\x1F\x8B\x08";

class GzipCheck {
 public:
  // Give these two all bytes of either side, in order.
  void AddPacked(std::string_view bytes);
  void AddUnpacked(std::string_view bytes);

  // Judges by the trailer that ends at byte `end`. Where streams were joined,
  // it speaks only for the last, and so proves nothing.
  bool IsDamaged(std::uint64_t end) const;

 private:
  std::string recent_;  // The last packed bytes, which hold the trailer in the end.
  std::uint64_t packed_size_ = 0;
  bool may_be_joined_ = false;
  std::uint32_t unpacked_size_ = 0;  // Modulo 2^32, as gzip counts.
  std::uint32_t remainder_ = UINT32_MAX;
};

}  // namespace epsim::internal

#endif  // EPSIM_IO_GZIP_CHECK_H_
