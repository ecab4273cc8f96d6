// Which line of a table names its columns, and where they are.
#ifndef EPSIM_MODEL_IO_TABLE_HEADER_H_
#define EPSIM_MODEL_IO_TABLE_HEADER_H_

#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace epsim::internal {

enum class Column : std::uint8_t { kState, kRun, kAction, kNext, kCount, kLabel, kReward };
inline constexpr auto kColumnNames =
    std::to_array<std::string_view>({"state", "run", "action", "next", "count", "label", "reward"});

using OwnColumnNames = std::map<std::string, std::string>;  // As in ReadOptions.

struct TableHeader {
  static constexpr std::size_t kAbsent = SIZE_MAX;

  bool Has(Column column) const { return PlaceOf(column) != kAbsent; }
  std::size_t PlaceOf(Column column) const { return places.at(static_cast<std::size_t>(column)); }

  std::size_t line = 0;  // The number of lines above it.
  char separator = ',';
  std::array<std::size_t, kColumnNames.size()> places = {};
  std::size_t known = 0;      // The columns that it has of those.
  std::string repeated = {};  // One of them that it has twice.
};

// Of the lines that name a column of states, the first with the most known columns.
std::optional<TableHeader> FindHeader(std::span<const std::string_view> lines,
                                      const OwnColumnNames& own = {});

// Throws Error for a key that is no column.
void RequireKnownColumns(const OwnColumnNames& own);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_TABLE_HEADER_H_
