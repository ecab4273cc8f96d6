// What each kind of claim needs for its proof. With classes.cc and the two
// check_*.cc files, this is all that a valid verdict rests on, beside the models.
#include "base/out_of_memory.h"
#include "model/observation_review.h"
#include "verify/checks.h"

namespace epsim {
namespace internal {
namespace {

Pair PairOf(const Claim& claim, const Union& models, std::size_t model_count) {
  if (!claim.states) {
    Require(model_count == 2, "a claim about whole models needs two");
    return {models.Start(Side::kLeft), models.Start(Side::kRight)};
  }
  const auto id_of = [&](State state) {
    Require(state.id < models.state_count(state.side), "the claim has the unknown state ",
            state.id);
    return models.IdOf(state);
  };
  return {id_of(claim.states->first), id_of(claim.states->second)};
}

void Check(const CertificateData& data, std::span<const Model> models, Context& context) {
  const Claim& claim = data.claim;
  Require(data.fingerprints.size() == models.size(), "the certificate is for ",
          data.fingerprints.size() == 1 ? "one model" : "two models");
  for (const std::size_t i : Ids(models.size())) {
    Require(data.fingerprints[i] == Fingerprint(models[i]), "the certificate is for another ",
            i == 0 ? "first" : "second", " model");
  }
  Require(claim.value >= 0 && claim.value <= 1, "the claimed value is not from 0 to 1");
  RequireObservable(claim.observation, models);
  const Union both(models, claim.observation, Roots::kIfNeeded, context);
  context.Enter("verification");
  const Classes classes(both, data.classes, context);

  const Pair pair = PairOf(claim, both, models.size());
  std::vector<Pair> goals = {{classes[pair.s], classes[pair.t]}};
  const TestKind kind = TestKind::Of(claim.relation);
  if (kind.symmetric || claim.relation == Relation::kTwoWay) goals.push_back(goals[0].Flipped());

  switch (claim.kind) {
    case Claim::Kind::kRelated:
      return CheckRelation(data, classes, kind, claim.value, goals, context);
    case Claim::Kind::kUnrelated:
      return CheckFormula(data.proof, classes, kind, claim.value, goals);
    case Claim::Kind::kDistance:
      // Every distance is a whole number of units, so nothing lies between the two bounds.
      Require(both.masses().CanHold(claim.value),
              "no distance of these models has that denominator");
      if (claim.value < 1) CheckRelation(data, classes, kind, claim.value, goals, context);
      if (claim.value > 0) {
        CheckFormula(data.proof, classes, kind, claim.value - both.masses().ToRational(1), goals);
      }
  }
}

Verification VerifyFor(const Certificate& certificate, std::span<const Model> models,
                       const Limits& limits) {
  return Guarded([&]() -> Verification {
    Context context(limits);
    try {
      Check(CertificateAccess::Data(certificate), models, context);
      return {.valid = true};
    } catch (const InvalidProof& invalid) {
      return {.reason = invalid.reason};
    } catch (const Error& error) {
      // The claim names a label, or needs an initial state, that the models lack.
      if (error.kind() != ErrorKind::kInvalidArgument && error.kind() != ErrorKind::kUnsupported)
        throw;
      return {.reason = error.what()};
    }
  });
}

}  // namespace
}  // namespace internal

Verification Verify(const Certificate& certificate, const Model& model, const Limits& limits) {
  return internal::VerifyFor(certificate, {&model, 1}, limits);
}

Verification Verify(const Certificate& certificate, const Model& left, const Model& right,
                    const Limits& limits) {
  return internal::VerifyFor(certificate, std::array{left, right}, limits);
}

const Claim& Certificate::claim() const { return data_->claim; }

Certificate Certificate::WithReading(Reading reading) const try {
  Certificate copy = *this;
  copy.reading_ = std::move(reading);
  return copy;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

}  // namespace epsim
