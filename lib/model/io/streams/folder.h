// Listing a folder. libstdc++'s directory_iterator ends the process when an
// allocation fails.
#ifndef EPSIM_MODEL_IO_STREAMS_FOLDER_H_
#define EPSIM_MODEL_IO_STREAMS_FOLDER_H_

#include <dirent.h>

#include <cerrno>
#include <filesystem>
#include <new>
#include <string_view>

#include "absl/cleanup/cleanup.h"

namespace epsim::internal {

// Calls visit(name) for each entry, "." and ".." too. Returns whether that was all of them.
template <class Visit>
bool ForEachNameIn(const std::filesystem::path& folder, Visit visit) {
  DIR* const listing = opendir(folder.empty() ? "." : folder.c_str());
  if (listing == nullptr && errno == ENOMEM) throw std::bad_alloc();
  if (listing == nullptr) return false;
  const absl::Cleanup close_listing = [&] { closedir(listing); };
  while (true) {
    errno = 0;
    const dirent* const entry = readdir(listing);  // NOLINT(concurrency-*): no other thread has it.
    if (entry == nullptr) return errno == 0;
    visit(std::string_view(static_cast<const char*>(entry->d_name)));
  }
}

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_FOLDER_H_
