// Questions about many pairs.
#include <algorithm>

#include "commands.h"
#include "meaning.h"
#include "pair_tables.h"
#include "wording.h"

namespace epsim::cli {
namespace {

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
  report.Set("precision", precision);
  if (precision == 0) return;
  report.Say("Each may exceed the true distance by up to " + WithDecimal(precision) + ".");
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
  WriteIfAsked(job, arguments.heatmap, [&](std::ostream& out) {
    DrawAllPairs(job, out, [&](State s, State t) { return table.At(s, t); });
  });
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
  std::vector<std::vector<std::string>> rows = {
      {"state", interruption ? "upper bound" : "distance"}};
  for (const std::size_t i : Farthest(states))
    rows.push_back({Printable(states[i].name), WithDecimal(states[i].distance)});
  SayTable(report, rows, states.size());
  ReportPrecision(report, precision);
  if (interruption) throw Error(*interruption);

  WriteIfAsked(job, arguments.output, [&](std::ostream& out) {
    out << "state,distance\n";
    for (const auto& [name, distance] : states) out << CsvField(name) << ',' << distance << '\n';
  });
  WriteIfAsked(job, arguments.heatmap, [&](std::ostream& out) { DrawNamesakes(job, out, states); });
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
