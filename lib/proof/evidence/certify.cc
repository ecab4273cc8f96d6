#include <algorithm>
#include <array>

#include "core/partition/lifted_row.h"
#include "model/delays.h"
#include "proof/certificate/certificate_data.h"
#include "proof/evidence/class_rows.h"
#include "proof/evidence/evidence.h"
#include "proof/evidence/proof_builder.h"
#include "proof/evidence/witness_writer.h"

namespace epsim::internal {
namespace {

void WriteSplits(const SplitHistory& history, std::span<const StateId> first_of_class, Rows& rows) {
  for (std::uint32_t round = 1, cut = 1; round < history.round_count(); ++round) {
    for (; cut < history.CutsBefore(round); ++cut) {
      rows.Add({first_of_class[history.SplitterOf(cut).member]});
    }
    rows.EndRow();
  }
}

// A certificate names a class by its first state, and a choice by its position in that state.
void StoreWitness(const Subject& subject, ClassWitness witness,
                  std::span<const StateId> first_of_class, CertificateData& data) {
  subject.models.Restore();
  Context& context = subject.problem().context;
  const Quotient& quotient = subject.quotient;
  const Graph& graph = subject.models.graph();
  MassTable& masses = subject.models.masses();
  std::array rows = {LiftedRow(masses), LiftedRow(masses)};
  std::array lifted = {kNone, kNone};  // The class in each of `rows`.
  const auto position_of = [&](std::size_t side, StateId of_class, ChoiceId choice) -> ChoiceId {
    const IdRange own = graph.choices(first_of_class[of_class]);
    if (own.size() == 1) return 0;
    if (std::exchange(lifted[side], of_class) != of_class) {
      rows[side].Lift(graph, first_of_class[of_class],
                      [&](StateId target) { return quotient.class_of[target]; });
    }
    return rows[side].origin(choice - quotient.graph.choices(of_class)[0]) - own[0];
  };
  const auto rename_ends = [&](std::span<std::uint32_t> arcs) {
    for (std::size_t i = 0; i < arcs.size(); i += 3) {
      for (StateId& end : arcs.subspan(i, 2)) end = first_of_class[end];
    }
    context.Poll(3 + arcs.size());
  };
  for (const std::uint32_t row : Ids(witness.flows.size())) {
    const std::span<std::uint32_t> flow = witness.flows.Edit(row);
    for (const std::size_t side : {0U, 1U}) {
      flow[1 + side] = position_of(side, witness.pairs[flow[0]][side], flow[1 + side]);
    }
    rename_ends(flow.subspan(3));
  }
  for (const std::uint32_t row : Ids(witness.mixtures.size())) {
    const MixtureRow mixture(witness.mixtures.Edit(row));
    const std::span<const StateId> pair = witness.pairs[mixture.pair()];
    const std::size_t mixing = 1 - mixture.side();
    mixture.choice() = position_of(mixture.side(), pair[mixture.side()], mixture.choice());
    const std::span<std::uint32_t> parts = mixture.parts();
    for (std::size_t i = 0; i < parts.size(); i += 2)
      parts[i] = position_of(mixing, pair[mixing], parts[i]);
    rename_ends(mixture.arcs());
  }
  for (const std::uint32_t row : Ids(witness.pairs.size())) {
    for (StateId& state : witness.pairs.Edit(row)) state = first_of_class[state];
  }
  data.pairs = std::move(witness.pairs);
  data.flows = std::move(witness.flows);
  data.mixtures = std::move(witness.mixtures);
  data.masses = std::move(witness.masses);
}

// A trap serves both directions of a two-way simulation.
void StoreTrap(const Subject& subject, const Rational& epsilon,
               std::span<const StateId> first_of_class, CertificateData& data) {
  for (const Pair goal : subject.goals()) {
    if (const auto trap = subject.planner.TrapOf(goal, subject.problem().AtMost(epsilon))) {
      for (const StateId state : trap->states) data.trap.push_back(first_of_class[state]);
      return;
    }
  }
}

// Whether the common denominator is short enough for every checker of version 1.
bool HasUnit(const MassTable& masses, Context& context) {
  if (masses.all_whole()) return true;
  HashSet<Integer> seen;
  Integer common = 1;
  // Words are gathered first, as each step on the long number is dear.
  Integer gathered = 1;
  for (const ValueId id : Ids(masses.size())) {
    const Integer denominator = Denominator(masses.exact(id));
    if (!seen.insert(denominator).second) continue;
    if (gathered.BitLength() + denominator.BitLength() > 63) {
      common = common * (gathered / Gcd(gathered, common % gathered));
      if (common.BitLength() > kMostUnitBits) return false;
      gathered = 1;
      context.Poll(1 + common.BitLength() / 64);
    }
    gathered = Lcm(gathered, denominator);
  }
  return Lcm(common, gathered).BitLength() <= kMostUnitBits;
}

}  // namespace

Certificate Certify(const Subject& subject, Claim claim, SplitUse use) {
  const Problem problem = subject.problem();
  const bool is_distance = claim.kind == Claim::Kind::kDistance;
  CertificateData data;
  for (const Model& model : subject.models.originals())
    data.fingerprints.push_back(Fingerprint(model));
  const std::vector<StateId> first_of_class = WriteClasses(subject.quotient, data.classes);

  if (is_distance ? claim.value > 0 : claim.kind == Claim::Kind::kUnrelated) {
    const Tolerance tolerance =
        is_distance ? problem.Below(claim.value) : problem.AtMost(claim.value);
    Refutation refutation(problem, subject.kind());
    const std::optional<Pair> refuted = Refute(subject, tolerance, {}, refutation, use);
    data.proof = BuildProof(problem, subject.models.observer(), refutation, refuted.value(),
                            Purpose::kCertificate);
    if (std::ranges::any_of(data.proof, &ProofNode::is_block)) {
      WriteSplits(*refutation.splits(), first_of_class, data.splits);
    }
    // Classes ascend with their first states, so the lists stay sorted.
    for (ProofNode& node : data.proof) {
      for (StateId& state : node.holds) state = first_of_class[state];
      for (StateId& state : node.fails) state = first_of_class[state];
    }
  }
  if (is_distance ? claim.value < 1 : claim.kind == Claim::Kind::kRelated) {
    StoreTrap(subject, claim.value, first_of_class, data);
    if (data.trap.empty())
      StoreWitness(subject, WriteWitness(subject, claim.value), first_of_class, data);
  }
  if (data.splits.size() > 0 || !HasUnit(problem.masses, problem.context)) data.version = 2;
  if (claim.combined) data.version = kCombinedVersion;
  if (!data.trap.empty()) data.version = kTrapVersion;
  if (AnyHasDelays(subject.models.originals())) data.version = kDelayVersion;
  data.claim = std::move(claim);
  return CertificateAccess::Wrap(std::move(data));
}

}  // namespace epsim::internal
