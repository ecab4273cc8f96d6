// Files that appear together and whole, or not at all.
#ifndef EPSIM_MODEL_IO_STREAMS_OUTPUT_FILES_H_
#define EPSIM_MODEL_IO_STREAMS_OUTPUT_FILES_H_

#include <filesystem>
#include <functional>
#include <vector>

#include "model/io/streams/packing.h"

namespace epsim::internal {

// Nothing changes at any destination before Commit. The exception is a device,
// a pipe or an open descriptor, which cannot be replaced, and is written at once.
class OutputFiles {
 public:
  OutputFiles() = default;
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  void Write(const std::filesystem::path& path, const std::function<void(const Sink&)>& produce);
  void Remove(const std::filesystem::path& path) { changes_.push_back({path}); }

  // If this throws, every old file is back in its place.
  void Commit();

 private:
  struct Change {
    std::filesystem::path destination;
    std::filesystem::path staged = {};  // Empty for a removal, and once in place.
    std::filesystem::path backup = {};  // Where the old file waits during Commit.
    bool applied = false;
  };

  static void Apply(Change& change, bool is_last);
  void RollBack();

  std::vector<Change> changes_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_OUTPUT_FILES_H_
