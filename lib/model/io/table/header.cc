#include "model/io/table/header.h"

#include <algorithm>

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

// "state" may just as well head the names of a matrix's rows.
bool HeadsMatrix(const Cells& header, std::span<const std::string_view> below) {
  Cells row(header.separator());
  for (const std::string_view line : below) {
    if (row.Split(line) && row.size() > 0)
      return std::any_of(header.all().begin() + 1, header.all().end(),
                         [&](std::string_view name) { return EqualsIgnoringCase(name, row[0]); });
  }
  return false;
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
      if (header.known > 1 || !HeadsMatrix(cells, lines.subspan(line + 1))) best = header;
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
