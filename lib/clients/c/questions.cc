// Solvers, and what they are asked: distances, checks, differences and certificates.
#include <cerrno>
#include <cmath>
#include <fstream>
#include <system_error>

#include "arguments.h"
#include "context.h"
#include "epsim/delays.h"
#include "epsim/io.h"
#include "epsim/kantorovich.h"
#include "report/techniques.h"
#include "results.h"

namespace epsim::c {
namespace {

static_assert(EPSIM_DIFFERENT_REWARD == static_cast<int>(Difference::Kind::kReward));
static_assert(EPSIM_CLAIM_DISTANCE == static_cast<int>(Claim::Kind::kDistance));
static_assert(EPSIM_CLAIM_KANTOROVICH_AT_MOST == static_cast<int>(Claim::Kind::kKantorovichAtMost));

epsim_bounds ToC(const Bounds& bounds, Storage& storage) {
  return {.lower = storage.Number(bounds.lower),
          .upper = storage.Number(bounds.upper),
          .exact = bounds.exact() ? 1U : 0U,
          .interruption = bounds.interruption ? StatusOf(bounds.interruption->kind()) : EPSIM_OK};
}

epsim_difference ToC(const Mismatch& mismatch, Storage& storage) {
  std::vector<const epsim_targets*> targets;
  targets.reserve(mismatch.targets.size());
  for (const MatchedTargets& matched : mismatch.targets) {
    targets.push_back(
        storage.Keep(epsim_targets{.first_count = matched.first.size(),
                                   .first = StatesToC(matched.first, storage),
                                   .second_count = matched.second.size(),
                                   .second = StatesToC(matched.second, storage),
                                   .first_mass = storage.Number(matched.first_mass),
                                   .second_mass = storage.Number(matched.second_mass),
                                   .first_rate = storage.Number(matched.first_rate),
                                   .second_rate = storage.Number(matched.second_rate)}));
  }
  return {.kind = static_cast<std::uint32_t>(mismatch.kind),
          .in_first = mismatch.in_first ? 1U : 0U,
          .name = storage.Text(mismatch.name),
          .first = StateToC(mismatch.at.first),
          .second = StateToC(mismatch.at.second),
          .first_choice = IndexToC(mismatch.choices.first),
          .second_choice = IndexToC(mismatch.choices.second),
          .gap = storage.Number(mismatch.gap),
          .visits = mismatch.visits,
          .target_count = mismatch.targets.size(),
          .targets = storage.Array(std::move(targets)),
          .effect = mismatch.effect.value_or(NAN),
          .first_reward = storage.Number(mismatch.first_reward),
          .second_reward = storage.Number(mismatch.second_reward),
          .first_samples = mismatch.first_samples,
          .second_samples = mismatch.second_samples,
          .p = mismatch.p.value_or(NAN)};
}

epsim_group ToC(const MismatchGroup& group, Storage& storage) {
  std::vector<std::string> variables;
  std::vector<std::string> values;
  for (const auto& [variable, value] : group.shared) {
    variables.push_back(variable);
    values.push_back(value);
  }
  return {.example = storage.Keep(ToC(group.example, storage)),
          .count = group.count,
          .visits = group.visits,
          .effect = group.effect.value_or(NAN),
          .shared_count = variables.size(),
          .shared_variables = storage.Texts(variables),
          .shared_values = storage.Texts(values)};
}

epsim_differences ToC(const DiffSummary& found, Storage& storage) {
  const PropertyChange change = found.change.value_or(PropertyChange());
  return {.total = found.places.count,
          .count = found.places.mismatches.size(),
          .items = ListToC<Mismatch, epsim_difference>(found.places.mismatches, ToC, storage),
          .total_impact = found.total_impact,
          .group_total = found.group_count,
          .group_count = found.groups.size(),
          .groups = ListToC<MismatchGroup, epsim_group>(found.groups, ToC, storage),
          .first_value = found.change ? storage.Value(change.first) : nullptr,
          .second_value = found.change ? storage.Value(change.second) : nullptr,
          .total_effect = change.total_effect.value_or(NAN),
          .remainder = change.remainder.value_or(NAN)};
}

epsim_observation ToC(const Observation& observation, Storage& storage) {
  epsim_observation result = {};
  result.size = sizeof(result);
  if (observation.ignore_actions) result.flags |= EPSIM_IGNORE_ACTIONS;
  if (observation.missing == MissingAction::kZero) result.flags |= EPSIM_MISSING_AS_ZERO;
  if (observation.labels) {
    if (observation.labels->empty()) result.flags |= EPSIM_NO_LABELS;
    result.label_count = observation.labels->size();
    result.labels = storage.Texts(*observation.labels);
  }
  result.reward_count = observation.rewards.size();
  result.rewards = storage.Texts(observation.rewards);
  std::vector<std::string> old_names;
  std::vector<std::string> new_names;
  for (const auto& [old_name, new_name] : observation.rename) {
    old_names.push_back(old_name);
    new_names.push_back(new_name);
  }
  if (observation.weak) result.flags |= EPSIM_WEAK;
  if (observation.uniformize) result.flags |= EPSIM_UNIFORMIZE;
  result.hide_count = observation.hide.size();
  result.hide = storage.Texts(observation.hide);
  result.rename_count = old_names.size();
  result.rename_from = storage.Texts(old_names);
  result.rename_to = storage.Texts(new_names);
  return result;
}

epsim_verification ToC(const Verification& verification, const Claim& claim, Storage& storage) {
  epsim_question question = {};
  question.size = sizeof(question);
  if (claim.combined) question.flags |= EPSIM_COMBINED;
  question.relation = static_cast<std::uint64_t>(claim.relation);
  if (claim.states)
    question.states = StatesToC({claim.states->first, claim.states->second}, storage);
  return {.valid = verification.valid ? 1U : 0U,
          .claim = static_cast<std::uint32_t>(claim.kind),
          .reason = storage.Text(Printable(verification.reason)),
          .value = storage.Number(claim.value),
          .question = storage.Keep(question),
          .observation = storage.Keep(ToC(claim.observation, storage)),
          .gamma = storage.Number(claim.gamma)};
}

DiffOptions DiffOptionsOf(const epsim_diff_options& options) {
  DiffOptions result = {.states = PairOf(options.states)};
  if (Flags(options.flags, EPSIM_BY_GAP, "a diff").Has(EPSIM_BY_GAP))
    result.order = DiffOptions::Order::kGap;
  if (options.most > 0 && options.most < result.most) result.most = options.most;
  if (options.epsilon != nullptr) result.epsilon = Rational::Parse(options.epsilon);
  if (options.property != nullptr) result.property = options.property;
  if (options.confidence != nullptr) result.confidence = Rational::Parse(options.confidence);
  return result;
}

KantorovichOptions KantorovichOptionsOf(const epsim_kantorovich_options& options) {
  const Flags flags(options.flags, EPSIM_RELATIVE, "options");
  const Question question = QuestionOf(options.question);
  if (question.combined)
    Refuse("EPSIM_COMBINED is for the epsilon-distance, not for the Kantorovich distance");
  KantorovichOptions result = {.relation = question.relation,
                               .observation = ObservationOf(options.observation)};
  result.relative = flags.Has(EPSIM_RELATIVE);
  if (options.gamma != nullptr) result.gamma = Rational::Parse(options.gamma);
  if (options.delta != nullptr) result.delta = Rational::Parse(options.delta);
  return result;
}

Certificate ReadCertificate(const char* path, const Limits& limits) {
  std::ifstream in(path, std::ios::binary);
  if (in.is_open()) in.peek();  // A folder opens, and fails only here.
  if (in.fail()) {
    const std::string reason = std::generic_category().message(errno);
    throw Error(ErrorKind::kIo, "cannot read the file: " + reason, {.file = path});
  }
  return Certificate::Read(in, path, limits);
}

}  // namespace
}  // namespace epsim::c

namespace c = epsim::c;

epsim_status epsim_solver_new(epsim_context* context, const epsim_model* left,
                              const epsim_model* right, const epsim_observation* observation,
                              epsim_solver** solver) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(solver, "solver");
    const epsim::OnDemand first = c::AnyModelOf(left, "left");
    const epsim::SolverOptions options = {.observation = c::ObservationOf(observation)};
    auto made = c::Make<epsim::Solver>(
        c::Kind::kSolver, right == nullptr
                              ? epsim::Solver(first, options)
                              : epsim::Solver(first, c::AnyModelOf(right, "right"), options));
    for (const std::string& warning : made->warnings()) call.Warn(warning);
    *solver = reinterpret_cast<epsim_solver*>(made.release());
  });
}

epsim_status epsim_distance(epsim_context* context, epsim_solver* solver,
                            const epsim_question* question, const epsim_bounds** bounds) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(bounds, "bounds");
    epsim::Solver& asked = c::SolverOf(solver);
    const epsim::Bounds found = c::WithNewWarnings(
        call, asked, [&] { return asked.Distance(c::QuestionOf(question), {}, call.limits()); });
    c::Storage storage;
    *bounds = c::MakeResult(c::ToC(found, storage), storage).release();
  });
}

epsim_status epsim_check(epsim_context* context, epsim_solver* solver,
                         const epsim_question* question, const char* epsilon, uint32_t* related) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(related, "related");
    epsim::Solver& asked = c::SolverOf(solver);
    const epsim::Verdict verdict = c::WithNewWarnings(call, asked, [&] {
      return asked.Check(c::NumberOf(epsilon, "epsilon"), c::QuestionOf(question), call.limits());
    });
    if (verdict.outcome == epsim::Verdict::Outcome::kUnknown)
      throw epsim::Error(verdict.interruption.value());
    *related = verdict.related() ? 1 : 0;
  });
}

epsim_status epsim_solver_counters(epsim_context* context, const epsim_solver* solver,
                                   const epsim_counters** counters) {
  return c::Call(context, [&](c::Context&) {
    c::Required(counters, "counters");
    std::vector<std::string> names;
    std::vector<double> values;
    for (const auto& [name, value] : epsim::clients::CountersOf(c::SolverOf(solver).statistics())) {
      const auto* const count = std::get_if<std::uint64_t>(&value);
      names.push_back(name);
      values.push_back(count != nullptr ? static_cast<double>(*count) : std::get<double>(value));
    }
    c::Storage storage;
    const epsim_counters found = {names.size(), storage.Texts(names),
                                  storage.Array(std::move(values))};
    *counters = c::MakeResult(found, storage).release();
  });
}

epsim_status epsim_reset(epsim_context* context, epsim_solver* solver) {
  return c::Call(context, [&](c::Context&) { c::SolverOf(solver).Reset(); });
}

epsim_status epsim_kantorovich(epsim_context* context, const epsim_model* left,
                               const epsim_model* right, const epsim_kantorovich_options* options,
                               const epsim_bounds** bounds) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(bounds, "bounds");
    const epsim::OnDemand first = c::AnyModelOf(left, "left");
    const epsim_kantorovich_options given = c::Sized(options, "options");
    const epsim::KantorovichOptions settings = c::KantorovichOptionsOf(given);
    epsim::KantorovichSolver solver =
        right == nullptr ? epsim::KantorovichSolver(first, settings)
                         : epsim::KantorovichSolver(first, c::AnyModelOf(right, "right"), settings);
    const std::optional<epsim::StatePair> states = c::QuestionOf(given.question).states;
    c::Storage storage;
    auto result = c::MakeResult(c::ToC(solver.Distance(states, call.limits()), storage), storage);
    for (const std::string& warning : solver.warnings()) call.Warn(warning);
    if (given.certificate_path != nullptr) {
      const epsim::Certificate certificate = solver.Certify(states, call.limits());
      epsim::WriteFile(given.certificate_path, [&](std::ostream& out) { certificate.Write(out); });
    }
    *bounds = result.release();
  });
}

epsim_status epsim_diff(epsim_context* context, epsim_solver* solver,
                        const epsim_diff_options* options, const epsim_differences** differences) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(differences, "differences");
    const epsim::DiffSummary found = c::SolverOf(solver).SummarizeDiff(
        c::DiffOptionsOf(c::Sized(options, "options")), call.limits());
    for (const std::string& warning : found.change.value_or(epsim::PropertyChange()).warnings)
      call.Warn(warning);
    for (const std::string& warning : found.review.value_or(epsim::SampleReview()).warnings)
      call.Warn(warning);
    c::Storage storage;
    *differences = c::MakeResult(c::ToC(found, storage), storage).release();
  });
}

epsim_status epsim_certify(epsim_context* context, epsim_solver* solver,
                           const epsim_question* question, const char* epsilon, const char* path) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(path, "path");
    epsim::Solver& prover = c::SolverOf(solver);
    const epsim::Question asked = c::QuestionOf(question);
    const epsim::Certificate certificate =
        epsilon == nullptr ? prover.CertifyDistance(asked, call.limits())
                           : prover.Certify(epsim::Rational::Parse(epsilon), asked, call.limits());
    epsim::WriteFile(path, [&](std::ostream& out) { certificate.Write(out); });
  });
}

epsim_status epsim_verify(epsim_context* context, const char* path, const epsim_model* left,
                          const epsim_model* right, const epsim_verification** verification) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(verification, "verification");
    const epsim::Model& first = c::ModelOf(left, "left");
    const epsim::Certificate certificate =
        c::ReadCertificate(c::Required(path, "path"), call.limits());
    const epsim::Verification found =
        right == nullptr
            ? epsim::Verify(certificate, first, call.limits())
            : epsim::Verify(certificate, first, c::ModelOf(right, "right"), call.limits());
    c::Storage storage;
    *verification = c::MakeResult(c::ToC(found, certificate.claim(), storage), storage).release();
  });
}

epsim_status epsim_time_bound(epsim_context* context, const epsim_model* left,
                              const epsim_model* right, const epsim_observation* observation,
                              const char* distance, const char* time, const epsim_number** bound) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(bound, "bound");
    std::vector models = {c::ModelOf(left, "left"), c::ModelOf(right, "right")};
    if (c::ObservationOf(observation).uniformize) models = epsim::Uniformize(models, call.limits());
    const auto found = epsim::TimeBound(models[0], models[1], c::NumberOf(distance, "distance"),
                                        c::NumberOf(time, "time"));
    c::Storage storage;
    *bound = found ? c::MakeResult(storage.Number(*found), storage).release() : nullptr;
  });
}
