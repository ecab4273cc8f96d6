#include "tests/allocation/failing_new.h"

#include <atomic>
#include <cstdlib>
#include <new>

namespace epsim::test {
namespace {

constexpr std::int64_t kPlenty = INT64_MAX;

std::atomic<std::int64_t> still_granted = kPlenty;  // Below 0 once one has failed.
std::atomic<Shortage> planned = Shortage::kPassing;

void* Allocate(std::size_t size) {
  const std::int64_t granted = still_granted--;
  if (granted == 0 || (granted < 0 && planned == Shortage::kLasting)) return nullptr;
  return std::malloc(size == 0 ? 1 : size);
}

}  // namespace

void PlanShortage(std::int64_t granted, Shortage shortage) {
  planned = shortage;
  still_granted = granted;
}

bool EndShortage() { return still_granted.exchange(kPlenty) < 0; }

}  // namespace epsim::test

// Every form is replaced, as a sanitizer's own do not call the plain one.
void* operator new(std::size_t size) {
  void* const memory = epsim::test::Allocate(size);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void* operator new[](std::size_t size) { return operator new(size); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  return epsim::test::Allocate(size);
}
void* operator new[](std::size_t size, const std::nothrow_t&) noexcept {
  return epsim::test::Allocate(size);
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete(void* memory, const std::nothrow_t&) noexcept { std::free(memory); }
void operator delete[](void* memory, const std::nothrow_t&) noexcept { std::free(memory); }
