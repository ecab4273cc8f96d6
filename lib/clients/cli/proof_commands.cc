// Checking evidence: formulas and certificates.
#include <iterator>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "commands.h"
#include "input_stream.h"
#include "job.h"
#include "wording.h"

namespace epsim::cli {
namespace {

Formula FormulaOf(const Job& job) {
  const Arguments& arguments = job.arguments();
  if (arguments.formula) return Formula::Parse(*arguments.formula);
  if (!arguments.formula_file) RefuseUsage("give the formula with --formula or --formula-file");
  InputStream in(*arguments.formula_file, job.limits());
  const std::string text(std::istreambuf_iterator<char>(in), {});
  return Formula::Parse(text, *arguments.formula_file);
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

std::string SideWord(State state) { return state.side == Side::kLeft ? "first" : "second"; }

std::string SubjectOf(const Job& job, const Claim& claim) {
  if (!claim.states) return "the two models";
  const auto [first, second] = *claim.states;
  std::string both =
      "the states " + Quoted(job.NameOf(first)) + " and " + Quoted(job.NameOf(second));
  if (!job.has_two_models()) return both;
  if (first.side == second.side) return both + ", both of the " + SideWord(first) + " model,";
  return absl::StrFormat("the state %s of the %s model and the state %s of the %s",
                         Quoted(job.NameOf(first)), SideWord(first), Quoted(job.NameOf(second)),
                         SideWord(second));
}

// With the defaults, and without what the certificate says to no effect.
Certificate::Reading ReadingInForce(const Job& job, const Certificate& certificate) {
  Certificate::Reading in_force;
  ReadOptionsOf(certificate.reading(), /*is_first_model=*/true, &in_force);
  if (job.has_two_models()) ReadOptionsOf(certificate.reading(), false, &in_force);
  return in_force;
}

void SayPremises(Job& job, const Certificate& certificate) {
  Report& report = job.report();
  const Observation& observation = certificate.claim().observation;
  job.ReportObservation(observation, SIZE_MAX);
  if (certificate.claim().kind == Claim::Kind::kKantorovichAtMost) {
    report.Say("Gamma is " + WithDecimal(certificate.claim().gamma) +
               (observation.rewards.empty() ? ", and no rewards count."
                                            : ", and rewards count by their difference."));
  }
  for (const auto& [old_name, new_name] : observation.rename) {
    report.Say("The action " + Quoted(old_name) + " counts as " + Quoted(new_name) + ".");
  }
  if (observation.missing == MissingAction::kZero)
    report.Say("A missing action counts as one of mass 0.");
  std::vector<std::string> settings;
  for (const auto& [key, word] : ReadingInForce(job, certificate)) {
    if (word == "auto" || word == "no") continue;
    settings.push_back(absl::StrReplaceAll(key, {{"_", " "}}) + (word == "yes" ? "" : " " + word));
  }
  report.Say("Read with: " + Listed(settings, SIZE_MAX) + ".");
}

void ReportClaim(Job& job, const Certificate& certificate) {
  constexpr std::array kKinds = {"related", "unrelated", "distance", "kantorovich-at-most"};
  constexpr std::array kPhrases = {"are related at epsilon", "are not related at epsilon",
                                   "are at distance", "are at a Kantorovich distance of at most"};
  const Claim& claim = certificate.claim();
  const Observation& observation = claim.observation;
  const auto kind = static_cast<std::size_t>(claim.kind);
  const std::string relation(kRelationWords.at(static_cast<std::size_t>(claim.relation)));
  Report::Object fields = {
      {"kind", std::string(kKinds.at(kind))}, {"value", claim.value}, {"relation", relation}};
  const bool has_gamma = claim.kind == Claim::Kind::kKantorovichAtMost;
  fields.emplace_back("gamma", has_gamma ? std::optional(claim.gamma) : std::nullopt);
  fields.emplace_back("combined", claim.combined);
  Report::Value states = nullptr;
  Report::Value sides = nullptr;
  if (claim.states) {
    const auto [first, second] = *claim.states;
    states = std::vector{job.NameOf(first), job.NameOf(second)};
    sides = std::vector{SideWord(first), SideWord(second)};
  }
  fields.emplace_back("states", states);
  fields.emplace_back("sides", sides);
  fields.emplace_back("labels", job.ObservedLabels(observation));
  fields.emplace_back("rewards", observation.rewards);
  fields.emplace_back("rename", observation.rename);
  fields.emplace_back("ignore_actions", observation.ignore_actions);
  fields.emplace_back("missing",
                      std::string(observation.missing == MissingAction::kZero ? "zero" : "fail"));
  fields.emplace_back("reading", ReadingInForce(job, certificate));
  job.report().SetObject("claim", fields);
  job.report().Say(absl::StrFormat("valid: %s %s %s  [%s%s]", SubjectOf(job, claim),
                                   kPhrases.at(kind), WithDecimal(claim.value), relation,
                                   claim.combined ? ", combined" : ""));
  SayPremises(job, certificate);
}

}  // namespace

Exit Eval(Job& job) {
  const Arguments& arguments = job.arguments();
  const Formula formula = FormulaOf(job);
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
  InputStream in(path, job.limits());
  const Certificate certificate = Certificate::Read(in, path, job.limits());
  const std::span<const Model> models = job.ReadModels(certificate.reading());
  const Verification verification = job.has_two_models()
                                        ? Verify(certificate, models[0], models[1], job.limits())
                                        : Verify(certificate, models[0], job.limits());
  job.report().Set("valid", verification.valid);
  if (verification.valid) {
    ReportClaim(job, certificate);
  } else {
    job.report().SetText("reason", verification.reason);
    job.report().Say("not valid: " + verification.reason);
  }
  job.ReportRounding(2 * std::max(models.front().rounding(), models.back().rounding()));
  job.ReportStatistics();
  return verification.valid ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::cli
