#include "report/comparison.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "report/techniques.h"
#include "report/wording.h"
#include "report/words.h"

namespace epsim::clients {
namespace {

constexpr Seconds kDefaultLimit{5};

// A short run is repeated until either of these is reached.
constexpr std::size_t kMostRepeats = 9;
constexpr Seconds kTimeForRepeats{0.2};

// The default comes first.
std::vector<Algorithm> UsualAlgorithms(const ComparisonPlan& plan) {
  if (plan.kantorovich || plan.question.discount.kind() != Discount::Kind::kNone)
    return {Algorithm::kAuto};
  std::vector algorithms = {Algorithm::kLocal, Algorithm::kSweep, Algorithm::kBisection,
                            Algorithm::kSteps, Algorithm::kExact};
  if (plan.all_pairs) std::erase(algorithms, Algorithm::kLocal);
  return algorithms;
}

std::vector<std::string> SwitchesThatBear(const ComparisonPlan& plan, Algorithm algorithm) {
  if (plan.kantorovich)
    return {"flow_reuse", "closed_forms", "quotient",     "namesakes",    "shape",
            "on_the_fly", "policies",     "exact_cycles", "state_values", "focus"};
  std::vector<std::string> names = {"flow_reuse", "closed_forms", "quotient", "envelope"};
  if (algorithm != Algorithm::kAuto && algorithm != UsualAlgorithms(plan)[0]) return names;
  const auto add_if = [&](bool bears, std::initializer_list<std::string> more) {
    if (bears) names.insert(names.end(), more);
  };
  const bool is_plain = plan.question.discount.kind() == Discount::Kind::kNone;
  const bool is_simulation = plan.question.relation != Relation::kBisimulation;
  names.emplace_back("peeling");
  add_if(!plan.all_pairs && is_plain, {"shortcut", "search", "namesakes", "shape", "hand_over",
                                       "transpose", "killer_moves", "rewinds", "traps"});
  add_if(!plan.all_pairs && is_plain && is_simulation, {"attractors"});
  add_if(!plan.all_pairs, {"reach"});
  names.emplace_back("kernels");
  add_if(plan.all_pairs && is_plain && !is_simulation, {"mirror"});
  add_if(plan.all_pairs && is_plain && is_simulation, {"sieve", "block_relation"});
  add_if(plan.question.combined, {"lone_sets", "kept_sets"});
  return names;
}

struct Attempt {
  Bounds bounds;
  std::optional<DistanceTable> table;
  Statistics work;
  Seconds time = {};
};

Attempt BoundOnce(Models models, const ComparisonPlan& plan, KantorovichOptions options,
                  const Limits& limits) {
  options.observation = plan.solver.observation;
  options.tuning = plan.solver.tuning;
  auto solver = SolverFor<KantorovichSolver>(models, options);
  const Clock::time_point start = Clock::now();
  const Bounds bounds = solver.Distance(plan.question.states, limits);
  if (bounds.interruption && bounds.interruption->kind() == ErrorKind::kStopped)
    throw Error(*bounds.interruption);
  return {bounds, {}, solver.statistics(), Clock::now() - start};
}

Attempt SolveOnce(Models models, const ComparisonPlan& plan, const Limits& limits) {
  // A short call never reports, and a host may look for Ctrl-C only when one does.
  if (limits.progress) limits.progress({.phase = "compare"});
  if (plan.kantorovich) return BoundOnce(models, plan, *plan.kantorovich, limits);
  auto solver = SolverFor<Solver>(models, plan.solver);
  Attempt attempt;
  const Clock::time_point start = Clock::now();
  try {
    if (plan.all_pairs) {
      attempt.table = solver.AllDistances(1, plan.question, plan.method, limits);
    } else {
      attempt.bounds = solver.Distance(plan.question, plan.method, limits);
    }
  } catch (const Error& error) {
    if (!IsInterruption(error)) throw;
    attempt.bounds.interruption = error;
  }
  attempt.time = Clock::now() - start;
  const std::optional<Error>& interruption = attempt.bounds.interruption;
  if (interruption && interruption->kind() == ErrorKind::kStopped) throw Error(*interruption);
  attempt.work = solver.statistics();
  return attempt;
}

// The first attempt, with the median time of all.
Run Measure(Models models, ComparisonPlan plan, Algorithm algorithm,
            const std::optional<std::string>& without, const Limits& limits, Consensus& consensus) {
  plan.method.algorithm = algorithm;
  if (without) plan.solver.tuning.*SwitchNamed(*without).is_on = false;
  const auto [bounds, table, work, time] = SolveOnce(models, plan, limits);
  std::vector times = {time};
  for (Seconds total = time;
       !bounds.interruption && times.size() < kMostRepeats && total < kTimeForRepeats;) {
    total += times.emplace_back(SolveOnce(models, plan, limits).time);
  }
  std::ranges::sort(times);
  const Seconds median = (times[times.size() / 2] + times[(times.size() - 1) / 2]) / 2;

  Run run = {.algorithm = algorithm,
             .without = without,
             .seconds = median.count(),
             .repeats = times.size(),
             .work = work};
  if (bounds.interruption) {
    const ErrorKind kind = bounds.interruption->kind();
    run.status = kind == ErrorKind::kTimedOut   ? "out of time"
                 : kind == ErrorKind::kTooLarge ? "out of precision"
                                                : "out of memory";
  }
  if (table) {
    consensus.Add(*table);
    run.precision = table->precision();
    run.distinct_values = std::uint64_t{table->Histogram().size()};
  } else if (!plan.all_pairs) {
    consensus.Add(bounds);
    run.lower = bounds.lower;
    run.upper = bounds.upper;
  }
  return run;
}

// `all_on` is the work of the same algorithm with every switch on.
Fields FieldsOf(const Run& run, const Statistics& all_on, bool all_pairs) {
  const std::string counter(run.without ? SwitchNamed(*run.without).counter : "");
  const auto counted_in = [&](const Statistics& work) -> FieldValue {
    for (const auto& [name, value] : CountersOf(work)) {
      if (name == counter) return value;
    }
    return nullptr;
  };
  using Field = Fields::value_type;
  return {{"algorithm", Word(run.algorithm)},
          {"variant",
           run.without ? "no-" + boost::replace_all_copy(*run.without, "_", "-") : "default"},
          {"status", run.status},
          all_pairs ? Field("values", run.distinct_values) : Field("lower", run.lower),
          all_pairs ? Field("precision", run.precision) : Field("upper", run.upper),
          {"seconds", run.seconds},
          {"peak_memory", run.work.peak_memory},
          {"pairs_visited", run.work.pairs_visited},
          {"networks_built", run.work.networks_built},
          {"augmentations", run.work.augmentations},
          {"repeats", run.repeats},
          {"counter", run.without ? FieldValue(counter) : nullptr},
          {"on", counted_in(all_on)},
          {"off", counted_in(run.work)}};
}

}  // namespace

bool IsInterruption(const Error& error) {
  return error.kind() == ErrorKind::kStopped || error.kind() == ErrorKind::kTimedOut ||
         error.kind() == ErrorKind::kOutOfMemory;
}

void Consensus::Add(const Bounds& bounds) {
  const Bounds known = common_.value_or(bounds);
  common_ = {std::max(known.lower, bounds.lower), std::min(known.upper, bounds.upper)};
  agree_ &= common_->lower <= common_->upper;
}

void Consensus::Add(const DistanceTable& table) {
  if (reference_) {
    reference_->ForEach([&](State s, State t, const Rational& known) {
      const Rational value = table.At(s, t).value();
      if (value == known) return;
      agree_ &= value - table.precision() <= known && known - reference_->precision() <= value;
    });
  }
  if (!reference_ || table.precision() < reference_->precision()) reference_ = table;
}

Comparison RunComparison(Models models, const ComparisonPlan& plan, Limits limits) {
  if (plan.kantorovich && (plan.all_pairs || plan.algorithms || plan.question.combined ||
                           plan.question.discount.kind() != Discount::Kind::kNone)) {
    throw Error(ErrorKind::kInvalidArgument,
                "the Kantorovich distance is compared on one pair, with one algorithm, no combined "
                "transitions, and gamma as its discount");
  }
  if (!limits.time) limits.time = kDefaultLimit;
  Comparison result;
  Consensus consensus;
  for (const Algorithm algorithm : plan.algorithms.value_or(UsualAlgorithms(plan))) {
    const Run all_on = Measure(models, plan, algorithm, std::nullopt, limits, consensus);
    const auto add = [&](const Run& run) {
      result.runs.push_back(run);
      result.fields.push_back(FieldsOf(run, all_on.work, plan.all_pairs));
      result.finished += run.status == "done" ? 1U : 0U;
    };
    add(all_on);
    for (const std::string& name : plan.switches.value_or(SwitchesThatBear(plan, algorithm))) {
      add(Measure(models, plan, algorithm, name, limits, consensus));
    }
  }
  result.agree = consensus.agree();
  return result;
}

std::vector<Row> Comparison::Table() const {
  std::vector<Row> rows(1);
  for (const auto& field : fields.at(0)) rows[0].push_back(field.first);
  for (const Fields& run : fields) {
    rows.emplace_back();
    for (const auto& field : run) rows.back().push_back(CellText(field.second));
  }
  return rows;
}

std::string Comparison::Conclusion() const {
  return Formatted("%d of %d runs finished. The answers %s.", finished, runs.size(),
                   agree ? "agree within their precision" : "DISAGREE");
}

}  // namespace epsim::clients
