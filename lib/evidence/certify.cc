#include <algorithm>
#include <stdexcept>

#include "certificate/certificate_data.h"
#include "evidence/evidence.h"
#include "evidence/proof_builder.h"

namespace epsim::internal {
namespace {

// The step rule's sink for flows: it writes down as much of a witness as the goals need, with flows
// that stay inside it.
class WitnessWriter {
 public:
  WitnessWriter(Workspace& workspace, TestKind kind, std::span<const StateId> first_of_class,
                Tolerance tolerance, CertificateData& data)
      : problem_(workspace.problem()),
        models_(workspace.models()),
        quotient_(workspace.quotient()),
        first_of_class_(first_of_class),
        tolerance_(std::move(tolerance)),
        data_(data),
        witness_(problem_.graph.state_count(), kind),
        rule_(problem_, kind),
        rows_{LiftedRow(workspace.models().masses()), LiftedRow(workspace.models().masses())} {}

  void Add(Pair pair) { witness_.FindOrAdd(pair); }

  void Write(std::span<const Pair> goals) {
    problem_.context.Enter("certificate");
    Reservation memory(problem_.context);
    is_needed_.resize(witness_.size());
    for (const Pair goal : goals) Need(goal);
    while (data_.pairs.size() < needed_.size()) {
      pair_ = witness_[needed_[data_.pairs.size()]];
      lifted_ = {false, false};
      covered_.clear();
      if (!rule_.Test(pair_, *this, tolerance_, tolerance_.units(), *this).passed) {
        throw std::logic_error("epsim: a pair of a witness fails its test");
      }
      data_.pairs.Add({first_of_class_[pair_.s], first_of_class_[pair_.t]});
      data_.pairs.EndRow();
      memory.Resize(witness_.Bytes() + 2 * (data_.pairs.Bytes() + data_.flows.Bytes()));
      problem_.context.Poll(problem_.graph.Width(pair_.s));
    }
    data_.masses = std::move(flow_masses_).Take();
  }

  // As the relation.
  bool operator()(StateId u, StateId v) const { return u == v || witness_.Find({u, v}) != kNone; }

  std::optional<Estimate> Propose(const Challenge& challenge) const {
    const bool is_covered =
        challenge.by_second && std::ranges::count(covered_, challenge.choice) > 0;
    return is_covered ? std::optional(Estimate()) : std::nullopt;
  }

  bool Take(const Challenge& challenge, const Response& response) {
    // An a-priori answer may have no flow. The checker then tries every set.
    if (response.answer == kNone) {
      for (const ChoiceId answer : challenge.answers) NeedAllBetween(challenge, answer);
      return response.passed;
    }
    const ExactFlow& flow = rule_.FlowTo(response.answer, challenge, *this);
    if (!challenge.by_second && tolerance_.Admits(flow.SinkDeficit()))
      covered_.push_back(response.answer);
    const auto [c, d] = challenge.InOrder(challenge.choice, response.answer);
    data_.flows.Add(
        {static_cast<std::uint32_t>(data_.pairs.size()), PositionOf(0, c), PositionOf(1, d)});
    for (const auto& [source, sink, mass] : flow.Arcs()) {
      const auto [u, v] = challenge.InOrder(problem_.graph.entries(challenge.choice)[source].target,
                                            problem_.graph.entries(response.answer)[sink].target);
      Need({u, v});
      data_.flows.Add({first_of_class_[u], first_of_class_[v],
                       flow_masses_.Intern(Ratio(mass, flow.denominator()))});
    }
    data_.flows.EndRow();
    return true;
  }

 private:
  void Need(Pair pair) {
    const PairId id = pair.s == pair.t ? kNone : witness_.Find(pair);
    if (id == kNone || is_needed_[id]) return;
    is_needed_[id] = true;
    needed_.push_back(id);
  }

  void NeedAllBetween(const Challenge& challenge, ChoiceId answer) {
    for (const Entry from : problem_.graph.entries(challenge.choice)) {
      for (const Entry to : problem_.graph.entries(answer)) {
        const auto [u, v] = challenge.InOrder(from.target, to.target);
        Need({u, v});
      }
    }
  }

  // Where a choice of the pair's first or second class stands among its state's own.
  std::uint32_t PositionOf(std::size_t side, ChoiceId choice) {
    const StateId of_class = side == 0 ? pair_.s : pair_.t;
    const StateId state = first_of_class_[of_class];
    const IdRange own = models_.graph().choices(state);
    if (own.size() == 1) return 0;
    if (!std::exchange(lifted_[side], true)) {
      rows_[side].Lift(models_.graph(), state,
                       [&](StateId target) { return quotient_.class_of[target]; });
    }
    return rows_[side].origin(choice - quotient_.graph.choices(of_class)[0]) - own[0];
  }

  Problem problem_;
  const Union& models_;
  const Quotient& quotient_;
  std::span<const StateId> first_of_class_;
  Tolerance tolerance_;
  CertificateData& data_;
  PairNumbers witness_;
  std::vector<PairId> needed_;  // In the order in which they are written.
  std::vector<bool> is_needed_;
  StepRule rule_;
  Interner<Rational> flow_masses_;

  // Of the pair that is being written.
  Pair pair_ = {};
  std::vector<ChoiceId> covered_;  // Answers whose flows answer them too.
  std::array<LiftedRow, 2> rows_;
  std::array<bool, 2> lifted_ = {};
};

// Lists the classes with several states, and returns the first state of each class.
std::vector<StateId> WriteClasses(const Quotient& quotient, Rows& rows) {
  std::vector<StateId> first(quotient.graph.state_count(), kNone);
  std::vector<StateId> next(quotient.class_of.size());
  for (const StateId state : Ids(next.size()) | std::views::reverse) {
    next[state] = std::exchange(first[quotient.class_of[state]], state);
  }
  for (const StateId head : first) {
    if (next[head] == kNone) continue;
    for (StateId state = head; state != kNone; state = next[state]) rows.Add({state});
    rows.EndRow();
  }
  return first;
}

void WriteSplits(const SplitHistory& history, std::span<const StateId> first_of_class, Rows& rows) {
  for (std::uint32_t round = 1, cut = 1; round < history.round_count(); ++round) {
    for (; cut < history.CutsBefore(round); ++cut) {
      rows.Add({first_of_class[history.SplitterOf(cut).member]});
    }
    rows.EndRow();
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

Certificate Certify(Workspace& workspace, std::span<const Model> models, Claim claim,
                    SplitUse use) {
  const Problem problem = workspace.problem();
  const Question question = {.relation = claim.relation};
  const TestKind kind = TestKind::Of(question);
  const std::vector<Pair> goals =
      GoalsOf(claim.relation, workspace.ClassesOf(workspace.StatesOf(claim.states)));
  const bool is_distance = claim.kind == Claim::Kind::kDistance;
  CertificateData data;
  for (const Model& model : models) data.fingerprints.push_back(Fingerprint(model));
  const std::vector<StateId> first_of_class = WriteClasses(workspace.quotient(), data.classes);

  if (is_distance ? claim.value > 0 : claim.kind == Claim::Kind::kUnrelated) {
    const Tolerance tolerance =
        is_distance ? problem.Below(claim.value) : problem.AtMost(claim.value);
    Refutation refutation(problem, kind);
    const std::optional<Pair> refuted =
        Refute(workspace, question, tolerance, {}, goals, refutation, use);
    data.proof = BuildProof(problem, workspace.names().observer(), refutation, refuted.value(),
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
    const Tolerance tolerance = problem.AtMost(claim.value);
    WitnessWriter writer(workspace, kind, first_of_class, tolerance, data);
    for (const Pair goal : goals) {
      for (const Pair pair : workspace.PlannerFor(kind).Witness(goal, tolerance)) writer.Add(pair);
    }
    writer.Write(goals);
  }
  if (data.splits.size() > 0 || !HasUnit(workspace.masses(), problem.context)) data.version = 2;
  data.claim = std::move(claim);
  return CertificateAccess::Wrap(std::move(data));
}

}  // namespace epsim::internal
