// A model of a million states is a few large arrays that are read in no order. On
// large pages they take far fewer faults and address translations. How memory is
// allocated is a program's own business, so the library leaves it alone.
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>

// By default the threshold rises, and the tables of one phase then stay resident through the next.
[[maybe_unused]] static const int kFixedThreshold = mallopt(M_MMAP_THRESHOLD, 256 << 10);

void* operator new(std::size_t size) {
  constexpr std::size_t kPage = std::size_t{2} << 20U;
  void* const memory = std::malloc(size == 0 ? 1 : size);
  if (memory == nullptr) throw std::bad_alloc();
  // Below this, a page that is only begun would waste too much.
  if (size >= 3 * kPage) {
    const std::size_t skipped = kPage - reinterpret_cast<std::uintptr_t>(memory) % kPage;
    madvise(static_cast<char*>(memory) + skipped, (size - skipped) / kPage * kPage, MADV_HUGEPAGE);
  }
  return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

#endif
