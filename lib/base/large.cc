#include "base/large.h"

#include <sys/mman.h>

#include <cstdint>

namespace epsim::internal {

void AdviseLargePages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{2} << 20U;
  // Below this, a page that is only begun would waste too much.
  if (bytes < 2 * kPage) return;
  const std::size_t skipped = kPage - reinterpret_cast<std::uintptr_t>(memory) % kPage;
  madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / kPage * kPage, MADV_HUGEPAGE);
#endif
}

void MapAhead([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t kPage = 4096;
  if (bytes < 32 * kPage || bytes >= 1024 * kPage) return;
  const std::size_t skipped = kPage - reinterpret_cast<std::uintptr_t>(memory) % kPage;
  madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / kPage * kPage,
          MADV_POPULATE_WRITE);
#endif
}

}  // namespace epsim::internal
