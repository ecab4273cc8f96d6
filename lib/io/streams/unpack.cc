#include <archive.h>
#include <archive_entry.h>

#include <exception>
#include <optional>
#include <vector>

#include "io/streams/gzip_check.h"
#include "io/streams/packing.h"

namespace epsim::internal {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view kXzMagic = "\xFD\x37zXZ\0"sv;
constexpr std::string_view kTarMagic = "ustar";
constexpr std::size_t kTarMagicOffset = 257;
constexpr std::size_t kChunkBytes = std::size_t{32} << 10;
// Generous, as it only bounds how much room a header may have reserved.
constexpr std::uint64_t kLikelyRatio = 64;

// One layer of compression, or with kPlain a tar archive.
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
      Check(compression == Compression::kGzip ? archive_read_support_filter_gzip(handle)
                                              : archive_read_support_filter_xz(handle));
      Check(archive_read_support_format_raw(handle));
      Check(archive_read_support_format_empty(handle));
    }
    if (compression == Compression::kGzip) gzip_check_.emplace();
    Check(archive_read_open(handle, this, nullptr, Supply, nullptr));
    if (layers() != 1) gzip_check_.reset();
  }

  // libarchive peels repeated layers of one kind by itself.
  int layers() const { return archive_filter_count(archive_.get()) - 1; }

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
    produced_ += static_cast<std::uint64_t>(count);
    if (produced_ > kMostDecompressedBytes) {
      RefusePastLimit("the decompressed size", kMostDecompressedBytes);
    }
    if (gzip_check_) CheckGzip({bytes.data(), static_cast<std::size_t>(count)});
    return static_cast<std::size_t>(count);
  }

 private:
  // No exception may cross libarchive's frames, so one waits in `failure_`.
  static la_ssize_t Supply(archive* /*archive*/, void* self, const void** bytes) {
    auto& reader = *static_cast<ArchiveReader*>(self);
    try {
      *bytes = reader.chunk_.data();
      const std::size_t count = reader.input_.Read(reader.chunk_);
      if (reader.gzip_check_) reader.gzip_check_->AddPacked({reader.chunk_.data(), count});
      return static_cast<la_ssize_t>(count);
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void Check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status == ARCHIVE_OK) return;
    const char* const reason = archive_error_string(archive_.get());
    RefuseAsDamaged(reason == nullptr ? "no reason given" : reason);
  }

  void CheckGzip(std::string_view unpacked) {
    if (!unpacked.empty()) return gzip_check_->AddUnpacked(unpacked);
    const auto consumed = static_cast<std::uint64_t>(archive_filter_bytes(archive_.get(), -1));
    if (gzip_check_->IsDamaged(consumed)) RefuseAsDamaged("its checksum is wrong");
  }

  [[noreturn]] void RefuseAsDamaged(std::string_view reason) const {
    throw Error(ErrorKind::kBadInput,
                Cat("the archive is damaged or cut short (", Printable(reason),
                    "); copy or export it again"),
                {input_.name()});
  }

  Input& input_;
  std::vector<char> chunk_;
  std::optional<GzipCheck> gzip_check_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  std::uint64_t produced_ = 0;
  bool at_end_ = false;
};

Compression CompressionOfContent(Input& input) {
  const std::string_view head = input.Peek(kXzMagic.size());
  if (head.starts_with(kGzipMagic)) return Compression::kGzip;
  return head == kXzMagic ? Compression::kXz : Compression::kPlain;
}

}  // namespace

std::unique_ptr<Input> Decompressed(std::unique_ptr<Input> input) {
  for (int layers = 0;;) {
    const Compression compression = CompressionOfContent(*input);
    if (compression == Compression::kPlain) return input;
    const std::shared_ptr<Input> packed = std::move(input);
    const auto reader = std::make_shared<ArchiveReader>(*packed, compression);
    packed->Parsing([&] {
      if (reader->layers() == 0) Refuse("the compression header is damaged; export it again");
      layers += reader->layers();
      if (layers > kMostCompressionLayers) {
        RefusePastLimit("the number of layers of compression", kMostCompressionLayers);
      }
    });
    reader->NextEntry();
    input = std::make_unique<Input>(
        packed->name(), [packed, reader](std::span<char> bytes) { return reader->Read(bytes); },
        packed->size_hint() * kLikelyRatio, packed->context());
  }
}

bool IsTar(Input& input) {
  // The NUL after a member's name tells an archive from text that has the word there.
  const std::string_view head = input.Peek(kTarMagicOffset + kTarMagic.size());
  return head.size() > kTarMagicOffset && head.substr(kTarMagicOffset) == kTarMagic &&
         head.find('\0') != std::string_view::npos;
}

void ForEachTarMember(Input& tar, const std::function<void(const std::string&, Input&)>& visit) {
  ArchiveReader reader(tar, Compression::kPlain);
  std::size_t members = 0;
  while (archive_entry* const entry = reader.NextEntry()) {
    if (++members > kMostArchiveMembers) {
      RefusePastLimit("the number of members of the archive", kMostArchiveMembers);
    }
    const char* const path = archive_entry_pathname(entry);
    if (path == nullptr || archive_entry_filetype(entry) != AE_IFREG) continue;
    std::string name = path;
    if (name.starts_with("./")) name.erase(0, 2);
    // macOS keeps a file's attributes in a member of its own.
    if (name.starts_with("._") || name.find("/._") != std::string::npos) continue;
    Input member(
        tar.name(), [&](std::span<char> bytes) { return reader.Read(bytes); }, tar.size_hint(),
        tar.context());
    visit(name, member);
  }
  // A checksum of the compression comes only after the archive's padding.
  std::vector<char> padding(kChunkBytes);
  while (tar.Read(padding) != 0) {
  }
}

}  // namespace epsim::internal
