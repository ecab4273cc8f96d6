#include <archive.h>
#include <archive_entry.h>

#include <array>
#include <cerrno>
#include <exception>
#include <utility>
#include <vector>

#include "base/strings.h"
#include "model/io/streams/gunzip.h"
#include "model/io/streams/packing.h"

namespace epsim::internal {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view kXzMagic = "\xFD\x37zXZ\0"sv;
constexpr std::string_view kTarMagic = "ustar";
constexpr std::size_t kTarMagicOffset = 257;
constexpr std::size_t kChunkBytes = std::size_t{32} << 10;
// Generous, as it only bounds how much room a header may have reserved.
constexpr std::uint64_t kLikelyRatio = 64;

// How far to read on after a syntax error, to see whether damage caused it.
constexpr std::uint64_t kMostBytesAfterError = std::uint64_t{64} << 20;

// A layer of xz, or with kPlain a tar archive.
class ArchiveReader {
 public:
  ArchiveReader(Input& input, Compression compression)
      : input_(input), chunk_(kChunkBytes), archive_(archive_read_new(), archive_read_free) {
    if (archive_ == nullptr) throw std::bad_alloc();
    archive* const handle = archive_.get();
    if (compression == Compression::kPlain) {
      Check(archive_read_support_format_tar(handle));
    } else {
      // Anything but OK means that libarchive would start an outside program.
      Check(archive_read_support_filter_xz(handle));
      Check(archive_read_support_format_raw(handle));
      Check(archive_read_support_format_empty(handle));
    }
    Check(archive_read_open(handle, this, nullptr, Supply, nullptr));
  }

  // libarchive peels repeated layers of one kind by itself.
  int layers() const { return archive_filter_count(archive_.get()) - 1; }

  // At the end of a tar archive: whether looking for one more header consumed anything.
  bool has_closing_mark() const {
    return archive_filter_bytes(archive_.get(), 0) > archive_read_header_position(archive_.get());
  }

  // Null at the end.
  archive_entry* NextEntry() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    at_end_ = status == ARCHIVE_EOF;
    if (at_end_) return nullptr;
    if (status != ARCHIVE_WARN) Check(status);  // It warns of names in other encodings.
    return entry;
  }

  std::size_t Read(std::span<char> bytes) {
    if (at_end_) return 0;
    const la_ssize_t count = archive_read_data(archive_.get(), bytes.data(), bytes.size());
    if (count < 0) Check(ARCHIVE_FATAL);
    return static_cast<std::size_t>(count);
  }

 private:
  // No exception may cross libarchive's frames, so one waits in `failure_`.
  static la_ssize_t Supply(archive* /*archive*/, void* self, const void** bytes) {
    auto& reader = *static_cast<ArchiveReader*>(self);
    try {
      *bytes = reader.chunk_.data();
      return static_cast<la_ssize_t>(reader.input_.Read(reader.chunk_));
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void Check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status == ARCHIVE_OK) return;
    if (archive_errno(archive_.get()) == ENOMEM) throw std::bad_alloc();
    const char* const reason = archive_error_string(archive_.get());
    RefuseAsDamaged(input_.name(), reason == nullptr ? "no reason given" : reason);
  }

  Input& input_;
  std::vector<char> chunk_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  bool at_end_ = false;
};

Compression CompressionOfContent(Input& input) {
  const std::string_view head = input.Peek(kXzMagic.size());
  if (head.starts_with(kGzipMagic)) return Compression::kGzip;
  return head == kXzMagic ? Compression::kXz : Compression::kPlain;
}

void RefuseOtherPacking(Input& input) {
  constexpr auto kOthers = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"PK\x03\x04", "zip"},
      {"PK\x05\x06", "zip"},
      {"\x28\xB5\x2F\xFD", "zstd"},
      {"7z\xBC\xAF\x27\x1C", "7z"},
  });
  const auto refuse = [&](std::string_view packing) {
    throw Error(ErrorKind::kUnsupported,
                Cat("the file is packed with ", packing, "; unpack it, or use gzip or xz"),
                {input.name()});
  };
  const std::string head(input.Peek(10));
  const std::string name = Lowered(input.name());
  if (head.starts_with("\xD0\xCF\x11\xE0") ||
      (head.starts_with("PK\x03\x04") && (name.ends_with(".xlsx") || name.ends_with(".ods") ||
                                          HasSubstring(input.Peek(4096), "[Content_Types].xml")))) {
    throw Error(ErrorKind::kUnsupported, "this is a spreadsheet's own file; save the sheet as CSV",
                {input.name()});
  }
  for (const auto& [magic, packing] : kOthers) {
    if (head.starts_with(magic)) refuse(packing);
  }
  // "BZh9" could be a state's name, so the mark of the first block must follow.
  if (head.starts_with("BZh") && (head.ends_with("1AY&SY") || head.ends_with("\x17rE8P\x90"))) {
    refuse("bzip2");
  }
}

// Adds to `layers` those that it peels.
Source Unpacked(const std::shared_ptr<Input>& packed, Compression compression, int& layers) {
  if (compression == Compression::kGzip) {
    ++layers;
    return Gunzipped(packed);
  }
  const auto reader = std::make_shared<ArchiveReader>(*packed, compression);
  if (reader->layers() == 0) RefuseAsDamaged(packed->name(), "its header is wrong");
  layers += reader->layers();
  reader->NextEntry();
  return [packed, reader](std::span<char> bytes) { return reader->Read(bytes); };
}

Source WithinSizeLimit(Source source) {
  return [source = std::move(source), total = std::uint64_t{0}](std::span<char> bytes) mutable {
    const std::size_t count = source(bytes);
    total += count;
    if (total > kMostDecompressedBytes) {
      RefusePastLimit("the decompressed size", kMostDecompressedBytes);
    }
    return count;
  };
}

// `input` itself, unless its content is compressed.
std::unique_ptr<Input> Decompressed(std::unique_ptr<Input> input, int& layers) {
  for (;;) {
    RefuseOtherPacking(*input);
    const Compression compression = CompressionOfContent(*input);
    if (compression == Compression::kPlain) return input;
    const std::shared_ptr<Input> packed = std::move(input);
    input = std::make_unique<Input>(packed->name(),
                                    WithinSizeLimit(Unpacked(packed, compression, layers)),
                                    packed->size_hint() * kLikelyRatio, packed->context());
    if (layers > kMostCompressionLayers) {
      input->Parsing(
          [] { RefusePastLimit("the number of layers of compression", kMostCompressionLayers); });
    }
  }
}

std::string MemberName(const std::filesystem::path& path) {
  return path.lexically_normal().string();
}

void ReadOn(Input& input, std::uint64_t most_bytes) {
  std::vector<char> chunk(kChunkBytes);
  const std::uint64_t end = input.bytes_read() + most_bytes;
  while (input.bytes_read() < end && input.Read(chunk) != 0) {
  }
}

}  // namespace

void ReadUnpacked(std::unique_ptr<Input> raw, const std::function<void(Input&)>& read) {
  int layers = 0;
  const std::unique_ptr<Input> input = Decompressed(std::move(raw), layers);
  input->Parsing([&] {
    try {
      read(*input);
    } catch (const Error& error) {
      if (layers > 0 && error.kind() == ErrorKind::kBadInput) ReadOn(*input, kMostBytesAfterError);
      throw;
    }
    if (layers > 0) ReadOn(*input, kMostDecompressedBytes);
  });
}

bool IsTar(Input& input) {
  // The NUL after a member's name tells an archive from text that has the word there.
  const std::string_view head = input.Peek(kTarMagicOffset + kTarMagic.size());
  return head.size() > kTarMagicOffset && head.substr(kTarMagicOffset) == kTarMagic &&
         head.find('\0') != std::string_view::npos;
}

bool ForEachTarMember(
    Input& tar, const std::function<void(const std::string&, Input&)>& visit,
    const std::function<void(const std::string&, const std::string&)>& visit_link) {
  ArchiveReader reader(tar, Compression::kPlain);
  std::size_t members = 0;
  while (archive_entry* const entry = reader.NextEntry()) {
    if (++members > kMostArchiveMembers) {
      RefusePastLimit("the number of members of the archive", kMostArchiveMembers);
    }
    const char* const path = archive_entry_pathname(entry);
    if (path == nullptr) continue;
    const std::string name = MemberName(path);
    // macOS keeps a file's attributes in a member of its own.
    if (name.starts_with("._") || name.find("/._") != std::string::npos) continue;
    if (const char* const target = archive_entry_hardlink(entry)) {
      if (visit_link) visit_link(name, MemberName(target));
      continue;
    }
    if (const char* const target = archive_entry_symlink(entry); target != nullptr && visit_link) {
      visit_link(name, MemberName(std::filesystem::path(name).parent_path() / target));
    }
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    Input member(
        tar.name(), [&](std::span<char> bytes) { return reader.Read(bytes); }, tar.size_hint(),
        tar.context());
    visit(name, member);
  }
  return reader.has_closing_mark();
}

}  // namespace epsim::internal
