// Checking evidence: formulas and certificates.
#include <iterator>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "commands.h"
#include "input_stream.h"
#include "job.h"

namespace epsim::clients::cli {
namespace {

Formula FormulaOf(const Job& job) {
  const Arguments& arguments = job.arguments();
  if (arguments.formula) return Formula::Parse(*arguments.formula);
  if (!arguments.formula_file) RefuseUsage("give the formula with --formula or --formula-file");
  InputStream in(*arguments.formula_file, job.limits());
  const std::string text(std::istreambuf_iterator<char>(in), {});
  return Formula::Parse(text, *arguments.formula_file);
}

std::optional<State> OnlyInitialState(const Model& model) {
  const std::vector<Distribution>& initial = model.initial_distributions();
  const bool is_one_state =
      initial.size() == 1 && initial[0].size() == 1 && initial[0][0].probability == 1;
  return is_one_state ? std::optional(Left(initial[0][0].target)) : std::nullopt;
}

// Nothing means the root.
std::optional<State> WhereToEvaluate(const Job& job) {
  if (job.arguments().state) return job.FindState(Side::kLeft, *job.arguments().state);
  return job.arguments().root ? std::nullopt : OnlyInitialState(job.model(Side::kLeft));
}

std::string ModelWord(State state) { return SideWord(state.side == Side::kLeft); }

std::string SubjectOf(const Job& job, const Claim& claim) {
  if (!claim.states) return "the two models";
  const auto [first, second] = *claim.states;
  std::string both =
      "the states " + Quoted(job.NameOf(first)) + " and " + Quoted(job.NameOf(second));
  if (!job.has_two_models()) return both;
  if (first.side == second.side) return both + ", both of the " + ModelWord(first) + " model,";
  return absl::StrFormat("the state %s of the %s model and the state %s of the %s",
                         Quoted(job.NameOf(first)), ModelWord(first), Quoted(job.NameOf(second)),
                         ModelWord(second));
}

// With the defaults, and without what the certificate says to no effect.
Certificate::Reading ReadingInForce(const Job& job, const Certificate& certificate) {
  Certificate::Reading in_force;
  ReadOptionsOf(certificate.reading(), /*is_first_model=*/true, &in_force);
  if (job.has_two_models()) ReadOptionsOf(certificate.reading(), false, &in_force);
  for (const bool is_first : {true, false})
    ProgramOptionsOf(certificate.reading(), is_first, &in_force);
  for (const auto& setting : certificate.reading()) {
    if (setting.first == "complete" || setting.first == "reward_tolerance")
      in_force.insert(setting);
  }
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
  constexpr std::array kPhrases = {"are related at epsilon", "are not related at epsilon",
                                   "are at distance", "are at a Kantorovich distance of at most"};
  const Claim& claim = certificate.claim();
  const Observation& observation = claim.observation;
  FieldValue states = nullptr;
  FieldValue sides = nullptr;
  if (claim.states) {
    const auto [first, second] = *claim.states;
    states = std::vector{job.NameOf(first), job.NameOf(second)};
    sides = std::vector{ModelWord(first), ModelWord(second)};
  }
  const bool has_gamma = claim.kind == Claim::Kind::kKantorovichAtMost;
  job.report().SetObject("claim", {{"kind", Word(claim.kind)},
                                   {"value", claim.value},
                                   {"relation", Word(claim.relation)},
                                   {"gamma", has_gamma ? std::optional(claim.gamma) : std::nullopt},
                                   {"combined", claim.combined},
                                   {"states", states},
                                   {"sides", sides},
                                   {"labels", job.ObservedLabels(observation)},
                                   {"rewards", observation.rewards},
                                   {"rename", observation.rename},
                                   {"ignore_actions", observation.ignore_actions},
                                   {"missing", Word(observation.missing)},
                                   {"weak", observation.weak},
                                   {"hide", observation.hide},
                                   {"uniformize", observation.uniformize},
                                   {"reading", ReadingInForce(job, certificate)}});
  job.report().Say(absl::StrFormat("valid: %s %s %s  [%s%s%s]", SubjectOf(job, claim),
                                   kPhrases.at(static_cast<std::size_t>(claim.kind)),
                                   WithDecimal(claim.value), Word(claim.relation),
                                   observation.weak         ? ", weak"
                                   : observation.uniformize ? ", uniformized"
                                                            : "",
                                   claim.combined ? ", combined" : ""));
  SayPremises(job, certificate);
}

}  // namespace

Exit Eval(Job& job) {
  const Arguments& arguments = job.arguments();
  if (arguments.relation != "bisimulation" && !AsksForWeak(arguments))
    RefuseUsage("a formula means the same under every --relation, unless --weak is given");
  const Formula formula = FormulaOf(job);
  EvaluationOptions options = {NumberOf("--epsilon", arguments.epsilon),
                               QuestionOf(arguments).discount};
  const Model& model = job.ReadModels()[0];
  options.observation = job.observation();
  options.relation = QuestionOf(arguments).relation;
  const std::optional<State> state = WhereToEvaluate(job);
  const Evaluation evaluation = Evaluate(model, formula, options, job.limits());
  job.Warn(evaluation.warnings);

  Report& report = job.report();
  const std::optional<bool> at_start =
      state || arguments.root ? std::nullopt : evaluation.holds_at_start;
  std::optional<bool> holds = state ? evaluation.holds[state->id] : evaluation.holds_at_root;
  if (at_start) holds = at_start;
  const auto count = static_cast<std::uint64_t>(std::ranges::count(evaluation.holds, true));
  report.Set("holds", holds ? FieldValue(*holds) : nullptr);
  report.Set("satisfying", count);
  if (holds) {
    report.Say(absl::StrFormat("%s %s, with tolerance %s", *holds ? "holds" : "does not hold",
                               state      ? "in " + Quoted(job.NameOf(*state))
                               : at_start ? "at the start"
                                          : "at the root, before the initial distributions",
                               WithDecimal(options.epsilon)));
  } else {
    job.Warn(std::array<std::string, 1>{"the model has no initial state; name one with --state"});
  }
  report.Say(
      absl::StrFormat("It holds in %d of %s.", count, Counted(model.state_count(), "state")));
  if (options.observation.weak) job.ReportObservation(options.observation);
  job.ReportRounding(2 * model.rounding());
  job.ReportStatistics();
  return holds.value_or(true) ? Exit::kYes : Exit::kNo;
}

Exit VerifyCertificate(Job& job) {
  const std::string& path = *job.arguments().certificate;
  InputStream in(path, job.limits());
  const Certificate certificate = Certificate::Read(in, path, job.limits());
  job.ReadToVerify(certificate);
  const Models models = job.models();
  const Verification verification = VerifyFor(certificate, models, job.limits());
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

}  // namespace epsim::clients::cli
