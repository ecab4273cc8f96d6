// Sets of small numbers as words of bits.
#ifndef EPSIM_BASE_BITS_H_
#define EPSIM_BASE_BITS_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace epsim::internal {

using Bits = std::vector<std::uint64_t>;

constexpr std::size_t WordsFor(std::size_t bits) { return (bits + 63) / 64; }
constexpr std::uint64_t BitOf(std::size_t index) { return std::uint64_t{1} << (index % 64); }

inline std::uint32_t LowestBit(std::uint64_t word) {
  return static_cast<std::uint32_t>(std::countr_zero(word));
}
inline std::uint32_t CountBits(std::uint64_t word) {
#if defined(__x86_64__) && !defined(__POPCNT__)
  // Without the instruction, the compiler would call a function for this.
  word -= word >> 1U & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2U & 0x3333333333333333);
  return static_cast<std::uint32_t>(
      ((word + (word >> 4U)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56U);
#else
  return static_cast<std::uint32_t>(std::popcount(word));
#endif
}

inline bool HasBit(const Bits& bits, std::size_t index) {
  return (bits[index / 64] & BitOf(index)) != 0;
}

inline void AssignBit(Bits& bits, std::size_t index, bool value) {
  bits[index / 64] = (bits[index / 64] & ~BitOf(index)) | (value ? BitOf(index) : 0);
}

// Calls visit(index) for each member, in ascending order.
template <class Visit>
void ForEachBit(std::span<const std::uint64_t> bits, Visit&& visit) {
  for (std::size_t w = 0; w < bits.size(); ++w) {
    for (std::uint64_t word = bits[w]; word != 0; word &= word - 1) visit(w * 64 + LowestBit(word));
  }
}

// Makes `bits` the set {0, ..., count - 1}.
inline void SetFirstBits(Bits& bits, std::size_t count) {
  bits.assign(WordsFor(count), ~std::uint64_t{0});
  if (count % 64 != 0) bits.back() = BitOf(count) - 1;
}

}  // namespace epsim::internal

#endif  // EPSIM_BASE_BITS_H_
