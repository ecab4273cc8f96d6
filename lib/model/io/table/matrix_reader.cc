#include "model/io/table/matrix_reader.h"

#include <algorithm>

#include "base/number/fraction.h"
#include "base/strings.h"
#include "model/io/table/cells.h"
#include "model/io/table/step_counts.h"

namespace epsim::internal {
namespace {

// By the last line in sight, as a title may have any.
char MatrixSeparator(Input& input) {
  const std::vector<std::string_view> lines = FirstLines(input);
  for (const std::string_view line : lines | std::views::reverse) {
    if (Trimmed(line).empty() || line.starts_with('#')) continue;
    for (const char separator : kSeparators) {
      if (line.find(separator) != std::string_view::npos && Cells(separator).Split(line))
        return separator;
    }
    break;
  }
  return ' ';
}

class MatrixReader {
 public:
  MatrixReader(Input& input, Reading& reading)
      : input_(input), reading_(reading), draft_(reading.draft()), memory_(reading.context()) {}

  void Read() {
    Load();
    DropTotals();
    FindNames();
    reading_.SetStateCount(rows_.size(), input_.bytes_read());
    bool are_counts = true;
    ForEachRow([&](StateId, const MatrixRow& row) {
      for (const std::string& cell : row.cells) are_counts &= IsCount(cell);
    });
    are_counts ? AddCounts() : AddProbabilities();
    draft_.AddInitial({{0, 1}});
  }

 private:
  struct MatrixRow {
    std::size_t line;
    std::vector<std::string> cells;
    std::size_t written;  // With the empty cells at its end.
  };

  // Leaves out titles, and an empty margin.
  void Load() {
    Cells cells(MatrixSeparator(input_));
    std::size_t margin = SIZE_MAX;
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    while (cells.ReadNext(input_)) {
      const bool is_title = rows_.empty() && std::ranges::count_if(cells.all(), is_filled) == 1 &&
                            !LooksLikeNumber(cells.all().back());
      if (is_title || cells[0].starts_with('#')) continue;
      margin =
          std::min(margin, static_cast<std::size_t>(std::ranges::find_if(cells.all(), is_filled) -
                                                    cells.all().begin()));
      width_ = std::max(width_, cells.size());
      memory_.Resize(memory_.bytes() + input_.raw_line().size() +
                     cells.size() * sizeof(std::string));
      rows_.push_back({input_.line(), {cells.all().begin(), cells.all().end()}, cells.written()});
    }
    if (rows_.empty()) RefuseShape();
    // Empty cells are zeros, so a first column without any is a margin only if it is one too many.
    const std::size_t spare = std::min(margin, width_ - std::min(width_, rows_.size()));
    for (MatrixRow& row : rows_) {
      row.cells.erase(row.cells.begin(), row.cells.begin() + static_cast<std::ptrdiff_t>(spare));
      row.written -= spare;
    }
    width_ -= spare;
  }

  // Pivot tables end with a row and a column of sums.
  void DropTotals() {
    const std::string name = Lowered(rows_.back().cells[0]);
    if (rows_.size() < 3 || name != Lowered(rows_[0].cells.back()) ||
        (name != "all" && name != "sum" && !name.ends_with("total")))
      return;
    const auto ends_with_sum = [&](const MatrixRow& row) {
      Rational balance;
      for (std::size_t i = 1; i < row.cells.size(); ++i) {
        if (row.cells[i].empty()) continue;
        const Rational value = AtLine(row.line, [&] {
          return ReadNumber(NumberIn(row.cells[i]), NumberRule::kLiteral).value;
        });
        balance = balance + (i + 1 == width_ ? -value : value);
      }
      return std::abs(balance.ToDouble()) < 1e-5;
    };
    if (!std::all_of(rows_.begin() + 1, rows_.end(), ends_with_sum)) return;
    rows_.pop_back();
    --width_;
    rows_[0].cells.pop_back();
    for (MatrixRow& row : rows_) row.cells.resize(std::min(row.cells.size(), width_));
  }

  static std::string NumberIn(const std::string& cell) {
    std::string text = WithDecimalPoint(cell.empty() ? "0" : cell);
    if (!text.ends_with('%')) return text;
    return Cat(Trimmed(std::string_view(text).substr(0, text.size() - 1)), "e-2");
  }

  [[noreturn]] void RefuseShape() const {
    throw Error(ErrorKind::kBadInput,
                "no column is named 'state', and nor is this a square matrix of numbers; say which "
                "column has the states, and which the runs or the next states",
                {.line = rows_.empty() ? 1 : rows_[0].line}, {Option::kColumns});
  }

  // States may be named by numbers. Then the corner is none, and both sides have the same names.
  bool HasHeader() const {
    const std::vector<std::string>& top = rows_[0].cells;
    const auto is_name = [](const std::string& cell) {
      return !cell.empty() && !LooksLikeNumber(cell);
    };
    if (std::any_of(top.begin() + 1, top.end(), is_name)) return true;
    const auto is_in_top = [&](const MatrixRow& row) {
      return !row.cells[0].empty() &&
             std::find(top.begin() + 1, top.end(), row.cells[0]) != top.end();
    };
    return rows_.size() == width_ && !LooksLikeNumber(top[0]) &&
           std::all_of(rows_.begin() + 1, rows_.end(), is_in_top);
  }

  // Leaves only the numbers in `rows_`.
  void FindNames() {
    std::optional<MatrixRow> header;
    if (HasHeader()) {
      header = std::move(rows_[0]);
      rows_.erase(rows_.begin());
    }
    const std::size_t size = rows_.size();
    const bool has_row_names =
        width_ == size + 1 && (header || !LooksLikeNumber(rows_[0].cells[0]));
    if (header && size > 0 && width_ != size && !has_row_names &&
        EqualsIgnoringCase(header->cells[0], "state"))
      AtLine(header->line, [&] {
        Refuse("the matrix has ", size, " rows but ", width_ - 1,
               " columns; give each state both, or list the steps under the columns state, next "
               "and count");
      });
    if (size == 0 || width_ != size + (has_row_names ? 1 : 0) ||
        (header && header->cells.size() < size))
      RefuseShape();
    const std::span<const std::string> columns =
        header ? std::span(header->cells).last(size) : std::span<std::string>();
    const auto has_numbers = [&](const MatrixRow& row) {
      return std::all_of(
          row.cells.begin() + (has_row_names ? 1 : 0), row.cells.end(),
          [](const std::string& cell) { return cell.empty() || LooksLikeNumber(cell); });
    };
    if (std::ranges::none_of(rows_, has_numbers)) RefuseShape();
    Interner<std::string> names;
    ForEachRow([&](StateId state, MatrixRow& row) {
      if (row.written < width_)
        Refuse("the row has ", row.written, " cells, but others have ", width_,
               "; write 0 where there is no step");
      if (!has_row_names && !header) return;
      const std::string name = has_row_names ? row.cells[0] : columns[state];
      if (name.empty() || names.Intern(name) != state)
        Refuse("each state needs a name of its own, but here it is ", Mention(name));
      reading_.NameState(state, name);
      if (has_row_names) row.cells.erase(row.cells.begin());
    });
    targets_.assign(Ids(size).begin(), Ids(size).end());
    if (header) AtLine(header->line, [&] { MatchColumns(columns, names); });
    names_ = std::move(names).Take();
  }

  void MatchColumns(std::span<const std::string> columns, const Interner<std::string>& names) {
    std::vector<bool> is_met(columns.size());
    for (const std::uint32_t i : Ids(columns.size())) {
      std::optional<StateId> state = names.Find(columns[i]);
      for (StateId row = 0; !state && row < names.size(); ++row) {
        if (EqualsIgnoringCase(names[row], columns[i])) state = row;
      }
      if (!state)
        Refuse("the column ", Mention(columns[i]),
               " has no row of that name; a state that is never left needs a row of zeros");
      if (is_met[*state]) Refuse("two columns are named ", Mention(columns[i]));
      is_met[*state] = true;
      targets_[i] = *state;
    }
  }

  template <class Visit>
  void ForEachRow(Visit visit) {
    for (const StateId state : Ids(rows_.size())) {
      AtLine(rows_[state].line, [&] { visit(state, rows_[state]); });
      reading_.context().Poll(8 * width_);
    }
  }

  static bool IsCount(const std::string& cell) {
    return cell.empty() ||
           (!cell.ends_with('%') &&
            Denominator(ReadNumber(WithDecimalPoint(cell), NumberRule::kLiteral).value) == 1);
  }

  void AddCounts() {
    StepCounts counts(reading_);
    ForEachRow([&](StateId state, const MatrixRow& row) {
      for (const std::uint32_t i : Ids(row.cells.size())) {
        RequireUngrouped(row.cells[i], ".,");
        if (!row.cells[i].empty())
          counts.Add(state, draft_.Action(""), targets_[i],
                     ReadSamples(WithDecimalPoint(row.cells[i])));
      }
    });
    counts.Close();
  }

  void AddProbabilities() {
    ForEachRow([&](StateId state, const MatrixRow& row) {
      for (const std::uint32_t i : Ids(row.cells.size())) {
        const ValueId value = draft_.probabilities().Read(NumberIn(row.cells[i]));
        if (draft_.probabilities()[value] != 0) draft_.AddEntry(targets_[i], value);
      }
      if (!draft_.open_entries().empty())
        reading_.CloseChoice(state, draft_.Action(""),
                             [&] { return names_.empty() ? Cat(state) : Mention(names_[state]); });
    });
  }

  Input& input_;
  Reading& reading_;
  Draft& draft_;
  Reservation memory_;
  std::vector<MatrixRow> rows_;
  std::size_t width_ = 0;
  std::vector<std::string> names_;  // Empty if it has none.
  std::vector<StateId> targets_;    // By column.
};

}  // namespace

void ReadMatrix(Input& input, Reading& reading) { MatrixReader(input, reading).Read(); }

}  // namespace epsim::internal
