// Logs of runs, and tables of steps; docs/logs.md defines them.
#include <algorithm>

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
      if (std::ranges::equal(cells_.all(), names, IsSameWord)) continue;  // Logs that were joined.
      if (cells_.size() > names.size())
        Refuse("the row has ", cells_.size(), " cells, but the header ", names.size(),
               "; a cell that holds the separator needs quotes");
      header_.Has(Column::kNext) ? ReadSteps() : ReadVisit();
    }
    if (states_.size() == 0) Refuse("the table has no rows below its header");
    WarnOfLookalikes();
    Finish(names);
  }

 private:
  // A run's last row, which becomes a step once the next is known.
  struct LastVisit {
    StateId state;
    ActionId action;
    Rational reward;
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
  Rational ReadReward() const {
    const std::string_view text = Cell(Column::kReward);
    if (text.empty()) return {};
    if (header_.separator != ';') RequireUngrouped(text, ",");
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
    const Rational reward = ReadReward();
    counts_.Add(source, ReadAction(), target, count, reward);
  }

  void ReadVisit() {
    LastVisit visit = {ReadStateIn(Column::kState), ReadAction(), ReadReward()};
    if (!Cell(Column::kLabel).empty()) ReadLabel(visit.state);
    // Runs seldom take turns from one row to the next.
    if (run_ == kNone || !IsSameWord(runs_[run_], Cell(Column::kRun)))
      run_ = Intern(runs_, Column::kRun);
    if (run_ == last_visits_.size()) {
      ++starts_[visit.state];
      return last_visits_.push_back(std::move(visit));
    }
    LastVisit& last = last_visits_[run_];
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

  void Finish(std::span<const std::string> column_names) {
    std::uint32_t structure = kNone;
    if (header_.Has(Column::kReward)) {
      const std::string& name = column_names[header_.PlaceOf(Column::kReward)];
      structure = reading_.DeclareReward(EqualsIgnoringCase(name, "reward") ? "reward" : name);
    }
    counts_.Close(structure);
    Distribution initial;
    for (const auto& [state, runs] : starts_)
      initial.push_back({state, Rational(runs) / last_visits_.size()});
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

  // Of a log.
  Interner<std::string> runs_;
  std::uint32_t run_ = kNone;           // Of the last row.
  std::vector<LastVisit> last_visits_;  // By run.
  std::map<StateId, std::uint64_t> starts_;
};

}  // namespace

void ReadTable(Input& input, Reading& reading) {
  RequireKnownColumns(reading.options().columns);
  reading.draft().SetIsLog(true);
  const std::optional<TableHeader> header =
      FindHeader(FirstLines(input), reading.options().columns);
  header ? TableReader(input, *header, reading).Read() : ReadMatrix(input, reading);
}

}  // namespace epsim::internal
