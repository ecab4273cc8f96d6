// What each kind of claim needs for its proof. A valid verdict rests on this folder,
// on exact numbers and on the stored models.
#include <array>
#include <optional>

#include "base/out_of_memory.h"
#include "proof/verify/checks.h"
#include "proof/verify/reduce.h"
#include "proof/verify/require.h"
#include "proof/verify/timing.h"

namespace epsim {
namespace internal::checker {
namespace {

Subject SubjectOf(const Claim& claim, const Classes& classes) {
  const View& view = classes.view();
  const StateId s = claim.states ? view.NumberOf(claim.states->first) : view.Start(Side::kLeft);
  const StateId t = claim.states ? view.NumberOf(claim.states->second) : view.Start(Side::kRight);
  const bool is_both = claim.relation == Relation::kAprioriBisimulation;
  Subject subject = {.classes = classes,
                     .symmetric = is_both || claim.relation == Relation::kBisimulation,
                     .apriori = is_both || claim.relation == Relation::kAprioriSimulation,
                     .combined = claim.combined,
                     .goals = {{classes[s], classes[t]}}};
  if (subject.symmetric || claim.relation == Relation::kTwoWay) {
    subject.goals.emplace_back(classes[t], classes[s]);
  }
  return subject;
}

// Takes every number as it is written.
void CheckStrictly(const CertificateData& data, const Subject& subject, Context& context) {
  const Rational& value = data.claim.value;
  const auto check_witness = [&] {
    data.trap.empty() ? CheckRelation(data, data.masses, subject, value, context)
                      : CheckTrap(data.trap, subject, value, context);
  };
  switch (data.claim.kind) {
    case Claim::Kind::kKantorovichAtMost:
      return CheckBound(data, subject, context);
    case Claim::Kind::kRelated:
      return check_witness();
    case Claim::Kind::kUnrelated:
      return CheckFormula(data, subject, value, Tolerances::kUpToEpsilon, context);
    case Claim::Kind::kDistance:
      if (value < 1) check_witness();
      if (value > 0) CheckFormula(data, subject, value, Tolerances::kBelowEpsilon, context);
  }
}

// The least common denominator of all probabilities, unless it is too long.
std::optional<Integer> UnitDenominator(const View& view, Context& context) {
  HashSet<Integer> denominators;
  for (StateId state = 0; state < view.state_count(); ++state) {
    for (std::size_t choice = 0; choice < view.ActionsOf(state).size(); ++choice) {
      view.ForEachTarget(state, choice, [&](StateId, const Rational& probability) {
        denominators.insert(Denominator(probability));
        context.Poll();
      });
    }
  }
  Integer common = 1;
  for (const Integer& denominator : denominators) {
    common = Lcm(common, denominator);
    if (common.BitLength() > kMostUnitBits) return std::nullopt;
    context.Poll(1 + common.BitLength() / 8);
  }
  return common;
}

// Every deficit is a multiple of the unit. So a flow may be rounded down to it, and no
// distance lies between two multiples. For a claim that is `related` or a `distance`.
void CheckByUnit(const CertificateData& data, const Subject& subject, const Integer& denominator,
                 Context& context) {
  const Rational& value = data.claim.value;
  const bool is_distance = data.claim.kind == Claim::Kind::kDistance;
  Require(!is_distance || denominator % Denominator(value) == 0,
          "no distance of these models has that denominator");
  if (!is_distance || value < 1) {
    std::vector<Rational> masses;
    for (const Rational& mass : data.masses) {
      masses.push_back(Ratio(FloorTimes(mass, denominator), denominator));
      context.Poll(1 + denominator.BitLength());
    }
    CheckRelation(data, masses, subject, value, context);
  }
  if (is_distance && value > 0) {
    CheckFormula(data, subject, value - Ratio(1, denominator), Tolerances::kUpToEpsilon, context);
  }
}

void CheckCertificate(const CertificateData& data, std::span<const Model> models,
                      Context& context) {
  Claim claim = data.claim;
  Require(data.fingerprints.size() == models.size(), "the certificate is for ",
          data.fingerprints.size() == 1 ? "one model" : "two models");
  const std::vector<Model> retimed = RetimeFor(claim, models, context);
  if (!retimed.empty()) models = retimed;
  for (std::size_t i = 0; i < models.size(); ++i) {
    Require(data.fingerprints[i] == Fingerprint(models[i]), "the certificate is for another ",
            i == 0 ? "first" : "second", " model");
  }
  Require(data.version >= kDelayVersion || std::ranges::none_of(models, &Model::HasDelays),
          "a certificate of this version knows no delays");
  const bool is_bound = claim.kind == Claim::Kind::kKantorovichAtMost;
  Require(is_bound || (claim.value >= 0 && claim.value <= 1),
          "the claimed value is not from 0 to 1");
  Require(claim.combined || data.mixtures.size() == 0,
          "only a claim with combined transitions has mixtures");
  context.Enter("verification");
  std::vector<Model> reduced;
  if (claim.observation.weak) models = reduced = ReduceFor(claim, models, context);
  const View view(models, claim.observation, context,
                  is_bound ? View::Metric::kKantorovich : View::Metric::kEpsilon);
  const Classes classes(view, data.classes, context);
  const Subject subject = SubjectOf(claim, classes);
  Require(!claim.combined || !subject.apriori, "an a-priori relation has no combined transitions");
  try {
    CheckStrictly(data, subject, context);
  } catch (const InvalidProof&) {
    if (data.version > 1 || claim.kind == Claim::Kind::kUnrelated) throw;
    const std::optional<Integer> denominator = UnitDenominator(view, context);
    if (!denominator) throw;
    CheckByUnit(data, subject, *denominator, context);
  }
}

Verification VerifyFor(const Certificate& certificate, std::span<const Model> models,
                       const Limits& limits) {
  return Guarded([&]() -> Verification {
    Context context(limits);
    try {
      CheckCertificate(CertificateAccess::Data(certificate), models, context);
      return {.valid = true};
    } catch (const InvalidProof& invalid) {
      return {.reason = invalid.reason};
    }
  });
}

}  // namespace
}  // namespace internal::checker

Verification Verify(const Certificate& certificate, const Model& model, const Limits& limits) {
  return internal::checker::VerifyFor(certificate, {&model, 1}, limits);
}

Verification Verify(const Certificate& certificate, const Model& left, const Model& right,
                    const Limits& limits) {
  return internal::checker::VerifyFor(certificate, std::array{left, right}, limits);
}

}  // namespace epsim
