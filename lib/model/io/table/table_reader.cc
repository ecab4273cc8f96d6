// Logs of runs, and tables of steps; docs/logs.md defines them.
#include <algorithm>

#include "base/advice.h"
#include "base/strings.h"
#include "model/io/readers.h"
#include "model/io/table/cells.h"
#include "model/io/table/header.h"
#include "model/io/table/matrix_reader.h"
#include "model/io/table/step_counts.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerNameInTable = 128;

// For short words, a call of memcmp costs more than the comparison.
bool IsSameWord(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return x == y; });
}

// A header that comes again, in files that were joined, keeps its byte-order mark.
bool IsSameName(std::string_view cell, std::string_view name) {
  if (cell.size() == name.size() + 3 && cell.starts_with("\xEF\xBB\xBF")) cell.remove_prefix(3);
  return cell.size() == name.size() && (cell.empty() || ((cell[0] ^ name[0]) & ~0x20) == 0) &&
         EqualsIgnoringCase(cell, name);
}

class TableReader {
 public:
  TableReader(Input& input, const TableHeader& header, Reading& reading)
      : input_(input),
        header_(header),
        reading_(reading),
        draft_(reading.draft()),
        memory_(reading.context()),
        cells_(header.separator),
        counts_(reading) {}

  void Read() {
    std::string_view title;
    for (std::size_t line = 0; line < header_.line; ++line) input_.NextLineOrBlank(title);
    cells_.ReadNext(input_);
    const std::vector<std::string> names(cells_.all().begin(), cells_.all().end());
    RequireColumns();
    while (cells_.ReadNext(input_)) {
      if (std::ranges::equal(cells_.all(), names, IsSameName)) {
        ++part_;
        continue;
      }
      ++row_count_;
      if (cells_.size() > names.size())
        Refuse("the row has ", cells_.size(), " cells, but the header ", names.size(),
               "; a cell that holds the separator needs quotes");
      header_.Has(Column::kNext) ? ReadSteps() : ReadVisit();
    }
    if (states_.size() == 0) Refuse("the table has no rows below its header");
    WarnOfLookalikes();
    WarnOfUnreadColumns(names);
    Finish(names);
  }

 private:
  // A run's last row, which becomes a step once the next is known.
  struct LastVisit {
    StateId state;
    ActionId action;
    Rational reward;
    std::size_t part;
  };

  void RequireColumns() const {
    if (!header_.repeated.empty()) Refuse("two columns are named ", Mention(header_.repeated));
    for (const auto& [column, name] : reading_.options().columns) {
      const auto kind = std::ranges::find(kColumnNames, column) - kColumnNames.begin();
      if (!name.empty() && !header_.Has(static_cast<Column>(kind)))
        RefuseAndAdvise(Option::kColumns, "no column is named ", Mention(name));
    }
    if (header_.Has(Column::kCount) && !header_.Has(Column::kNext) && header_.known == 2)
      RefuseAndAdvise(
          Option::kColumns,
          "a table with counts needs a column 'next'; say which that is, or leave the counts out");
  }

  std::string_view Cell(Column column) const { return cells_[header_.PlaceOf(column)]; }

  std::uint32_t Intern(Interner<std::string>& names, Column column) {
    const std::string_view name = Cell(column);
    if (const std::optional<std::uint32_t> known = names.Find(name)) return *known;
    if (name.empty() && header_.Has(column))
      Refuse("the cell for '", kColumnNames.at(static_cast<std::size_t>(column)), "' is empty");
    if (names.size() >= kLargestCount) RefusePastLimit("the number of names", kLargestCount);
    memory_.Resize(memory_.bytes() + kBytesPerNameInTable + 2 * name.size());
    return names.Intern(name);
  }

  StateId ReadStateIn(Column column) {
    return recent_states_.Get(Cell(column), [&](auto) { return Intern(states_, column); });
  }

  ActionId ReadAction() {
    if (Cell(Column::kAction).empty()) return unnamed_;
    return actions_.Get(Cell(Column::kAction),
                        [&](std::string_view name) { return draft_.Action(name); });
  }

  // As written, since sums of the simplest fractions would grow without bound.
  Rational ReadReward() {
    const std::string_view text = Cell(Column::kReward);
    if (text.empty()) return {};
    // A point may group thousands only beside decimal commas.
    has_decimal_comma_ = has_decimal_comma_ || HasSubstring(text, ",");
    if (header_.separator != ';') RequireUngrouped(text, ",");
    if (header_.separator == ';' && has_decimal_comma_) RequireUngrouped(text, ".");
    return ReadNumber(WithDecimalPoint(text), NumberRule::kLiteral).value;
  }

  void ReadSteps() {
    const StateId source = ReadStateIn(Column::kState);
    const StateId target = ReadStateIn(Column::kNext);
    std::uint64_t count = 1;
    if (header_.Has(Column::kCount)) {
      RequireUngrouped(Cell(Column::kCount), ".,");
      count = ReadSamples(WithDecimalPoint(Cell(Column::kCount)));
    }
    if (!Cell(Column::kLabel).empty()) ReadLabel(source);
    const Rational reward = ReadReward();
    counts_.Add(source, ReadAction(), target, count, reward);
  }

  void ReadVisit() {
    LastVisit visit = {ReadStateIn(Column::kState), ReadAction(), ReadReward(), part_};
    if (!Cell(Column::kLabel).empty()) ReadLabel(visit.state);
    // Runs seldom take turns from one row to the next.
    const bool goes_on = run_ != kNone && IsSameWord(runs_[run_], Cell(Column::kRun));
    if (!goes_on) run_ = Intern(runs_, Column::kRun);
    if (run_ == last_visits_.size()) {
      ++starts_[visit.state];
      return last_visits_.push_back(std::move(visit));
    }
    LastVisit& last = last_visits_[run_];
    if (last.part != part_) [[unlikely]] {
      // A header that comes again ends all runs, unless it only interrupts one.
      if (!goes_on) {
        ++starts_[visit.state];
        last = std::move(visit);
        return;
      }
      if (!std::exchange(has_warned_of_header_, true))
        reading_.WarnAt(input_.line(),
                        "a run goes on across a repeated header; if two logs were joined here, "
                        "give their runs different names");
    }
    header_.Has(Column::kReward) ? counts_.Add(last.state, last.action, visit.state, 1, last.reward)
                                 : counts_.AddOne(last.state, last.action, visit.state);
    last = std::move(visit);
  }

  void ReadLabel(StateId state) {
    const std::string_view name = Cell(Column::kLabel);
    labels_.resize(states_.size(), kNone);
    if (labels_[state] == kNone) {
      labels_[state] = draft_.Label(name);
      draft_.AddLabel(state, labels_[state]);
    } else if (draft_.label_name(labels_[state]) != name) {
      Refuse("the state ", Mention(states_[state]), " has the label ", Mention(name), " here, but ",
             Mention(draft_.label_name(labels_[state])),
             " above; give these two states different names");
    }
  }

  void WarnOfLookalikes() const {
    HashMap<std::string, StateId> seen;
    for (const StateId state : Ids(states_.size())) {
      const auto [other, is_new] = seen.try_emplace(WithoutCaseAndStops(states_[state]), state);
      if (!is_new)
        return reading_.Warn(Cat(Mention(states_[other->second]), " and ", Mention(states_[state]),
                                 " count as two states; if they are one, spell them alike"));
    }
  }

  // Other columns are ignored. That is worth a word where one of them may be what is missing.
  void WarnOfUnreadColumns(std::span<const std::string> names) const {
    const bool is_log = !header_.Has(Column::kNext);
    if (is_log && header_.Has(Column::kCount))
      reading_.Warn(
          Cat("each row of a log is one visit, so its counts are not read; if it has next states, ",
              kNameTheColumns));
    std::vector<std::string> unread;
    for (const std::size_t i : Ids(names.size())) {
      if (!names[i].empty() && std::ranges::count(header_.places, i) == 0)
        unread.push_back(Mention(names[i]));
    }
    const Column wanted = is_log ? Column::kRun : Column::kCount;
    if (unread.empty() || header_.Has(wanted) ||
        reading_.options().columns.contains(is_log ? "run" : "count") ||
        (!is_log && counts_.distinct_steps() < row_count_))
      return;
    unread.resize(std::min<std::size_t>(unread.size(), 8));
    reading_.Warn(Cat(is_log ? "the rows are read as one run" : "each row is read as one step",
                      ", and nothing is taken from ", Joined(unread, ", "),
                      is_log ? "; if those name runs or next states, " : "; if those hold counts, ",
                      kNameTheColumns));
  }

  void Finish(std::span<const std::string> column_names) {
    std::uint32_t structure = kNone;
    if (header_.Has(Column::kReward)) {
      const std::string& name = column_names[header_.PlaceOf(Column::kReward)];
      structure = reading_.DeclareReward(EqualsIgnoringCase(name, "reward") ? "reward" : name);
    }
    counts_.Close(structure);
    Distribution initial;
    std::uint64_t all_runs = 0;
    for (const auto& start : starts_) all_runs += start.second;
    for (const auto& [state, runs] : starts_) initial.push_back({state, Rational(runs) / all_runs});
    draft_.AddInitial(initial.empty() ? Distribution{{0, 1}} : initial);
    reading_.SetStateCount(states_.size(), input_.bytes_read());
    for (StateId state = 0; std::string & name : std::move(states_).Take())
      reading_.NameState(state++, std::move(name));
  }

  Input& input_;
  const TableHeader& header_;
  Reading& reading_;
  Draft& draft_;
  Reservation memory_;
  Cells cells_;
  StepCounts counts_;
  Interner<std::string> states_;
  WordCache<StateId> recent_states_;
  WordCache<ActionId> actions_;
  ActionId unnamed_ = draft_.Action("");
  std::vector<std::uint32_t> labels_;  // By state; it may be short.

  std::size_t row_count_ = 0;
  std::size_t part_ = 0;  // The number of times that the header has come again.
  bool has_warned_of_header_ = false;
  bool has_decimal_comma_ = false;

  // Of a log.
  Interner<std::string> runs_;
  std::uint32_t run_ = kNone;           // Of the last row.
  std::vector<LastVisit> last_visits_;  // By run.
  std::map<StateId, std::uint64_t> starts_;
};

}  // namespace

void ReadTable(Input& input, Reading& reading) {
  RequireKnownColumns(reading.options().columns);
  if (reading.options().ctmc)
    throw Error(ErrorKind::kUnsupported,
                "a table holds probabilities or counts, and is never read as a CTMC; write the "
                "rates as a .pa file");
  reading.draft().SetIsLog(true);
  const std::optional<TableHeader> header =
      FindHeader(FirstLines(input), reading.options().columns);
  header ? TableReader(input, *header, reading).Read() : ReadMatrix(input, reading);
}

}  // namespace epsim::internal
