#include <archive.h>
#include <archive_entry.h>

#include <cerrno>
#include <exception>
#include <optional>

#include "model/io/streams/packing.h"

namespace epsim::internal {
namespace {

// One compressed stream, or with kPlain a tar archive.
class ArchiveWriter {
 public:
  ArchiveWriter(const Sink& sink, Compression compression)
      : sink_(sink), archive_(archive_write_new(), archive_write_free) {
    if (archive_ == nullptr) throw std::bad_alloc();
    archive* const handle = archive_.get();
    if (compression == Compression::kPlain) {
      Check(archive_write_set_format_pax_restricted(handle));
    } else {
      Check(archive_write_set_format_raw(handle));
      Check(archive_write_set_bytes_in_last_block(handle, 1));
    }
    if (compression == Compression::kGzip) {
      Check(archive_write_add_filter_gzip(handle));
      // So that one model always gives the same bytes.
      Check(archive_write_set_filter_option(handle, "gzip", "timestamp", nullptr));
    } else if (compression == Compression::kXz) {
      Check(archive_write_add_filter_xz(handle));
    }
    Check(archive_write_open(handle, this, nullptr, Deliver, nullptr));
  }
  ArchiveWriter(const ArchiveWriter&) = delete;
  ArchiveWriter& operator=(const ArchiveWriter&) = delete;
  ~ArchiveWriter() { discarding_ = true; }

  void BeginEntry(const std::string& name, std::optional<std::size_t> size) {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    if (entry == nullptr) throw std::bad_alloc();
    archive_entry_set_pathname(entry.get(), name.c_str());
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    archive_entry_set_perm(entry.get(), 0644);
    if (size) archive_entry_set_size(entry.get(), static_cast<la_int64_t>(*size));
    Check(archive_write_header(archive_.get(), entry.get()));
  }

  void Write(std::string_view bytes) {
    while (!bytes.empty()) {
      const la_ssize_t count = archive_write_data(archive_.get(), bytes.data(), bytes.size());
      Check(count > 0 ? ARCHIVE_OK : ARCHIVE_FATAL);
      bytes.remove_prefix(static_cast<std::size_t>(count));
    }
  }

  void Close() { Check(archive_write_close(archive_.get())); }

 private:
  // No exception may cross libarchive's frames, so one waits in `failure_`. It
  // is not told either, since it frees its buffers only after a clean close.
  static la_ssize_t Deliver(archive* /*archive*/, void* self, const void* bytes, std::size_t size) {
    auto& writer = *static_cast<ArchiveWriter*>(self);
    try {
      if (!writer.discarding_) writer.sink_({static_cast<const char*>(bytes), size});
    } catch (...) {
      writer.failure_ = std::current_exception();
      writer.discarding_ = true;
    }
    return static_cast<la_ssize_t>(size);
  }

  void Check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status == ARCHIVE_OK) return;
    if (archive_errno(archive_.get()) == ENOMEM) throw std::bad_alloc();
    const char* const reason = archive_error_string(archive_.get());
    throw Error(ErrorKind::kIo, Cat("cannot pack the file (", reason == nullptr ? "" : reason,
                                    "); write a plain .pa file instead"));
  }

  const Sink& sink_;
  std::exception_ptr failure_;
  bool discarding_ = false;
  std::unique_ptr<archive, int (*)(archive*)> archive_;  // Last, as freeing it calls Deliver.
};

}  // namespace

Compression CompressionOf(std::string_view file_name) {
  if (file_name.ends_with(SuffixOf(Compression::kGzip))) return Compression::kGzip;
  return file_name.ends_with(SuffixOf(Compression::kXz)) ? Compression::kXz : Compression::kPlain;
}

std::string_view SuffixOf(Compression compression) {
  if (compression == Compression::kPlain) return "";
  return compression == Compression::kGzip ? ".gz" : ".xz";
}

std::string_view WithoutCompressionSuffix(std::string_view file_name) {
  file_name.remove_suffix(SuffixOf(CompressionOf(file_name)).size());
  return file_name;
}

void WriteCompressed(Compression compression, const Sink& sink,
                     const std::function<void(const Sink&)>& produce) {
  if (compression == Compression::kPlain) return produce(sink);
  ArchiveWriter writer(sink, compression);
  writer.BeginEntry("data", std::nullopt);
  produce([&](std::string_view bytes) { writer.Write(bytes); });
  writer.Close();
}

void WriteTar(const Sink& sink, const std::function<void(const AddMember&)>& produce) {
  ArchiveWriter writer(sink, Compression::kPlain);
  produce([&](const std::string& name, std::string_view content) {
    writer.BeginEntry(name, content.size());
    writer.Write(content);
  });
  writer.Close();
}

void WriteTarOfOne(const Sink& sink, const std::string& name,
                   const std::function<void(const Sink&)>& produce) {
  std::size_t size = 0;
  produce([&](std::string_view bytes) { size += bytes.size(); });
  ArchiveWriter writer(sink, Compression::kPlain);
  writer.BeginEntry(name, size);
  produce([&](std::string_view bytes) { writer.Write(bytes); });
  writer.Close();
}

}  // namespace epsim::internal
