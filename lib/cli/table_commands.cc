// Questions about many pairs.
#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "absl/strings/str_format.h"
#include "commands.h"
#include "heatmap.h"
#include "meaning.h"
#include "wording.h"

namespace epsim::cli {
namespace {

constexpr std::size_t kRowsShown = 20;

// Writes the rows of a CSV file with two states in each, and heeds the limits.
class PairLister {
 public:
  PairLister(const Job& job, std::ostream& out, const std::string& more_columns)
      : out_(out), limits_(job.limits()) {
    for (const Side side : {Side::kLeft, Side::kRight}) {
      if (side == Side::kRight && !job.has_two_models()) break;
      for (StateId id = 0; id < job.model(side).state_count(); ++id) {
        FieldsOf(side).push_back((side == Side::kLeft ? "A," : "B,") +
                                 CsvField(job.NameOf({side, id})));
      }
    }
    out << "first_model,first_state,second_model,second_state" << more_columns << '\n';
  }

  std::ostream& Row(State first, State second) {
    if (++rows_ % 4096 == 0) {
      if (limits_.stop.stop_requested()) throw Error(ErrorKind::kStopped, "stopped on request");
      if (limits_.time && Clock::now() - start_ > *limits_.time) {
        throw Error(ErrorKind::kTimedOut, "the time limit has passed");
      }
    }
    return out_ << FieldsOf(first.side)[first.id] << ',' << FieldsOf(second.side)[second.id];
  }

 private:
  std::vector<std::string>& FieldsOf(Side side) { return fields_[side == Side::kLeft ? 0 : 1]; }

  std::ostream& out_;
  Limits limits_;
  Clock::time_point start_ = Clock::now();
  std::array<std::vector<std::string>, 2> fields_;
  std::uint64_t rows_ = 0;
};

// `rows` has a heading, and the first of `count` rows.
void SayTable(Report& report, const std::vector<std::vector<std::string>>& rows,
              std::size_t count) {
  report.SayAll(Tabulated(rows));
  if (count > kRowsShown)
    report.Say(absl::StrFormat("  and %d more; --json or -o gives all", count - kRowsShown));
}

void ReportHistogram(Job& job, const std::string& field,
                     const std::map<Rational, std::uint64_t>& counts) {
  Report::Object histogram;
  std::vector<std::vector<std::string>> rows = {{"distance", "ordered pairs"}};
  for (const auto& [distance, count] : counts) {
    if (job.arguments().json) histogram.emplace_back(distance.ToString(), count);
    if (rows.size() <= kRowsShown) rows.push_back({WithDecimal(distance), std::to_string(count)});
  }
  job.report().SetObject(field, histogram);
  if (!counts.empty()) SayTable(job.report(), rows, counts.size());
}

void ReportUnfinished(Job& job, const UnfinishedSweep& sweep) {
  std::map<Rational, std::uint64_t> counts = sweep.table().Histogram();
  const std::uint64_t open = counts[sweep.reached()];
  counts.erase(sweep.reached());
  Report& report = job.report();
  report.Set("reached", sweep.reached());
  report.Set("open_pairs", open);
  report.Say(Counted(open, "ordered pair") + " at a distance of at most " +
             WithDecimal(sweep.reached()) + "  [" + DescribeRelation(job.arguments()) + "]");
  report.Say(counts.empty() ? "All others are farther apart."
                            : "The sweep has come down that far. Above it, distances are exact:");
  ReportHistogram(job, "histogram_above", counts);
}

void ReportPrecision(Report& report, const Rational& precision) {
  if (precision == 0) return;
  report.Set("precision", precision);
  report.Say("Each may exceed the true distance by up to " + WithDecimal(precision) + ".");
}

void WriteIfAsked(Job& job, const Arguments::Text& path,
                  const std::function<void(std::ostream&)>& write) {
  if (!path) return;
  WriteFile(*path, write);
  job.report().Say("Written to " + Printable(*path) + ".");
}

void DrawTable(const Job& job, const DistanceTable& table, std::ostream& out) {
  const std::size_t left_count = job.model(Side::kLeft).state_count();
  const auto state_at = [&](std::size_t i) {
    return i < left_count ? Left(static_cast<StateId>(i))
                          : Right(static_cast<StateId>(i - left_count));
  };
  DrawPairs(
      out, "All distances [" + DescribeRelation(job.arguments()) + "]",
      left_count + (job.has_two_models() ? job.model(Side::kRight).state_count() : 0),
      [&](std::size_t i) {
        const std::string prefix = i < left_count ? "A: " : "B: ";
        return (job.has_two_models() ? prefix : "") + job.NameOf(state_at(i));
      },
      [&](std::size_t s, std::size_t t) { return table.At(state_at(s), state_at(t)); });
}

std::vector<StatePair> Namesakes(Job& job) {
  if (!job.has_two_models()) RefuseUsage("--same-names needs two models");
  std::unordered_map<std::string, StateId> in_second;
  for (StateId id = 0; id < job.model(Side::kRight).state_count(); ++id) {
    in_second.emplace(job.NameOf(Right(id)), id);
  }
  std::vector<StatePair> pairs;
  const std::size_t count = job.model(Side::kLeft).state_count();
  for (StateId id = 0; id < count; ++id) {
    if (auto namesake = in_second.extract(job.NameOf(Left(id))))
      pairs.emplace_back(Left(id), Right(namesake.mapped()));
  }
  if (pairs.empty())
    RefuseUsage("the models share no state names; --all-pairs compares all states");
  if (pairs.size() < count) {
    job.Warn(std::array{"left out for want of a namesake: " +
                        Counted(count - pairs.size(), "state") + " of the first model"});
  }
  return pairs;
}

}  // namespace

Exit AllPairs(Job& job) {
  const Arguments& arguments = job.arguments();
  const Rational greatest = NumberOf("--max", arguments.max.value_or("1"));
  const Question question = QuestionOf(arguments);
  job.ReadModels();
  Solver solver = job.MakeSolver();
  const DistanceTable table = [&] {
    try {
      return solver.AllDistances(greatest, question, MethodOf(arguments), job.limits());
    } catch (const UnfinishedSweep& sweep) {
      ReportUnfinished(job, sweep);
      job.ReportClosing(solver);
      throw;
    }
  }();

  Report& report = job.report();
  report.Say("all distances" + (arguments.max ? " up to " + WithDecimal(greatest) : "") + "  [" +
             DescribeRelation(arguments) + "]");
  ReportHistogram(job, "histogram", table.Histogram());
  ReportPrecision(report, table.precision());
  WriteIfAsked(job, arguments.output, [&](std::ostream& out) {
    PairLister lister(job, out, ",distance");
    table.ForEach([&](State s, State t, const Rational& distance) {
      lister.Row(s, t) << ',' << distance << '\n';
    });
  });
  WriteIfAsked(job, arguments.heatmap, [&](std::ostream& out) { DrawTable(job, table, out); });
  job.ReportClosing(solver);
  return Exit::kYes;
}

Exit SameNames(Job& job) {
  const Arguments& arguments = job.arguments();
  const Question question = QuestionOf(arguments);
  job.ReadModels();
  const std::vector<StatePair> pairs = Namesakes(job);
  Solver solver = job.MakeSolver();
  const std::vector<Bounds> all =
      solver.Distances(pairs, question, MethodOf(arguments), job.limits());

  std::vector<NamedDistance> states;
  Report::Object distances;
  Rational precision;
  std::optional<Error> interruption;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    states.push_back({job.NameOf(pairs[i].first), all[i].upper});
    if (arguments.json) distances.emplace_back(states[i].name, all[i].upper);
    precision = std::max(precision, all[i].upper - all[i].lower);
    if (!interruption) interruption = all[i].interruption;
  }
  Report& report = job.report();
  report.SetTable(interruption ? "upper_bounds" : "distances", distances);
  report.Say(Counted(states.size(), "state") + " against their namesakes, farthest first  [" +
             DescribeRelation(arguments) + "]");
  std::vector<std::size_t> order(states.size());
  std::iota(order.begin(), order.end(), 0);
  const auto shown = std::span(order).first(std::min(order.size(), kRowsShown));
  std::ranges::partial_sort(
      order, order.begin() + std::ssize(shown), [&](std::size_t a, std::size_t b) {
        return states[a].distance != states[b].distance ? states[a].distance > states[b].distance
                                                        : a < b;
      });
  std::vector<std::vector<std::string>> rows = {
      {"state", interruption ? "upper bound" : "distance"}};
  for (const std::size_t i : shown)
    rows.push_back({Printable(states[i].name), WithDecimal(states[i].distance)});
  SayTable(report, rows, states.size());
  ReportPrecision(report, precision);
  if (interruption) throw Error(*interruption);

  WriteIfAsked(job, arguments.output, [&](std::ostream& out) {
    out << "state,distance\n";
    for (const auto& [name, distance] : states) out << CsvField(name) << ',' << distance << '\n';
  });
  WriteIfAsked(job, arguments.heatmap, [&](std::ostream& out) {
    DrawNames(out, "Each state against its namesake [" + DescribeRelation(arguments) + "]", states);
  });
  job.ReportClosing(solver);
  return Exit::kYes;
}

Exit ListRelation(Job& job) {
  const Arguments& arguments = job.arguments();
  const Rational epsilon = NumberOf("--epsilon", arguments.epsilon);
  const Question question = QuestionOf(arguments);
  job.ReadModels();
  Solver solver = job.MakeSolver();
  const RelatedPairs related = solver.AllRelated(epsilon, question, job.limits());
  const std::uint64_t count = related.size();
  job.report().Set("pairs", count);
  job.report().Set("epsilon", epsilon);
  job.report().Say(Counted(count, "ordered pair") + " related at epsilon " + WithDecimal(epsilon) +
                   ", each state with itself included  [" + DescribeRelation(arguments) + "]");
  WriteIfAsked(job, arguments.output, [&](std::ostream& out) {
    PairLister lister(job, out, "");
    related.ForEach([&](State s, State t) { lister.Row(s, t) << '\n'; });
  });
  job.ReportClosing(solver);
  return Exit::kYes;
}

}  // namespace epsim::cli
