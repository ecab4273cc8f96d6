// Every algorithm and variant on one question.
#include "absl/strings/str_join.h"
#include "commands.h"
#include "job.h"

namespace epsim::clients::cli {

Exit Compare(Job& job) {
  const Arguments& arguments = job.arguments();
  ComparisonPlan plan = {.question = QuestionOf(arguments),
                         .method = MethodOf(arguments),
                         .all_pairs = arguments.all_pairs};
  if (AsksForKantorovich(arguments)) plan.kantorovich = KantorovichOptionsOf(arguments);
  if (arguments.gamma && !plan.kantorovich) RefuseUsage("--gamma needs --metric kantorovich");
  job.ForgetTimeout();
  job.ReadToCompare();
  if (!arguments.all_pairs) plan.question.states = job.AskedStates();
  plan.solver.observation = job.observation();
  const Rational rounding = job.MakeSolver().rounding();
  Limits limits = job.limits();
  limits.time = TimeoutOf(arguments);
  const Comparison comparison = RunComparison(job.models(), plan, limits);

  Report& report = job.report();
  report.Set("agree", comparison.agree);
  report.Set("finished", comparison.finished);
  report.SetObjects("runs", comparison.fields);
  std::vector<std::string> csv;
  for (const Row& row : comparison.Table()) csv.push_back(absl::StrJoin(row, ","));
  if (arguments.csv) {
    report.Say(absl::StrJoin(csv, "\n"));
    report.Set("rounding", rounding);
    if (!comparison.agree) job.Warn(std::array{comparison.Conclusion()});
  } else {
    report.Tabulate(comparison.Table());
    job.SayHeading(comparison.Conclusion());
    job.ReportRounding(rounding);
  }
  if (arguments.output) {
    WriteFile(*arguments.output,
              [&](std::ostream& out) { out << absl::StrJoin(csv, "\n") << '\n'; });
  }
  return comparison.agree ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::clients::cli
