#include "model/io/streams/output_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstdio>
#include <ostream>
#include <random>
#include <streambuf>

#include "epsim/io.h"
#include "model/io/streams/descriptor.h"

namespace epsim {
namespace internal {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kNewFileMode = 0666;

[[noreturn]] void ThrowCannotWrite(const fs::path& path, int code = errno) {
  ThrowSystemError(path, "cannot write the file",
                   "check that its folder exists, may be written and has room", code);
}

// In the folder of `path`, since renaming is atomic only within a file system.
fs::path HiddenNameBeside(const fs::path& path) {
  std::random_device random;
  return path.parent_path() / Cat(".epsim-", Hexadecimal(random(), 8), Hexadecimal(random(), 8));
}

Sink SinkInto(const Descriptor& file, const fs::path& path) {
  return [&file, &path](std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t count = write(file.get(), bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) ThrowCannotWrite(path);
      if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    }
  };
}

// A file without a name vanishes even if the process is killed. Negative where
// the system has none, or no way to name it later.
int OpenNameless([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    return open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC,
                kNewFileMode);
  }
#endif
  return -1;
}

// Whether it is an entry such as /dev/fd/1, which stands for a file that is open.
bool NamesDescriptor(const fs::path& path) {
  std::error_code absent;
  const fs::path folder = fs::canonical(path.has_parent_path() ? path.parent_path() : ".", absent);
  return folder == "/dev/fd" ||
         (folder.string().starts_with("/proc/") && folder.filename() == "fd");
}

// A copy of one of our own descriptors shares its position, so what the process
// writes there before and afterwards stays in order. Another's can only be appended to.
int OpenDescriptor(const fs::path& entry) {
  const std::string name = entry.filename().string();
  int number = -1;
  std::from_chars(name.data(), name.data() + name.size(), number);
  std::error_code absent;
  return fs::equivalent(entry.parent_path(), "/dev/fd", absent)
             ? fcntl(number, F_DUPFD_CLOEXEC, 0)
             : open(entry.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
}

// Writing goes through a symbolic link, and leaves the link as it is.
fs::path FollowLinks(fs::path path) {
  constexpr int kMostLinks = 40;
  for (int links = 0; links < kMostLinks; ++links) {
    std::error_code is_no_link;
    const fs::path target = fs::read_symlink(path, is_no_link);
    if (is_no_link || NamesDescriptor(path)) return path;
    path = path.parent_path() / target;
  }
  ThrowCannotWrite(path, ELOOP);
}

class SinkBuffer : public std::streambuf {
 public:
  explicit SinkBuffer(const Sink& sink) : sink_(sink) { Reset(); }

  void Flush() {
    sink_({pbase(), pptr()});
    Reset();
  }

 private:
  void Reset() { setp(buffer_.data(), buffer_.data() + buffer_.size()); }

  int_type overflow(int_type c) override {
    Flush();
    if (c != traits_type::eof()) sputc(traits_type::to_char_type(c));
    return traits_type::not_eof(c);
  }

  const Sink& sink_;
  std::array<char, std::size_t{16} << 10> buffer_{};
};

}  // namespace

OutputFiles::~OutputFiles() {
  for (const Change& change : changes_) {
    if (!change.staged.empty()) unlink(change.staged.c_str());
  }
}

void OutputFiles::Write(const fs::path& path, const std::function<void(const Sink&)>& produce) {
  struct stat old = {};
  const bool exists = stat(path.c_str(), &old) == 0;
  const fs::path destination = FollowLinks(path);
  if (const bool is_device = exists && !S_ISREG(old.st_mode);
      is_device || NamesDescriptor(destination)) {
    const Descriptor device(is_device ? open(path.c_str(), O_WRONLY | O_CLOEXEC)
                                      : OpenDescriptor(destination));
    if (!device.is_open()) ThrowCannotWrite(path);
    return produce(SinkInto(device, path));
  }
  if (exists && access(path.c_str(), W_OK) != 0) ThrowCannotWrite(path);

  Change& change = changes_.emplace_back(Change{destination});
  change.staged = HiddenNameBeside(change.destination);
  const int nameless = OpenNameless(change.destination.parent_path());
  const Descriptor file(
      nameless >= 0
          ? nameless
          : open(change.staged.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, kNewFileMode));
  if (!file.is_open()) ThrowCannotWrite(path);
  if (exists) fchmod(file.get(), old.st_mode & 0777);
  produce(SinkInto(file, path));
  // Some file systems report a full disk only now.
  if (fsync(file.get()) != 0 && errno != EINVAL) ThrowCannotWrite(path);
  if (nameless >= 0 && linkat(AT_FDCWD, Cat("/proc/self/fd/", nameless).c_str(), AT_FDCWD,
                              change.staged.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    ThrowCannotWrite(path);
  }
}

// The last change needs no backup, as nothing can fail after it.
void OutputFiles::Apply(Change& change, bool is_last) {
  if (!is_last || change.staged.empty()) {
    const fs::path backup = HiddenNameBeside(change.destination);
    if (std::rename(change.destination.c_str(), backup.c_str()) == 0) {
      change.backup = backup;
    } else if (errno != ENOENT) {
      ThrowCannotWrite(change.destination);
    }
  }
  if (change.staged.empty()) return;
  if (std::rename(change.staged.c_str(), change.destination.c_str()) != 0) {
    ThrowCannotWrite(change.destination);
  }
  change.staged.clear();
  change.applied = true;
}

void OutputFiles::RollBack() {
  for (const Change& change : changes_) {
    if (!change.backup.empty()) {
      std::rename(change.backup.c_str(), change.destination.c_str());
    } else if (change.applied) {
      unlink(change.destination.c_str());
    }
  }
}

void OutputFiles::Commit() {
  try {
    for (Change& change : changes_) Apply(change, &change == &changes_.back());
  } catch (...) {
    RollBack();
    throw;
  }
  for (const Change& change : changes_) {
    if (!change.backup.empty()) unlink(change.backup.c_str());
  }
}

}  // namespace internal

void WriteFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
  internal::Guarded([&] {
    internal::OutputFiles files;
    files.Write(path, [&](const internal::Sink& sink) {
      internal::SinkBuffer buffer(sink);
      std::ostream out(&buffer);
      out.exceptions(std::ios::badbit);  // Lets the sink's Error through.
      write(out);
      if (!out) throw Error(ErrorKind::kIo, "the stream failed while writing", {path.string()});
      buffer.Flush();
    });
    files.Commit();
  });
}

}  // namespace epsim
