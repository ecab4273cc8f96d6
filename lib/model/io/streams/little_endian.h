// Unsigned numbers in binary files, whatever the byte order of this machine.
#ifndef EPSIM_MODEL_IO_STREAMS_LITTLE_ENDIAN_H_
#define EPSIM_MODEL_IO_STREAMS_LITTLE_ENDIAN_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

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

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_LITTLE_ENDIAN_H_
