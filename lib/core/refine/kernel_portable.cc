#include <algorithm>
#include <array>

#include "core/refine/kernel_body.h"

namespace epsim::internal {
namespace {

struct PortableVector {
  using V = PortableVector;
  static constexpr std::size_t kLanes = 8;
  static constexpr std::uint32_t kWidestUnrolled = 2;

  std::array<std::int32_t, kLanes> lanes;

  template <class Lane>
  static V Make(Lane lane) {
    V result;  // NOLINT(*-member-init)
    for (std::size_t i = 0; i < kLanes; ++i) result.lanes[i] = lane(i);
    return result;
  }
  static V Of(std::int32_t value) {
    return Make([&](std::size_t) { return value; });
  }
  static V Load(const std::int32_t* values) {
    return Make([&](std::size_t i) { return values[i]; });
  }
  static V Table(const std::int32_t* eight) { return Load(eight); }
  // Only the low byte of each lane counts.
  static V Gather(const std::uint8_t* bytes, const std::int32_t* at) {
    return Make([&](std::size_t i) { return bytes[at[i]]; });
  }
  // Looks up a table by the low three bits of each lane.
  V At(V index) const {
    return Make([&](std::size_t i) { return lanes[static_cast<std::size_t>(index.lanes[i] & 7)]; });
  }
  V ShiftedByThree() const {
    return Make([&](std::size_t i) { return lanes[i] >> 3; });
  }
  V Sign() const {
    return Make([&](std::size_t i) { return lanes[i] >> 31; });
  }
  std::int32_t Greatest() const { return std::ranges::max(lanes); }

  // Sums wrap around, as they do in the other kernels.
  friend V operator+(V a, V b) {
    return Make([&](std::size_t i) {
      return static_cast<std::int32_t>(std::int64_t{a.lanes[i]} + b.lanes[i]);
    });
  }
  friend V operator-(V a, V b) {
    return Make([&](std::size_t i) { return a.lanes[i] - b.lanes[i]; });
  }
  friend V operator|(V a, V b) {
    return Make([&](std::size_t i) { return a.lanes[i] | b.lanes[i]; });
  }
  friend V operator&(V a, V b) {
    return Make([&](std::size_t i) { return a.lanes[i] & b.lanes[i]; });
  }
  static V AndNot(V a, V b) {
    return Make([&](std::size_t i) { return ~a.lanes[i] & b.lanes[i]; });
  }
  static V Min(V a, V b) {
    return Make([&](std::size_t i) { return std::min(a.lanes[i], b.lanes[i]); });
  }
  static V Max(V a, V b) {
    return Make([&](std::size_t i) { return std::max(a.lanes[i], b.lanes[i]); });
  }
  // Outside `mask` it is `a`.
  static V MaxIn(std::uint64_t mask, V a, V b) {
    return Make([&](std::size_t i) {
      return (mask >> i & 1U) != 0 ? std::max(a.lanes[i], b.lanes[i]) : a.lanes[i];
    });
  }
  static std::uint64_t Above(V a, std::int32_t limit) {
    std::uint64_t mask = 0;
    for (std::size_t i = 0; i < kLanes; ++i) mask |= a.lanes[i] > limit ? std::uint64_t{1} << i : 0;
    return mask;
  }
};

void SpreadPortably(const std::uint64_t* words, std::uint32_t count, std::uint8_t* bytes) {
  std::fill_n(bytes, 64, 0);
  for (std::uint32_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < 64; ++k)
      bytes[k] |= static_cast<std::uint8_t>((words[i] >> k & 1U) << i);
  }
}

}  // namespace

const Kernel* PortableKernel() {
  static constexpr Kernel kKernel = {"portable", SpreadPortably, KernelIn<PortableVector>::Test};
  return &kKernel;
}

}  // namespace epsim::internal
