// Unpacks gzip with zlib. libarchive skips the checksum and the length, and one
// damaged byte often gives another well-formed model.
#ifndef EPSIM_MODEL_IO_STREAMS_GUNZIP_H_
#define EPSIM_MODEL_IO_STREAMS_GUNZIP_H_

#include <memory>
#include <string_view>

#include "model/io/streams/input.h"

namespace epsim::internal {

inline constexpr std::string_view kGzipMagic = "\x1F\x8B\x08";

// The content of the gzip streams in `packed`, one after the other. Each is
// checked at its end, and only zeros may follow the last.
Source Gunzipped(std::shared_ptr<Input> packed);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_GUNZIP_H_
