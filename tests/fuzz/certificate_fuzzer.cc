// Whatever the checker accepts about the stored models, the solver must confirm.
#include "epsim/kantorovich.h"
#include "epsim/solver.h"
#include "tests/fuzz/harness.h"

extern "C" int fuzz_certificate(const std::uint8_t* data, std::size_t size) {
  using epsim::Claim;
  static const epsim::Model kLeft =
      epsim::ReadModel(EPSIM_SOURCE_DIR "/tests/proof/stored/left.pa");
  static const epsim::Model kRight =
      epsim::ReadModel(EPSIM_SOURCE_DIR "/tests/proof/stored/right.pa");
  std::istringstream in{std::string(epsim::BytesOf(data, size))};
  std::optional<epsim::Certificate> certificate;
  try {
    certificate = epsim::Certificate::Read(in);
  } catch (const epsim::Error& error) {
    epsim::Require(epsim::Printable(error.cause()) == error.cause());
    return 0;
  }
  if (!Verify(*certificate, kLeft, kRight).valid) return 0;

  const Claim& claim = certificate->claim();
  if (claim.kind == Claim::Kind::kKantorovichAtMost) {
    epsim::KantorovichSolver judge(
        kLeft, kRight,
        {.relation = claim.relation, .gamma = claim.gamma, .observation = claim.observation});
    epsim::Require(judge.Distance(claim.states).lower <= claim.value);
    return 0;
  }
  epsim::Solver solver(kLeft, kRight, {claim.observation});
  const auto holds_at = [&](const epsim::Rational& epsilon) {
    return solver.Check(epsilon, {claim.relation, claim.states}).related();
  };
  if (claim.kind == Claim::Kind::kDistance) {
    epsim::Require(claim.value == 1 || holds_at(claim.value));
    epsim::Require(claim.value == 0 || !holds_at(claim.value * epsim::Rational(99, 100)));
  } else {
    epsim::Require(holds_at(claim.value) == (claim.kind == Claim::Kind::kRelated));
  }
  return 0;
}
