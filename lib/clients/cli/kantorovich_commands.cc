// `--metric kantorovich`: one pair, namesakes, all pairs, or a check.
#include <algorithm>
#include <cfloat>
#include <cmath>

#include "absl/strings/str_format.h"
#include "commands.h"
#include "meaning.h"
#include "pair_tables.h"

namespace epsim::clients::cli {
namespace {

// Writes bounds in full, as one that was rounded to the nearest would be no bound.
class BoundWriter {
 public:
  explicit BoundWriter(const Rational& delta) {
    for (; delta * scale_ < 1000; scale_ = scale_ * 10) ++places_;
  }

  // A decimal, or a fraction if that would need far more places than delta.
  std::string operator()(const Rational& bound) const {
    std::string text = (bound * scale_).ToString();
    if (text.find('/') != std::string::npos) return bound.ToString();
    if (text.size() <= places_) text.insert(0, places_ + 1 - text.size(), '0');
    text.insert(text.size() - places_, ".");
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    return text;
  }

  std::string operator()(const Bounds& bounds) const {
    if (bounds.exact()) return (*this)(bounds.upper);
    return "from " + (*this)(bounds.lower) + " to " + (*this)(bounds.upper);
  }

 private:
  Rational scale_ = 1;
  std::size_t places_ = 0;
};

// The pairs whose lower bound is at most `most`: so no pair within that distance is left out.
template <class Visit>
void ForEachPairUpTo(const Job& job, const KantorovichTable& table, double most, Visit visit) {
  LimitWatch watch(job, std::uint64_t{1} << 22U);
  const std::vector<State> states = AllStates(job);
  for (const State s : states) {
    for (const State t : states) {
      watch.Step();
      const auto [lower, upper] = table.DoublesAt(s, t);
      if (lower <= most) visit(s, t, upper);
    }
  }
}

// A double that is no less than --max.
double MostOf(const Arguments& arguments) {
  if (!arguments.max) return HUGE_VAL;
  const Rational most = NumberOf("--max", *arguments.max);
  if (most < 0) RefuseUsage("--max must not be negative");
  return most.ToDouble() * (1 + 4 * DBL_EPSILON);
}

class KantorovichJob {
 public:
  // The models have been read.
  KantorovichJob(Job& job, const KantorovichOptions& options)
      : job_(job),
        report_(job.report()),
        options_(options),
        solver_(SolverFor<KantorovichSolver>(job.models(), options)),
        // No bound but 0 is below 2^-62.
        text_of_(options.delta * (options.relative ? Rational::Parse("1e-20") : 1)) {
    job.Warn(solver_.warnings());
  }

  // With a `gate`, it returns whether the upper bound is at most that.
  bool OnePair(const std::optional<Rational>& gate) {
    const std::optional<StatePair> states = job_.AskedStates();
    const Bounds bounds = solver_.Distance(states, job_.limits());
    report_.Set("lower", bounds.lower);
    report_.Set("upper", bounds.upper);
    if (gate && !bounds.interruption) ReportGate(bounds, *gate);
    job_.SayHeading("distance " + text_of_(bounds));
    report_.Say(Guarantee(text_of_(bounds.upper)));
    if (!options_.observation.rewards.empty() && bounds.lower > 0 &&
        !job_.ObservedLabels(options_.observation).empty()) {
      report_.Say(
          "Labels are observed too, and states whose labels differ count as far apart as can "
          "be.\nFor the rewards alone, --no-labels may give a far closer bound.");
    }
    if (bounds.lower >= Rational(9, 10)) SayOfHiddenChoices(job_, solver_.statistics());
    EndIfInterrupted(bounds.interruption);
    if (job_.arguments().certificate) job_.WriteCertificate(solver_.Certify(states, job_.limits()));
    Close();
    return !gate || bounds.upper <= *gate;
  }

  void SameNames() {
    const std::vector<StatePair> pairs = Namesakes(job_);
    const std::vector<Bounds> all = solver_.Distances(pairs, job_.limits());
    const std::vector<BoundColumn> columns = {{"lower", "lower_bounds", &Bounds::lower},
                                              {"upper", "upper_bounds", &Bounds::upper}};
    ReportNamesakes(job_, pairs, all, columns, text_of_);
    report_.Say(Guarantee("a pair's upper bound"));
    EndIfInterrupted(FirstInterruption(all));
    WriteNamesakes(job_, pairs, all, columns, text_of_);
    Close();
  }

  void AllPairs(double most) {
    const KantorovichTable table = solver_.AllDistances(job_.limits());
    Summarize(table, most);
    report_.Say(Guarantee("a pair's upper bound"));
    EndIfInterrupted(table.interruption());

    job_.WriteIfAsked(job_.arguments().output, [&](std::ostream& out) {
      PairLister lister(job_, out, ",lower,upper");
      ForEachPairUpTo(job_, table, most, [&](State s, State t, double) {
        const Bounds bounds = table.At(s, t);
        lister.BeginRow(s, t) << ',' << text_of_(bounds.lower) << ',' << text_of_(bounds.upper)
                              << '\n';
      });
    });
    const auto distance_of = [&](State s, State t) {
      const auto [lower, upper] = table.DoublesAt(s, t);
      return lower > most ? NAN : upper;
    };
    DrawAllPairs(job_, distance_of, [&](State s, State t) { return table.At(s, t).upper; });
    Close();
  }

 private:
  void ReportGate(const Bounds& bounds, const Rational& epsilon) {
    report_.Set("related", bounds.upper <= epsilon);
    report_.Set("epsilon", epsilon);
    const std::string within = "within " + WithDecimal(epsilon);
    if (bounds.upper <= epsilon) return report_.Say(within);
    report_.Say(bounds.lower > epsilon
                    ? "not " + within
                    : "not shown to be " + within + "; a smaller --delta may decide it");
  }

  void Summarize(const KantorovichTable& table, double most) {
    std::uint64_t count = 0;
    std::uint64_t at_zero = 0;
    double greatest = 0;
    std::optional<StatePair> farthest;
    ForEachPairUpTo(job_, table, most, [&](State s, State t, double upper) {
      ++count;
      at_zero += upper == 0 ? 1U : 0U;
      if (upper > greatest) farthest = {s, t};
      greatest = std::max(greatest, upper);
    });
    report_.Set("pairs", count);
    report_.Set("pairs_at_zero", at_zero);
    const Arguments::Text& max = job_.arguments().max;
    job_.SayHeading(Counted(count, "ordered pair") +
                    (max ? " with a lower bound of at most " + Printable(*max) : "") +
                    absl::StrFormat(", %d of them with the upper bound 0", at_zero));
    if (!farthest) return;
    const Bounds bounds = table.At(farthest->first, farthest->second);
    const std::string first = NameWithModel(job_, farthest->first);
    const std::string second = NameWithModel(job_, farthest->second);
    report_.SetObject(
        "farthest",
        {{"first", first}, {"second", second}, {"lower", bounds.lower}, {"upper", bounds.upper}});
    report_.Say(absl::StrFormat("Farthest by upper bound: %s against %s, at a distance %s%s.",
                                Printable(first), Printable(second), bounds.exact() ? "of " : "",
                                text_of_(bounds)));
  }

  std::string Guarantee(const std::string& bound) const {
    const std::string none = "No bound on probabilities or rewards is given ";
    if (options_.relation != Relation::kBisimulation) return none + "for simulation.";
    if (options_.observation.missing == MissingAction::kZero) return none + "under --missing zero.";
    if (!job_.model(Side::kLeft).HasFullDistributions() ||
        !job_.model(Side::kRight).HasFullDistributions())
      return none + "for sub-distributions.";
    if (!options_.observation.rewards.empty())
      return "The best expected discounted rewards differ by at most " + bound + ".";
    if (AsksForWeak(job_.arguments())) {
      return "The greatest, or least, probability of anything that is observed, which time is "
             "not,\ndiffers by at most " +
             bound + (options_.gamma < 1 ? " / gamma^n within n reduced steps." : ".");
    }
    if (options_.gamma == 1 && job_.model(Side::kLeft).HasDelays()) {
      return "The greatest, or least, probability of any property of the observed labels, timed "
             "or\nunbounded, differs by at most " +
             bound + ".";
    }
    if (options_.gamma < 1) {
      return "The greatest, or least, probability of any property of the observed labels within n "
             "steps\ndiffers by at most " +
             bound + " / gamma^n.";
    }
    return "The greatest, or least, probability of any property of the observed labels, such as "
           "ever\nreaching one, differs by at most " +
           bound + ".";
  }

  void EndIfInterrupted(const std::optional<Error>& interruption) {
    if (!interruption) return;
    Close();
    throw Error(*interruption);
  }

  void Close() {
    report_.Set("gamma", options_.gamma);
    report_.Set("top", solver_.top());
    job_.ReportObservation(options_.observation);
    // As for the other distance. Here it bounds one step only, since the steps add up.
    const Rational rounding =
        2 * std::max(job_.model(Side::kLeft).rounding(), job_.model(Side::kRight).rounding());
    report_.Set("rounding", rounding);
    if (rounding > 0) {
      report_.Say(absl::StrFormat(
          "Numbers were rounded when read, by at most %.3g in a step, which adds up along a run.\n"
          "The bounds are for the rounded numbers.",
          rounding.ToDouble()));
    }
    job_.ReportStatistics(solver_.statistics());
  }

  Job& job_;
  Report& report_;
  KantorovichOptions options_;
  KantorovichSolver solver_;
  BoundWriter text_of_;
};

}  // namespace

Exit KantorovichDistance(Job& job) {
  const Arguments& arguments = job.arguments();
  KantorovichOptions options = KantorovichOptionsOf(arguments);
  const double most = MostOf(arguments);
  std::optional<Rational> gate;
  if (arguments.command == Check) gate = NumberOf("--epsilon", arguments.epsilon);
  if (gate && *gate < 0) RefuseUsage("--epsilon must not be negative");
  try {
    job.ReadToCompare();
  } catch (const Error& error) {
    // With rewards, even the greatest distance is not known yet.
    if (IsInterruption(error) && !arguments.all_pairs && !arguments.same_names &&
        arguments.rewards.empty()) {
      job.report().Set("lower", Rational(0));
      job.report().Set("upper", Rational(1));
      job.SayHeading("distance from 0 to 1");
    }
    throw;
  }
  options.observation = job.observation();
  KantorovichJob work(job, options);
  if (arguments.all_pairs) {
    work.AllPairs(most);
  } else if (arguments.same_names) {
    work.SameNames();
  } else if (!work.OnePair(gate)) {
    return Exit::kNo;
  }
  return Exit::kYes;
}

}  // namespace epsim::clients::cli
