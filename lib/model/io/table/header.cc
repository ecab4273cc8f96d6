#include "model/io/table/header.h"

#include <algorithm>
#include <set>

#include "base/strings.h"
#include "model/io/table/cells.h"

namespace epsim::internal {
namespace {

// NumPy writes a header as a comment.
bool IsNamed(std::string_view cell, std::string_view name) {
  return EqualsIgnoringCase(cell, name) ||
         (cell.starts_with('#') && EqualsIgnoringCase(Trimmed(cell.substr(1)), name));
}

TableHeader HeaderOf(const Cells& cells, const OwnColumnNames& own) {
  TableHeader header = {.separator = cells.separator()};
  header.places.fill(TableHeader::kAbsent);
  // The usual names serve too, as two tables may be read with the same options.
  for (const bool by_own_name : {true, false}) {
    for (std::size_t column = 0; column < kColumnNames.size(); ++column) {
      const auto given = own.find(std::string(kColumnNames.at(column)));
      if (header.places.at(column) != TableHeader::kAbsent ||
          (given == own.end() ? by_own_name : given->second.empty()))
        continue;
      const std::string_view name = by_own_name ? given->second : kColumnNames.at(column);
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (!IsNamed(cells[i], name) || (!by_own_name && std::ranges::count(header.places, i) != 0))
          continue;
        if (std::exchange(header.places.at(column), i) != TableHeader::kAbsent)
          header.repeated = name;
      }
      header.known += header.places.at(column) != TableHeader::kAbsent ? 1U : 0U;
    }
  }
  return header;
}

// "state" may just as well head the names of a matrix's rows. Then no name comes twice, one is also
// that of a column, and all else is numbers.
bool HeadsMatrix(const Cells& header, std::span<const std::string_view> below) {
  Cells row(header.separator());
  std::set<std::string> names;
  for (const std::string_view line : below) {
    if (!row.Split(line) || row.size() == 0) continue;
    const auto is_number = [](std::string_view cell) {
      return cell.empty() || LooksLikeNumber(cell);
    };
    if (!names.insert(Lowered(row[0])).second ||
        !std::all_of(row.all().begin() + 1, row.all().end(), is_number))
      return false;
  }
  return std::any_of(header.all().begin() + 1, header.all().end(),
                     [&](std::string_view name) { return names.contains(Lowered(name)); });
}

// Whether the line above `next` only looks like a header.
bool IsTitle(const TableHeader& header, const Cells& cells, std::string_view next,
             const OwnColumnNames& own) {
  if (cells.size() == 1 && next.find_first_of(kSeparators) == 0 &&
      next.find_first_not_of(" \t;,\r") != std::string_view::npos)
    return true;
  Cells below(cells.separator());
  if (!below.Split(next)) return false;
  const TableHeader other = HeaderOf(below, own);
  return other.Has(Column::kState) && other.known >= std::max<std::size_t>(header.known, 2) &&
         other.places != header.places;
}

}  // namespace

std::optional<TableHeader> FindHeader(std::span<const std::string_view> lines,
                                      const OwnColumnNames& own) {
  std::optional<TableHeader> best;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (lines[line].find('\0') != std::string_view::npos) break;
    for (const char separator : kSeparators) {
      Cells cells(separator);
      if (!cells.Split(lines[line])) continue;
      TableHeader header = HeaderOf(cells, own);
      header.line = line;
      if (!header.Has(Column::kState) || (best && header.known <= best->known)) continue;
      const auto below = lines.subspan(line + 1);
      if (!HeadsMatrix(cells, below) && (below.empty() || !IsTitle(header, cells, below[0], own)))
        best = header;
    }
  }
  return best;
}

void RequireKnownColumns(const OwnColumnNames& own) {
  for (const auto& [column, name] : own) {
    if (std::ranges::count(kColumnNames, column) != 0) continue;
    throw Error(ErrorKind::kInvalidArgument,
                Cat("there is no kind of column ", Mention(column),
                    "; known: ", Joined(kColumnNames, ", ")),
                {}, {Option::kColumns});
  }
}

}  // namespace epsim::internal
