#include "pair_tables.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_format.h"
#include "report/heatmap.h"

namespace epsim::clients::cli {

void LimitWatch::Step() {
  if (++steps_ < steps_per_look_) return;
  steps_ = 0;
  if (limits_.stop.stop_requested()) throw Error(ErrorKind::kStopped, "stopped on request");
  if (limits_.time && Clock::now() - start_ > *limits_.time) {
    throw Error(ErrorKind::kTimedOut, "the time limit has passed");
  }
}

PairLister::PairLister(const Job& job, std::ostream& out, const std::string& more_columns)
    : out_(out), watch_(job, 4096) {
  for (const State state : AllStates(job)) {
    FieldsOf(state.side)
        .push_back((state.side == Side::kLeft ? "A," : "B,") + CsvField(job.NameOf(state)));
  }
  out << "first_model,first_state,second_model,second_state" << more_columns << '\n';
}

std::ostream& PairLister::BeginRow(State first, State second) {
  watch_.Step();
  return out_ << FieldsOf(first.side)[first.id] << ',' << FieldsOf(second.side)[second.id];
}

std::vector<State> AllStates(const Job& job) {
  std::vector<State> states = StatesOn(job.models(), Side::kLeft);
  if (!job.has_two_models()) return states;
  std::ranges::copy(StatesOn(job.models(), Side::kRight), std::back_inserter(states));
  return states;
}

std::string NameWithModel(const Job& job, State state) {
  const std::string prefix = state.side == Side::kLeft ? "A: " : "B: ";
  return (job.has_two_models() ? prefix : "") + job.NameOf(state);
}

std::vector<StatePair> Namesakes(Job& job) {
  if (!job.has_two_models()) RefuseUsage("--same-names needs two models");
  std::vector<StatePair> pairs;
  for (const auto& [first, second] :
       SameNamedStates(job.model(Side::kLeft), job.model(Side::kRight))) {
    pairs.emplace_back(Left(first), Right(second));
  }
  const std::size_t count = job.model(Side::kLeft).state_count();
  if (pairs.empty())
    RefuseUsage("the models share no state names; --all-pairs compares all states");
  if (pairs.size() < count) {
    job.Warn(std::array{"left out for want of a namesake: " +
                        Counted(count - pairs.size(), "state") + " of the first model"});
  }
  return pairs;
}

void SayTable(Report& report, const std::vector<Row>& rows, std::size_t count) {
  report.Tabulate(rows);
  if (count > kRowsShown)
    report.Say(absl::StrFormat("  and %d more; --json or -o gives all", count - kRowsShown));
}

void DrawAllPairs(Job& job, const std::function<double(State, State)>& distance_of,
                  const std::function<Rational(State, State)>& exact_distance_of) {
  job.WriteIfAsked(job.arguments().heatmap, [&](std::ostream& out) {
    const auto name_of = [&](State state) { return NameWithModel(job, state); };
    out << DrawPairs({AllStates(job), AllStates(job), name_of, distance_of, exact_distance_of},
                     {.title = job.Heading("All distances"), .has_tooltips = true});
  });
}

std::optional<Error> FirstInterruption(std::span<const Bounds> all) {
  const auto found = std::ranges::find_if(
      all, [](const Bounds& bounds) { return bounds.interruption.has_value(); });
  return found == all.end() ? std::nullopt : found->interruption;
}

void ReportNamesakes(Job& job, std::span<const StatePair> pairs, std::span<const Bounds> all,
                     const std::vector<BoundColumn>& columns, const BoundText& text_of) {
  std::vector<std::size_t> farthest(pairs.size());
  std::iota(farthest.begin(), farthest.end(), 0);
  std::ranges::stable_sort(farthest, std::greater(), [&](std::size_t i) { return all[i].upper; });
  farthest.resize(std::min(farthest.size(), kRowsShown));

  std::vector<Row> rows = {{"state"}};
  for (const std::size_t i : farthest) rows.push_back({Printable(job.NameOf(pairs[i].first))});
  for (const auto& [heading, field, bound] : columns) {
    rows[0].push_back(heading);
    for (std::size_t i = 0; i < farthest.size(); ++i)
      rows[i + 1].push_back(text_of(all[farthest[i]].*bound));
    if (!job.arguments().json) continue;
    Fields table;
    for (std::size_t i = 0; i < pairs.size(); ++i)
      table.emplace_back(job.NameOf(pairs[i].first), all[i].*bound);
    job.report().SetTable(field, table);
  }
  job.SayHeading(Counted(pairs.size(), "state") + " against their namesakes, farthest first");
  SayTable(job.report(), rows, pairs.size());
}

void WriteNamesakes(Job& job, std::span<const StatePair> pairs, std::span<const Bounds> all,
                    const std::vector<BoundColumn>& columns, const BoundText& text_of) {
  job.WriteIfAsked(job.arguments().output, [&](std::ostream& out) {
    out << "state";
    for (const BoundColumn& column : columns) out << ',' << column.heading;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      out << '\n' << CsvField(job.NameOf(pairs[i].first));
      for (const BoundColumn& column : columns) out << ',' << text_of(all[i].*column.bound);
    }
    out << '\n';
  });
  job.WriteIfAsked(job.arguments().heatmap, [&](std::ostream& out) {
    std::vector<NamedDistance> states;
    for (std::size_t i = 0; i < pairs.size(); ++i)
      states.emplace_back(job.NameOf(pairs[i].first), all[i].upper);
    out << DrawNames(
        states, {.title = job.Heading("Each state against its namesake"), .has_tooltips = true});
  });
}

}  // namespace epsim::clients::cli
