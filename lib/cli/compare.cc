// Every algorithm and variant on one question. Each run has a solver of its own.
#include <algorithm>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "commands.h"
#include "meaning.h"
#include "wording.h"

namespace epsim::cli {
namespace {

constexpr Seconds kDefaultLimit{5};

struct Variant {
  const char* name;
  Tuning tuning;
};

constexpr std::array<Variant, 5> kVariants = {{{"default", {}},
                                               {"no-flow-reuse", {.flow_reuse = false}},
                                               {"no-closed-forms", {.closed_forms = false}},
                                               {"no-quotient", {.quotient = false}},
                                               {"no-envelope", {.envelope = false}}}};

// Collects answers, and notices when no true distance can fit them all.
class Consensus {
 public:
  bool agree() const { return agree_; }

  void Add(const Bounds& bounds) {
    common_ = {std::max(common_.lower, bounds.lower), std::min(common_.upper, bounds.upper)};
    agree_ &= common_.lower <= common_.upper;
  }

  // Against the most precise table so far.
  void Add(const DistanceTable& table) {
    if (reference_) {
      reference_->ForEach([&](State s, State t, const Rational& known) {
        const Rational value = table.At(s, t).value();
        if (value == known) return;
        agree_ &= value - table.precision() <= known && known - reference_->precision() <= value;
      });
    }
    if (!reference_ || table.precision() < reference_->precision()) reference_ = table;
  }

 private:
  bool agree_ = true;
  Bounds common_;
  std::optional<DistanceTable> reference_;
};

struct Run {
  Report::Object fields;
  bool finished;
};

std::string StatusOf(const std::optional<Error>& interruption) {
  if (!interruption) return "done";
  if (interruption->kind() == ErrorKind::kStopped) throw Error(*interruption);
  return interruption->kind() == ErrorKind::kTimedOut ? "out of time" : "out of memory";
}

Run RunOne(const Job& job, const Question& question, const Method& method, const Variant& variant,
           Consensus& consensus) {
  Limits limits = job.limits();
  limits.time = TimeoutOf(job.arguments()).value_or(kDefaultLimit);
  Solver solver = job.MakeSolver(variant.tuning);
  Bounds bounds;
  std::optional<DistanceTable> table;
  const Clock::time_point start = Clock::now();
  try {
    if (job.arguments().all_pairs) {
      table = solver.AllDistances(1, question, method, limits);
    } else {
      bounds = solver.Distance(question, method, limits);
    }
  } catch (const Error& error) {
    if (!IsInterruption(error)) throw;
    bounds.interruption = error;
  }
  const Seconds time = Clock::now() - start;
  consensus.Add(bounds);
  if (table) consensus.Add(*table);

  Report::Object fields = {
      {"algorithm", std::string(kAlgorithmWords.at(static_cast<std::size_t>(method.algorithm)))},
      {"variant", std::string(variant.name)},
      {"status", StatusOf(bounds.interruption)}};
  if (job.arguments().all_pairs) {
    fields.emplace_back("values",
                        table ? Report::Value(std::uint64_t{table->Histogram().size()}) : nullptr);
    fields.emplace_back("precision", table ? Report::Value(table->precision()) : nullptr);
  } else {
    fields.insert(fields.end(), {{"lower", bounds.lower}, {"upper", bounds.upper}});
  }
  const Statistics work = solver.statistics();
  fields.insert(fields.end(), {{"seconds", time.count()},
                               {"peak_memory", work.peak_memory},
                               {"pairs_visited", work.pairs_visited},
                               {"networks_built", work.networks_built},
                               {"augmentations", work.augmentations}});
  return {std::move(fields), !bounds.interruption};
}

std::vector<Algorithm> AlgorithmsFor(const Arguments& arguments) {
  if (arguments.discount) return {Algorithm::kAuto};
  std::vector algorithms = {Algorithm::kLocal, Algorithm::kSweep, Algorithm::kBisection,
                            Algorithm::kSteps, Algorithm::kExact};
  if (arguments.all_pairs) std::erase(algorithms, Algorithm::kLocal);
  return algorithms;
}

std::vector<std::vector<std::string>> TableOf(const std::vector<Report::Object>& runs) {
  std::vector<std::vector<std::string>> rows(1);
  for (const auto& field : runs[0]) rows[0].push_back(field.first);
  for (const Report::Object& run : runs) {
    rows.emplace_back();
    for (const auto& field : run) rows.back().push_back(Report::TextOf(field.second));
  }
  return rows;
}

}  // namespace

Exit Compare(Job& job) {
  const Arguments& arguments = job.arguments();
  Question question = QuestionOf(arguments);
  Method method = MethodOf(arguments);
  job.ForgetTimeout();
  job.ReadModels();
  if (!arguments.all_pairs) question.states = job.AskedStates();
  const Rational rounding = job.MakeSolver().rounding();

  Consensus consensus;
  std::vector<Report::Object> runs;
  std::uint64_t finished = 0;
  for (const Algorithm algorithm : AlgorithmsFor(arguments)) {
    method.algorithm = algorithm;
    for (const Variant& variant : kVariants) {
      Run run = RunOne(job, question, method, variant, consensus);
      runs.push_back(std::move(run.fields));
      finished += run.finished ? 1 : 0;
    }
  }

  Report& report = job.report();
  report.Set("agree", consensus.agree());
  report.Set("finished", finished);
  report.SetObjects("runs", runs);
  const std::vector<std::vector<std::string>> rows = TableOf(runs);
  std::vector<std::string> csv;
  csv.reserve(rows.size());
  for (const std::vector<std::string>& row : rows) csv.push_back(absl::StrJoin(row, ","));
  const std::string verdict = absl::StrFormat(
      "%d of %d runs finished. %s", finished, runs.size(),
      consensus.agree() ? "The answers agree within their precision." : "The answers DISAGREE.");
  if (arguments.csv) {
    report.SayAll(csv);
    report.Set("rounding", rounding);
    if (!consensus.agree()) job.Warn({&verdict, 1});
  } else {
    report.SayAll(Tabulated(rows));
    report.Say(verdict + "  [" + DescribeRelation(arguments) + "]");
    job.ReportRounding(rounding);
  }
  if (arguments.output) {
    WriteFile(*arguments.output,
              [&](std::ostream& out) { out << absl::StrJoin(csv, "\n") << '\n'; });
  }
  return consensus.agree() ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::cli
