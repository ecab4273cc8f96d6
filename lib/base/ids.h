// Things are numbered from 0, in 32 bits.
#ifndef EPSIM_BASE_IDS_H_
#define EPSIM_BASE_IDS_H_

#include <cstddef>
#include <cstdint>
#include <ranges>

namespace epsim::internal {

inline constexpr std::uint32_t kNone = UINT32_MAX;

using IdRange = std::ranges::iota_view<std::uint32_t, std::uint32_t>;

// Newer standard libraries make the constructor explicit, so no braces can stand for it.
// NOLINTNEXTLINE(modernize-return-braced-init-list)
inline IdRange IdsBetween(std::uint32_t first, std::uint32_t last) { return IdRange(first, last); }
inline IdRange Ids(std::size_t count) { return IdsBetween(0, static_cast<std::uint32_t>(count)); }

}  // namespace epsim::internal

#endif  // EPSIM_BASE_IDS_H_
