// Text in UTF-16 or UTF-32, as PowerShell and Notepad can save it.
#ifndef EPSIM_MODEL_IO_STREAMS_WIDE_TEXT_H_
#define EPSIM_MODEL_IO_STREAMS_WIDE_TEXT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "model/io/streams/input.h"

namespace epsim::internal {

struct WideEncoding {
  std::size_t unit_bytes;
  bool is_big_endian;
};

// By the byte-order mark, or failing that by the zeros beside the first two
// characters, which are ASCII in nearly every model.
std::optional<WideEncoding> WideEncodingOf(std::string_view head);

// `head` and then `rest`, as UTF-8. Malformed text throws Error, which blames `file` and no line.
Source AsUtf8(WideEncoding encoding, const std::string& file, std::string head, Source rest);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_WIDE_TEXT_H_
