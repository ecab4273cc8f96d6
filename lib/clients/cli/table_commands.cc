// Questions about many pairs.
#include <algorithm>
#include <cmath>

#include "commands.h"
#include "pair_tables.h"

namespace epsim::clients::cli {
namespace {

void ReportHistogram(Job& job, const std::string& field,
                     const std::map<Rational, std::uint64_t>& counts) {
  Fields histogram;
  std::vector<Row> rows = {{"distance", "ordered pairs"}};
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
  job.SayHeading(Counted(open, "ordered pair") + " at a distance of at most " +
                 WithDecimal(sweep.reached()));
  report.Say(counts.empty() ? "All others are farther apart."
                            : "The sweep has come down that far. Above it, distances are exact:");
  ReportHistogram(job, "histogram_above", counts);
}

void ReportPrecision(Report& report, const Rational& precision) {
  report.Set("precision", precision);
  if (precision == 0) return;
  report.Say("Each may exceed the true distance by up to " + WithDecimal(precision) + ".");
}

}  // namespace

Exit AllPairs(Job& job) {
  const Arguments& arguments = job.arguments();
  const Rational greatest = NumberOf("--max", arguments.max.value_or("1"));
  const Question question = QuestionOf(arguments);
  job.ReadToCompare();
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
  job.SayHeading("all distances" + (arguments.max ? " up to " + WithDecimal(greatest) : ""));
  ReportHistogram(job, "histogram", table.Histogram());
  ReportPrecision(report, table.precision());
  job.WriteIfAsked(arguments.output, [&](std::ostream& out) {
    PairLister lister(job, out, ",distance");
    table.ForEach([&](State s, State t, const Rational& distance) {
      lister.BeginRow(s, t) << ',' << distance << '\n';
    });
  });
  const auto distance_of = [&](State s, State t) {
    const std::optional<Rational> distance = table.At(s, t);
    return distance ? distance->ToDouble() : NAN;
  };
  DrawAllPairs(job, distance_of, [&](State s, State t) { return table.At(s, t).value(); });
  job.ReportClosing(solver);
  return Exit::kYes;
}

Exit SameNames(Job& job) {
  const Arguments& arguments = job.arguments();
  const Question question = QuestionOf(arguments);
  job.ReadToCompare();
  const std::vector<StatePair> pairs = Namesakes(job);
  Solver solver = job.MakeSolver();
  const std::vector<Bounds> all =
      solver.Distances(pairs, question, MethodOf(arguments), job.limits());

  const std::optional<Error> interruption = FirstInterruption(all);
  const BoundColumn column = {interruption ? "upper bound" : "distance",
                              interruption ? "upper_bounds" : "distances", &Bounds::upper};
  ReportNamesakes(job, pairs, all, {column}, WithDecimal);
  Rational precision;
  for (const Bounds& bounds : all) precision = std::max(precision, bounds.upper - bounds.lower);
  ReportPrecision(job.report(), precision);
  if (interruption) throw Error(*interruption);
  WriteNamesakes(job, pairs, all, {column}, &Rational::ToString);
  job.ReportClosing(solver);
  return Exit::kYes;
}

Exit ListRelation(Job& job) {
  const Arguments& arguments = job.arguments();
  const Rational epsilon = NumberOf("--epsilon", arguments.epsilon);
  const Question question = QuestionOf(arguments);
  job.ReadToCompare();
  Solver solver = job.MakeSolver();
  const RelatedPairs related = solver.AllRelated(epsilon, question, job.limits());
  const std::uint64_t count = related.size();
  job.report().Set("pairs", count);
  job.report().Set("epsilon", epsilon);
  job.SayHeading(Counted(count, "ordered pair") + " related at epsilon " + WithDecimal(epsilon) +
                 ", each state with itself included");
  job.WriteIfAsked(arguments.output, [&](std::ostream& out) {
    PairLister lister(job, out, "");
    related.ForEach([&](State s, State t) { lister.BeginRow(s, t) << '\n'; });
  });
  job.ReportClosing(solver);
  return Exit::kYes;
}

}  // namespace epsim::clients::cli
