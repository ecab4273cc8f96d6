// Atomic access to a plain word: std::atomic_ref, which libc++ lacks before version 19.
#ifndef EPSIM_BASE_SHARED_WORD_H_
#define EPSIM_BASE_SHARED_WORD_H_

#include <cstdint>

namespace epsim::internal {

class SharedWord {
 public:
  explicit SharedWord(std::uint64_t& word) : word_(&word) {}

  std::uint64_t LoadRelaxed() const { return __atomic_load_n(word_, __ATOMIC_RELAXED); }
  void StoreRelaxed(std::uint64_t bits) const { __atomic_store_n(word_, bits, __ATOMIC_RELAXED); }

  // These are sequentially consistent, and return the word as it was.
  std::uint64_t Load() const { return __atomic_load_n(word_, __ATOMIC_SEQ_CST); }
  std::uint64_t Exchange(std::uint64_t bits) const {
    return __atomic_exchange_n(word_, bits, __ATOMIC_SEQ_CST);
  }
  std::uint64_t FetchOr(std::uint64_t bits) const {
    return __atomic_fetch_or(word_, bits, __ATOMIC_SEQ_CST);
  }
  std::uint64_t FetchAnd(std::uint64_t bits) const {
    return __atomic_fetch_and(word_, bits, __ATOMIC_SEQ_CST);
  }

 private:
  std::uint64_t* word_;
};

}  // namespace epsim::internal

#endif  // EPSIM_BASE_SHARED_WORD_H_
