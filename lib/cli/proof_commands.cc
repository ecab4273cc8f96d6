// Checking evidence: formulas and certificates.
#include <iostream>
#include <sstream>

#include "absl/strings/str_format.h"
#include "commands.h"
#include "job.h"
#include "wording.h"

namespace epsim::cli {
namespace {

Formula FormulaOf(const Arguments& arguments) {
  if (arguments.formula) return Formula::Parse(*arguments.formula);
  if (!arguments.formula_file) RefuseUsage("give the formula with --formula or --formula-file");
  std::ostringstream text;
  if (*arguments.formula_file == "-") {
    text << std::cin.rdbuf();
  } else {
    text << OpenInput(*arguments.formula_file).rdbuf();
  }
  return Formula::Parse(text.view(), *arguments.formula_file);
}

// Nothing means the root.
std::optional<State> WhereToEvaluate(const Job& job) {
  if (job.arguments().state) return job.FindState(Side::kLeft, *job.arguments().state);
  const std::vector<Distribution>& initial = job.model(Side::kLeft).initial_distributions();
  const bool is_one_state =
      initial.size() == 1 && initial[0].size() == 1 && initial[0][0].probability == 1;
  return is_one_state && !job.arguments().root ? std::optional(Left(initial[0][0].target))
                                               : std::nullopt;
}

void ReportClaim(Job& job, const Claim& claim) {
  constexpr std::array kKinds = {"related", "unrelated", "distance"};
  constexpr std::array kPhrases = {"are related at epsilon", "are not related at epsilon",
                                   "are at distance"};
  const auto kind = static_cast<std::size_t>(claim.kind);
  const std::string relation(kRelationWords.at(static_cast<std::size_t>(claim.relation)));
  Report::Object fields = {
      {"kind", std::string(kKinds.at(kind))}, {"value", claim.value}, {"relation", relation}};
  std::string subject = "the two models";
  if (claim.states) {
    const std::vector names = {job.NameOf(claim.states->first), job.NameOf(claim.states->second)};
    subject = "the states " + Quoted(names[0]) + " and " + Quoted(names[1]);
    fields.emplace_back("states", names);
  }
  Report& report = job.report();
  report.SetObject("claim", fields);
  report.Say(absl::StrFormat("valid: %s %s %s  [%s]", subject, kPhrases.at(kind),
                             WithDecimal(claim.value), relation));
  job.ReportObservation(claim.observation);
  for (const auto& [old_name, new_name] : claim.observation.rename) {
    report.Say("The action " + Quoted(old_name) + " counts as " + Quoted(new_name) + ".");
  }
  if (claim.observation.missing == MissingAction::kZero)
    report.Say("A missing action counts as one of mass 0.");
}

}  // namespace

Exit Eval(Job& job) {
  const Arguments& arguments = job.arguments();
  const Formula formula = FormulaOf(arguments);
  EvaluationOptions options = {NumberOf("--epsilon", arguments.epsilon),
                               QuestionOf(arguments).discount};
  const Model& model = job.ReadModels()[0];
  options.observation = job.observation();
  const std::optional<State> state = WhereToEvaluate(job);
  const Evaluation evaluation = Evaluate(model, formula, options, job.limits());
  job.Warn(evaluation.warnings);

  Report& report = job.report();
  const std::optional<bool> holds = state ? evaluation.holds[state->id] : evaluation.holds_at_root;
  const auto count = static_cast<std::uint64_t>(std::ranges::count(evaluation.holds, true));
  report.Set("holds", holds ? Report::Value(*holds) : nullptr);
  report.Set("satisfying", count);
  if (holds) {
    report.Say(absl::StrFormat("%s %s, with tolerance %s", *holds ? "holds" : "does not hold",
                               state ? "in " + Quoted(job.NameOf(*state))
                                     : "at the root, before the initial distributions",
                               WithDecimal(options.epsilon)));
  } else {
    job.Warn(std::array<std::string, 1>{"the model has no initial state; name one with --state"});
  }
  report.Say(
      absl::StrFormat("It holds in %d of %s.", count, Counted(model.state_count(), "state")));
  job.ReportRounding(2 * model.rounding());
  job.ReportStatistics();
  return holds.value_or(true) ? Exit::kYes : Exit::kNo;
}

Exit VerifyCertificate(Job& job) {
  const std::string& path = *job.arguments().certificate;
  std::ifstream file = path == "-" ? std::ifstream() : OpenInput(path);
  const Certificate certificate =
      Certificate::Read(path == "-" ? std::cin : file, path, job.limits());
  const std::span<const Model> models = job.ReadModels(certificate.reading());
  const Verification verification = job.has_two_models()
                                        ? Verify(certificate, models[0], models[1], job.limits())
                                        : Verify(certificate, models[0], job.limits());
  job.report().Set("valid", verification.valid);
  if (verification.valid) {
    ReportClaim(job, certificate.claim());
  } else {
    job.report().Set("reason", verification.reason);
    job.report().Say("not valid: " + verification.reason);
  }
  job.ReportRounding(2 * std::max(models.front().rounding(), models.back().rounding()));
  job.ReportStatistics();
  return verification.valid ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::cli
