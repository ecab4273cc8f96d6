// Questions about one pair of states, or of models.
#include "commands.h"
#include "meaning.h"

namespace epsim::clients::cli {
namespace {

bool WantsExplanation(const Arguments& arguments) {
  return arguments.explain || arguments.formula_file;
}

void RequireCertifiable(const Arguments& arguments) {
  if (arguments.certificate && arguments.discount) {
    RefuseUsage(
        "there are no certificates under --discount; --explain gives a formula for `epsim eval`");
  }
}

void RequireOptionsOfMetric(const Arguments& a) {
  struct Flag {
    const char* name;
    bool is_given;
    bool is_for_kantorovich;
  };
  const bool is_kantorovich = AsksForKantorovich(a);
  for (const Flag& flag : {Flag{"--gamma", a.gamma.has_value(), true},
                           {"--no-on-the-fly", !a.tuning.on_the_fly, true},
                           {"--no-policies", !a.tuning.policies, true},
                           {"--no-exact-cycles", !a.tuning.exact_cycles, true},
                           {"--no-state-values", !a.tuning.state_values, true},
                           {"--no-focus", !a.tuning.focus, true},
                           {"--discount", a.discount.has_value(), false},
                           {"--combined", a.combined, false},
                           {"--explain", a.explain, false},
                           {"--formula-file", a.formula_file.has_value(), false},
                           {"--horizon", a.horizon.has_value(), false},
                           {"--time", a.time.has_value(), false},
                           {"--algorithm", a.algorithm != "auto", false},
                           {"--steps", a.steps.has_value(), false},
                           {"--no-envelope", !a.tuning.envelope, false}}) {
    if (!flag.is_given || flag.is_for_kantorovich == is_kantorovich) continue;
    const std::string name = flag.name;
    if (!is_kantorovich) RefuseUsage(name + " needs --metric kantorovich");
    RefuseUsage(name + " is for the epsilon-distance, not for --metric kantorovich" +
                (name == "--discount" ? ", which is discounted by --gamma" : ""));
  }
}

void RequireFittingOptions(const Arguments& a, const Method& method) {
  RequireOptionsOfMetric(a);
  if (a.steps && method.algorithm != Algorithm::kSteps)
    RefuseUsage("--steps needs --algorithm steps");
  if (a.delta && method.algorithm != Algorithm::kBisection && !a.discount &&
      !AsksForKantorovich(a) && !AsksForWeak(a)) {
    RefuseUsage("--delta needs --algorithm bisection, --discount, --weak, or --metric kantorovich");
  }
  if (a.all_pairs || a.same_names) {
    if (WantsExplanation(a) || a.certificate || a.horizon || a.time) {
      RefuseUsage(
          "--explain, --certificate, --horizon and --time are for one pair, not for --all-pairs or "
          "--same-names");
    }
  } else if (a.output || a.heatmap) {
    RefuseUsage("-o and --heatmap need --all-pairs or --same-names");
  }
  RequireCertifiable(a);
}

void ReportBounds(Job& job, const Bounds& bounds) {
  Report& report = job.report();
  if (!bounds.interruption && (bounds.exact() || !AsksForWeak(job.arguments())))
    report.Set("distance", bounds.upper);
  report.Set("lower", bounds.lower);
  report.Set("upper", bounds.upper);
  if (!bounds.exact() && !bounds.interruption && AsksForWeak(job.arguments())) {
    constexpr int kDigits = 12;  // The fractions are only a product of rounding.
    return job.SayHeading("distance from " + DecimalBound(bounds.lower, kDigits, false) + " to " +
                          DecimalBound(bounds.upper, kDigits, true));
  }
  job.SayHeading(bounds.exact() ? "distance " + WithDecimal(bounds.upper)
                                : "distance from " + WithDecimal(bounds.lower) + " to " +
                                      WithDecimal(bounds.upper));
}

std::string Gloss(const Job& job, Relation relation, const Rational& distance) {
  const Arguments& arguments = job.arguments();
  if (distance == 1) return "No smaller tolerance relates them; --explain says why.";
  std::string matching = relation == Relation::kSimulation
                             ? "The second matches every step of the first"
                             : "Each matches every step of the other";
  if (arguments.combined) matching += ", by mixing choices if need be,";
  if (arguments.discount && distance == 0)
    return matching + " exactly at first, and more loosely later.";
  if (arguments.discount)
    return matching + " up to that much probability, and later steps more loosely.";
  if (distance == 0) return matching + " exactly.";
  if (std::ranges::any_of(job.models(), &Model::HasDelays))
    return matching +
           " up to that share of its jumps; errors add up over time.\nA rare jump beside a fast "
           "one counts little, however much it has changed.";
  return matching + " up to that much probability; errors add up over steps.";
}

// What follows from a weak distance, or that one may be wanted.
void SayOfHiddenSteps(Job& job, const Solver& solver, Relation relation, const Rational& distance) {
  Report& report = job.report();
  if (!AsksForWeak(job.arguments())) {
    const auto has_hidden = [](const Model& model) {
      return !HiddenActions(model, {.weak = true}).empty();
    };
    if (distance >= Rational(9, 10) && !job.arguments().discount &&
        std::ranges::none_of(job.models(), &Model::HasDelays) &&
        std::ranges::any_of(job.models(), has_hidden))
      report.Say("If one model takes unnamed steps that the other does not, try --weak.");
  } else if (distance < 1) {
    const std::string subject =
        relation == Relation::kSimulation
            ? "The first's greatest chance of a label exceeds the second's"
        : relation == Relation::kTwoWay
            ? "The greatest chances of a label differ"
            : "The greatest, or least, probabilities of what is observed differ";
    report.Say(subject + (distance == 0 ? " by nothing, however long runs take."
                                        : " by at most that much for each step\nof the reduced "
                                          "models. Time is not observed."));
  } else {
    SayOfHiddenChoices(job, solver.statistics());
  }
}

// An interruption while reading gives the bounds that always hold.
Bounds ReadAndSolve(Job& job, std::optional<Solver>& solver, Question& question,
                    const Method& method) {
  try {
    job.ReadToCompare();
  } catch (const Error& error) {
    if (!IsInterruption(error)) throw;
    return {.interruption = error};
  }
  question.states = job.AskedStates();
  return solver.emplace(job.MakeSolver()).Distance(question, method, job.limits());
}

}  // namespace

Exit Distance(Job& job) {
  const Arguments& arguments = job.arguments();
  const Method method = MethodOf(arguments);
  RequireFittingOptions(arguments, method);
  if (AsksForKantorovich(arguments)) return KantorovichDistance(job);
  if (arguments.all_pairs) return AllPairs(job);
  if (arguments.same_names) return SameNames(job);

  Question question = QuestionOf(arguments);
  std::optional<Solver> solver;
  const Bounds bounds = ReadAndSolve(job, solver, question, method);
  ReportBounds(job, bounds);
  if (bounds.interruption) {
    if (solver) job.ReportClosing(*solver);
    throw Error(*bounds.interruption);
  }
  if (WantsExplanation(arguments)) {
    const std::optional<Explanation> explanation = solver->ExplainDistance(question, job.limits());
    if (explanation) ReportExplanation(job, *explanation);
  }
  if (bounds.upper == 0 || !WantsExplanation(arguments)) {
    job.report().Say(Gloss(job, question.relation, bounds.upper));
  }
  SayOfHiddenSteps(job, *solver, question.relation, bounds.upper);
  if (arguments.horizon)
    ReportHorizon(job, job.model(Side::kLeft), job.model(Side::kRight), bounds.upper);
  if (arguments.time)
    ReportTime(job, job.model(Side::kLeft), job.model(Side::kRight), bounds.upper);
  if (arguments.certificate) job.WriteCertificate(solver->CertifyDistance(question, job.limits()));
  job.ReportClosing(*solver);
  return Exit::kYes;
}

Exit Check(Job& job) {
  const Arguments& arguments = job.arguments();
  RequireFittingOptions(arguments, MethodOf(arguments));
  if (AsksForKantorovich(arguments)) return KantorovichDistance(job);
  const Rational epsilon = NumberOf("--epsilon", arguments.epsilon);
  Question question = QuestionOf(arguments);
  job.ReadToCompare();
  question.states = job.AskedStates();
  Solver solver = job.MakeSolver();
  const Verdict verdict = solver.Check(epsilon, question, job.limits());
  if (verdict.interruption) throw Error(*verdict.interruption);

  job.report().Set("related", verdict.related());
  job.report().Set("epsilon", epsilon);
  job.SayHeading(std::string(verdict.related() ? "related" : "not related") + " at epsilon " +
                 WithDecimal(epsilon));
  if (!verdict.related()) SayOfHiddenChoices(job, solver.statistics());
  if (!verdict.related() && WantsExplanation(arguments)) {
    ReportExplanation(job, solver.Explain(epsilon, question, job.limits()).value());
  }
  if (arguments.certificate) job.WriteCertificate(solver.Certify(epsilon, question, job.limits()));
  job.ReportClosing(solver);
  return verdict.related() ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::clients::cli
