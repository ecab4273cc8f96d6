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

// A short run is repeated until either of these is reached.
constexpr std::size_t kMostRepeats = 9;
constexpr Seconds kTimeForRepeats{0.2};

// Where a switch gets a row. All but the first are only for the default algorithm.
enum class Scope {
  kEveryAlgorithm,
  kEveryQuestion,
  kOnePair,
  kSearch,
  kAllOfSimulation,
  kCombined
};

// One switch off, and the counter that shows what it does.
struct Variant {
  const char* name;
  Scope scope;
  Tuning tuning;
  const char* counter_name;
  std::uint64_t Statistics::*counter;
};

// clang-format off
constexpr std::array<Variant, 20> kVariants = {{
    {"default", Scope::kEveryAlgorithm, {}, nullptr, nullptr},
    {"no-flow-reuse", Scope::kEveryAlgorithm, {.flow_reuse = false},
     "networks_reused", &Statistics::networks_reused},
    {"no-closed-forms", Scope::kEveryAlgorithm, {.closed_forms = false},
     "closed_forms", &Statistics::closed_forms},
    {"no-quotient", Scope::kEveryAlgorithm, {.quotient = false},
     "classes", &Statistics::classes},
    {"no-envelope", Scope::kEveryAlgorithm, {.envelope = false},
     "envelopes", &Statistics::envelopes},
    {"no-peeling", Scope::kEveryQuestion, {.peeling = false},
     "peeled_states", &Statistics::peeled_states},
    {"no-shortcut", Scope::kSearch, {.shortcut = false},
     "shortcuts", &Statistics::shortcuts},
    {"no-search", Scope::kSearch, {.search = false},
     "pairs_visited", &Statistics::pairs_visited},
    {"no-namesakes", Scope::kSearch, {.namesakes = false},
     "namesake_guesses", &Statistics::namesake_guesses},
    {"no-shape", Scope::kSearch, {.shape = false},
     "shape_guesses", &Statistics::shape_guesses},
    {"no-clusters", Scope::kSearch, {.clusters = false},
     "cluster_guesses", &Statistics::cluster_guesses},
    {"no-parallel-search", Scope::kSearch, {.parallel_search = false},
     "search_batches", &Statistics::search_batches},
    {"no-hand-over", Scope::kSearch, {.hand_over = false},
     "hand_overs", &Statistics::hand_overs},
    {"no-transpose", Scope::kSearch, {.transpose = false},
     "transpositions", &Statistics::transpositions},
    {"no-reach", Scope::kOnePair, {.reach = false},
     "candidates", &Statistics::candidates},
    {"no-kernels", Scope::kEveryQuestion, {.kernels = false},
     "vector_tests", &Statistics::vector_tests},
    {"no-sieve", Scope::kAllOfSimulation, {.sieve = false},
     "sieves", &Statistics::sieves},
    {"no-block-relation", Scope::kAllOfSimulation, {.block_relation = false},
     "block_tests", &Statistics::block_tests},
    {"no-lone-sets", Scope::kCombined, {.lone_sets = false},
     "lone_sets", &Statistics::lone_sets},
    {"no-kept-sets", Scope::kCombined, {.kept_sets = false},
     "kept_sets", &Statistics::kept_sets},
}};
// clang-format on

bool BearsOn(Scope scope, const Question& question, bool all_pairs) {
  const bool is_plain = question.discount.kind() == Discount::Kind::kNone;
  switch (scope) {
    case Scope::kOnePair:
      return !all_pairs;
    case Scope::kSearch:
      return !all_pairs && is_plain;
    case Scope::kAllOfSimulation:
      return all_pairs && is_plain && question.relation != Relation::kBisimulation;
    case Scope::kCombined:
      return question.combined;
    default:
      return true;
  }
}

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
  Bounds bounds;
  std::optional<DistanceTable> table;
  Statistics work;
  Seconds time = {};
  std::uint64_t repeats = 1;
};

Run RunOnce(const Job& job, const Question& question, const Method& method, const Tuning& tuning) {
  Limits limits = job.limits();
  limits.time = TimeoutOf(job.arguments()).value_or(kDefaultLimit);
  Solver solver = job.MakeSolver(tuning);
  Run run;
  const Clock::time_point start = Clock::now();
  try {
    if (job.arguments().all_pairs) {
      run.table = solver.AllDistances(1, question, method, limits);
    } else {
      run.bounds = solver.Distance(question, method, limits);
    }
  } catch (const Error& error) {
    if (!IsInterruption(error)) throw;
    run.bounds.interruption = error;
  }
  run.time = Clock::now() - start;
  const std::optional<Error>& interruption = run.bounds.interruption;
  if (interruption && interruption->kind() == ErrorKind::kStopped) throw Error(*interruption);
  run.work = solver.statistics();
  return run;
}

// The first run, with the median time of all.
Run Measure(const Job& job, const Question& question, const Method& method, const Tuning& tuning) {
  Run run = RunOnce(job, question, method, tuning);
  std::vector times = {run.time};
  for (Seconds total = run.time;
       !run.bounds.interruption && times.size() < kMostRepeats && total < kTimeForRepeats;) {
    total += times.emplace_back(RunOnce(job, question, method, tuning).time);
  }
  std::ranges::sort(times);
  run.time = (times[times.size() / 2] + times[(times.size() - 1) / 2]) / 2;
  run.repeats = times.size();
  return run;
}

std::string StatusOf(const std::optional<Error>& interruption) {
  if (!interruption) return "done";
  return interruption->kind() == ErrorKind::kTimedOut ? "out of time" : "out of memory";
}

// `all_on` is the work of the same algorithm with every switch on.
Report::Object FieldsOf(const Run& run, Algorithm algorithm, const Variant& variant,
                        const Statistics& all_on, bool all_pairs) {
  using Value = Report::Value;
  Report::Object fields = {
      {"algorithm", std::string(kAlgorithmWords.at(static_cast<std::size_t>(algorithm)))},
      {"variant", std::string(variant.name)},
      {"status", StatusOf(run.bounds.interruption)}};
  if (all_pairs) {
    const std::optional<DistanceTable>& table = run.table;
    fields.emplace_back("values",
                        table ? Value(std::uint64_t{table->Histogram().size()}) : nullptr);
    fields.emplace_back("precision", table ? std::optional(table->precision()) : std::nullopt);
  } else {
    fields.insert(fields.end(), {{"lower", run.bounds.lower}, {"upper", run.bounds.upper}});
  }
  const bool counts = variant.counter != nullptr;
  fields.insert(fields.end(),
                {{"seconds", run.time.count()},
                 {"peak_memory", run.work.peak_memory},
                 {"pairs_visited", run.work.pairs_visited},
                 {"networks_built", run.work.networks_built},
                 {"augmentations", run.work.augmentations},
                 {"repeats", run.repeats},
                 {"counter", counts ? Value(std::string(variant.counter_name)) : nullptr},
                 {"on", counts ? Value(all_on.*variant.counter) : nullptr},
                 {"off", counts ? Value(run.work.*variant.counter) : nullptr}});
  return fields;
}

// The default comes first.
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
  const std::vector<Algorithm> algorithms = AlgorithmsFor(arguments);
  for (const Algorithm algorithm : algorithms) {
    method.algorithm = algorithm;
    Statistics all_on;
    for (const Variant& variant : kVariants) {
      if (algorithm == algorithms[0] ? !BearsOn(variant.scope, question, arguments.all_pairs)
                                     : variant.scope != Scope::kEveryAlgorithm) {
        continue;
      }
      const Run run = Measure(job, question, method, variant.tuning);
      consensus.Add(run.bounds);
      if (run.table) consensus.Add(*run.table);
      if (variant.counter == nullptr) all_on = run.work;
      runs.push_back(FieldsOf(run, algorithm, variant, all_on, arguments.all_pairs));
      finished += run.bounds.interruption ? 0U : 1U;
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
