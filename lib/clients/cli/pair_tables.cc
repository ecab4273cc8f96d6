#include "pair_tables.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_format.h"
#include "meaning.h"

namespace epsim::cli {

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

std::ostream& PairLister::Row(State first, State second) {
  watch_.Step();
  return out_ << FieldsOf(first.side)[first.id] << ',' << FieldsOf(second.side)[second.id];
}

std::vector<State> AllStates(const Job& job) {
  std::vector<State> states;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    if (side == Side::kRight && !job.has_two_models()) break;
    for (StateId id = 0; id < job.model(side).state_count(); ++id) states.push_back({side, id});
  }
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

std::vector<std::size_t> Farthest(std::span<const NamedDistance> states) {
  std::vector<std::size_t> order(states.size());
  std::iota(order.begin(), order.end(), 0);
  const auto shown = std::span(order).first(std::min(order.size(), kRowsShown));
  std::ranges::partial_sort(
      order, order.begin() + std::ssize(shown), [&](std::size_t a, std::size_t b) {
        return states[a].distance != states[b].distance ? states[a].distance > states[b].distance
                                                        : a < b;
      });
  order.resize(shown.size());
  return order;
}

void SayTable(Report& report, const std::vector<std::vector<std::string>>& rows,
              std::size_t count) {
  report.SayAll(Tabulated(rows));
  if (count > kRowsShown)
    report.Say(absl::StrFormat("  and %d more; --json or -o gives all", count - kRowsShown));
}

void WriteIfAsked(Job& job, const Arguments::Text& path,
                  const std::function<void(std::ostream&)>& write) {
  if (!path) return;
  WriteFile(*path, write);
  job.report().Say("Written to " + Printable(*path) + ".");
}

void DrawAllPairs(const Job& job, std::ostream& out,
                  const std::function<std::optional<Rational>(State, State)>& distance_of) {
  const std::vector<State> states = AllStates(job);
  DrawPairs(
      out, "All distances [" + DescribeRelation(job.arguments()) + "]", states.size(),
      [&](std::size_t i) { return NameWithModel(job, states[i]); },
      [&](std::size_t s, std::size_t t) { return distance_of(states[s], states[t]); });
}

void DrawNamesakes(const Job& job, std::ostream& out, std::span<const NamedDistance> states) {
  DrawNames(out, "Each state against its namesake [" + DescribeRelation(job.arguments()) + "]",
            states);
}

}  // namespace epsim::cli
