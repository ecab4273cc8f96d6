#include "model/io/streams/gunzip.h"

#include <zlib.h>

#include <algorithm>
#include <new>
#include <utility>
#include <vector>

namespace epsim::internal {
namespace {

class Inflater {
 public:
  explicit Inflater(std::shared_ptr<Input> packed) : packed_(std::move(packed)), chunk_(kChunk) {
    constexpr int kOnlyGzip = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kOnlyGzip) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  std::size_t Read(std::span<char> bytes) {
    const auto room = static_cast<uInt>(std::min<std::size_t>(bytes.size(), UINT32_MAX));
    stream_.next_out = reinterpret_cast<Bytef*>(bytes.data());
    stream_.avail_out = room;
    while (stream_.avail_out == room) {
      if (is_between_streams_ && !BeginNextStream()) break;
      const bool has_input = Supply();
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status == Z_MEM_ERROR) throw std::bad_alloc();
      is_between_streams_ = status == Z_STREAM_END;
      if (status == Z_OK || status == Z_STREAM_END) continue;
      const char* const otherwise = has_input ? "no reason given" : "it ends too soon";
      RefuseAsDamaged(packed_->name(), stream_.msg != nullptr ? stream_.msg : otherwise);
    }
    return room - stream_.avail_out;
  }

 private:
  static constexpr std::size_t kChunk = std::size_t{32} << 10;

  // Returns whether any packed byte is left.
  bool Supply() {
    if (stream_.avail_in == 0) {
      stream_.next_in = reinterpret_cast<Bytef*>(chunk_.data());
      stream_.avail_in = static_cast<uInt>(packed_->Read(chunk_));
    }
    return stream_.avail_in != 0;
  }

  // Tapes and some archivers pad with zeros.
  bool BeginNextStream() {
    for (; Supply(); ++stream_.next_in, --stream_.avail_in) {
      if (*stream_.next_in == 0) continue;
      inflateReset(&stream_);
      return true;
    }
    return false;
  }

  std::shared_ptr<Input> packed_;
  std::vector<char> chunk_;
  z_stream stream_ = {};
  bool is_between_streams_ = false;
};

}  // namespace

Source Gunzipped(std::shared_ptr<Input> packed) {
  return [inflater = std::make_shared<Inflater>(std::move(packed))](std::span<char> bytes) {
    return inflater->Read(bytes);
  };
}

}  // namespace epsim::internal
