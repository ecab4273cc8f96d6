// Reads the body of a large file on several threads.
//
// Taking lines apart is half of the work, and needs nothing but the line. So
// helpers do that from the back of the buffer while the caller reads from its
// front, and the caller then takes in what they found. The model grows in the
// file's order on one thread, and every error is raised there.
#ifndef EPSIM_MODEL_IO_STREAMS_PLAIN_LINES_H_
#define EPSIM_MODEL_IO_STREAMS_PLAIN_LINES_H_

#include <algorithm>
#include <atomic>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "model/io/streams/input.h"

namespace epsim::internal {

// A Reader has
//   Item                 what a line is made of, which may point into the line,
//   IsPlain(line)        whether Scan knows this kind of line,
//   Scan(fields, taker)  which calls taker.Take(item) for each, and changes nothing,
//   Take(item)           which adds to the model.
template <class Reader>
class PlainLines {
 public:
  PlainLines(Input& input, Reader& reader)
      : input_(input), reader_(reader), memory_(input.context()) {}

  // Goes on up to a line that is not plain, or nearly to the end. It may stop
  // sooner, as it does at once on one thread; the caller reads the rest.
  void Read() {
    Context& context = input_.context();
    if (context.threads() == 1 || !context.CanSpare(kBytesNeeded)) return;
    while (CutChunks()) {
      memory_.Resize(kBytesNeeded);
      unclaimed_ = std::ssize(chunks_);
      next_ = 0;
      back_ = chunks_.size();
      const std::thread::id caller = std::this_thread::get_id();
      context.Parallel(std::min(context.threads(), kMostThreads), [&](std::size_t) {
        const bool is_caller = std::this_thread::get_id() == caller;
        while (unclaimed_-- > 0) is_caller ? TakeNext() : Scan(chunks_[--back_]);
      });
      while (next_ < chunks_.size()) TakeNext();
      if (has_ended_) return;
    }
  }

 private:
  using Item = typename Reader::Item;

  static constexpr std::size_t kChunkBytes = std::size_t{16} << 10;
  static constexpr std::size_t kMostChunks = 16;
  static constexpr std::size_t kMostThreads = 4;  // More would wait for the caller.
  static constexpr std::size_t kBytesNeeded = 16 * kMostChunks * kChunkBytes;

  struct Line {
    std::uint32_t length;
    std::uint32_t items_end;
  };
  // Aligned, so that no two share a cache line.
  struct alignas(64) Chunk {
    std::string_view text;  // Whole lines, so its last byte is a newline.
    bool is_scanned = false;
    std::vector<Line> lines;
    std::vector<Item> items;

    void Take(const Item& item) { items.push_back(item); }
  };

  // Returns whether there are enough to share.
  bool CutChunks() {
    std::string_view text = input_.Peek(kMostChunks * kChunkBytes);
    std::size_t count = 0;
    while (true) {
      const std::size_t end = text.find(input_.newline(), kChunkBytes);
      if (end == std::string_view::npos) break;
      if (chunks_.size() == count) chunks_.emplace_back();
      chunks_[count].text = text.substr(0, end + 1);
      chunks_[count++].is_scanned = false;
      text.remove_prefix(end + 1);
    }
    chunks_.resize(count);
    return count > 1;
  }

  // Leaves a chunk with anything unusual in it to the caller.
  void Scan(Chunk& chunk) const {
    chunk.lines.clear();
    chunk.items.clear();
    try {
      for (std::string_view rest = chunk.text; !rest.empty();) {
        const std::size_t length = rest.find(rest.back());
        const std::string_view line = Trimmed(rest.substr(0, length));
        if (line.empty() || !Reader::IsPlain(line)) return;
        reader_.Scan(Fields(line), chunk);
        chunk.lines.push_back(
            {static_cast<std::uint32_t>(length), static_cast<std::uint32_t>(chunk.items.size())});
        rest.remove_prefix(length + 1);
      }
    } catch (const Error&) {
      return;
    }
    chunk.is_scanned = true;
  }

  // An error ends the reading too, though the caller may be given another task after it.
  void TakeNext() {
    const Chunk& chunk = chunks_[next_++];
    if (!std::exchange(has_ended_, true)) has_ended_ = !TakeAll(chunk);
  }

  // Returns whether all lines were plain. They are in the buffer already, so the text that
  // helpers are at stays where it is.
  bool TakeAll(const Chunk& chunk) {
    if (chunk.is_scanned) {
      for (std::uint32_t i = 0; const Line line : chunk.lines) {
        input_.SkipLine(line.length);
        while (i < line.items_end) reader_.Take(chunk.items[i++]);
      }
      return true;
    }
    std::string_view line;
    for (std::size_t left = chunk.text.size(); left > 0; left -= input_.raw_line().size() + 1) {
      if (!input_.NextLineOrBlank(line) || line.empty()) continue;
      if (!Reader::IsPlain(line)) {
        input_.Unread();
        return false;
      }
      reader_.Scan(Fields(line), reader_);
    }
    return true;
  }

  Input& input_;
  Reader& reader_;
  Reservation memory_;
  std::vector<Chunk> chunks_;
  // Each claim is for the next chunk from the front or from the back, so the two never cross.
  alignas(64) std::atomic<std::ptrdiff_t> unclaimed_ = 0;
  std::atomic<std::size_t> back_ = 0;
  std::size_t next_ = 0;
  bool has_ended_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_PLAIN_LINES_H_
