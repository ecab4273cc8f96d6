#include <algorithm>
#include <stdexcept>

#include "api/evidence.h"
#include "certificate/certificate_data.h"
#include "flow/closed_form.h"
#include "logic/proof_builder.h"

namespace epsim::internal {
namespace {

// Writes a witness down, with flows that stay inside it.
class WitnessWriter {
 public:
  WitnessWriter(Workspace& workspace, const PairGraph& pairs,
                std::span<const StateId> first_of_class, Integer epsilon, CertificateData& data)
      : models_(workspace.models()),
        quotient_(workspace.quotient()),
        pairs_(pairs),
        first_of_class_(first_of_class),
        epsilon_(std::move(epsilon)),
        data_(data),
        masses_(workspace.masses()),
        rows_{LiftedRow(workspace.models().masses()), LiftedRow(workspace.models().masses())} {}

  void Write(std::span<const NodeId> witness) {
    Context& context = pairs_.problem().context;
    context.Enter("certificate");
    Reservation memory(context);
    in_witness_.resize(pairs_.size());
    for (const NodeId id : witness) in_witness_[id] = true;
    for (const NodeId id : witness) {
      WritePair(pairs_[id].pair);
      memory.Resize(2 * (data_.pairs.Bytes() + data_.flows.Bytes()));
    }
    for (const Integer& mass : flow_masses_.items()) {
      data_.masses.push_back(models_.masses().ToRational(mass));
    }
  }

 private:
  void WritePair(Pair pair) {
    pair_ = pair;
    lifted_ = {false, false};
    ForEachAction(quotient_.graph, pair, [&](IdRange mine, IdRange theirs) {
      covered_.assign(theirs.size(), false);
      // An a-priori answer may have no flow. The checker then tries every set.
      for (const ChoiceId c : mine) {
        const auto found =
            std::ranges::find_if(theirs, [&](ChoiceId d) { return TryFlow(c, d, c); });
        if (found != theirs.end() && network_.flow() >= GoalOf(*found))
          covered_[*found - theirs[0]] = true;
      }
      for (const ChoiceId d : theirs) {
        if (!pairs_.kind().symmetric || covered_[d - theirs[0]]) continue;
        for (const ChoiceId c : mine) {
          if (TryFlow(c, d, d)) break;
        }
      }
      return true;
    });
    data_.pairs.Add({first_of_class_[pair.s], first_of_class_[pair.t]});
    data_.pairs.EndRow();
  }

  Integer GoalOf(ChoiceId choice) const {
    return TotalMass(quotient_.graph.entries(choice), masses_) - epsilon_;
  }

  // Writes a flow from c to d if there is one that answers `asking`.
  bool TryFlow(ChoiceId c, ChoiceId d, ChoiceId asking) {
    const Entries from = quotient_.graph.entries(c);
    const Entries to = quotient_.graph.entries(d);
    const Integer goal = GoalOf(asking);
    const auto has_arc = [&](std::uint32_t i, std::uint32_t j) {
      if (from[i].target == to[j].target) return true;
      const NodeId id = pairs_.Find({from[i].target, to[j].target});
      return id != kNone && in_witness_[id];
    };
    pairs_.problem().context.Poll(from.size() + to.size());
    network_.Reset(from, to, masses_);
    network_.Augment(has_arc, goal, paths_);
    if (network_.flow() < goal) return false;
    data_.flows.Add(
        {static_cast<std::uint32_t>(data_.pairs.size()), PositionOf(0, c), PositionOf(1, d)});
    network_.ForEachFlow([&](std::uint32_t i, std::uint32_t j, const Integer& mass) {
      data_.flows.Add({first_of_class_[from[i].target], first_of_class_[to[j].target],
                       flow_masses_.Intern(mass)});
    });
    data_.flows.EndRow();
    return true;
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

  const Union& models_;
  const Quotient& quotient_;
  const PairGraph& pairs_;
  std::span<const StateId> first_of_class_;
  Integer epsilon_;
  CertificateData& data_;
  Masses<Integer> masses_;
  Interner<Integer> flow_masses_;
  std::vector<bool> in_witness_;  // By node.
  Network<Integer> network_;
  PathScratch paths_;

  // Of the pair that is being written.
  Pair pair_ = {};
  std::vector<bool> covered_;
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

}  // namespace

Certificate Certify(Workspace& workspace, std::span<const Model> models, Claim claim) {
  const Problem problem = workspace.problem();
  const TestKind kind = TestKind::Of(claim.relation);
  const std::vector<Pair> goals =
      GoalsOf(claim.relation, workspace.ClassesOf(workspace.StatesOf(claim.states)));
  const bool is_distance = claim.kind == Claim::Kind::kDistance;
  CertificateData data;
  for (const Model& model : models) data.fingerprints.push_back(Fingerprint(model));
  const std::vector<StateId> first_of_class = WriteClasses(workspace.quotient(), data.classes);

  if (is_distance ? claim.value > 0 : claim.kind == Claim::Kind::kUnrelated) {
    const Rational epsilon = claim.value - (is_distance ? problem.masses.ToRational(1) : 0);
    Refutation refutation(problem, kind);
    const std::optional<Pair> refuted =
        Refute(workspace, {.relation = claim.relation}, epsilon, goals, refutation);
    data.proof = BuildProof(problem, workspace.names().observer(), refutation, refuted.value());
    // Classes ascend with their first states, so the lists stay sorted.
    for (ProofNode& node : data.proof) {
      for (StateId& state : node.holds) state = first_of_class[state];
      for (StateId& state : node.fails) state = first_of_class[state];
    }
  }
  if (is_distance ? claim.value < 1 : claim.kind == Claim::Kind::kRelated) {
    const Integer epsilon = problem.masses.ToUnits(claim.value);
    Search& search = workspace.SearchFor(kind, goals[0]);
    std::vector<NodeId> witness;
    for (const Pair goal : goals)
      std::ranges::copy(search.Witness(goal, epsilon), std::back_inserter(witness));
    std::ranges::sort(witness);
    witness.erase(std::unique(witness.begin(), witness.end()), witness.end());
    WitnessWriter(workspace, search.pairs(), first_of_class, epsilon, data).Write(witness);
  }
  data.claim = std::move(claim);
  return CertificateAccess::Wrap(std::move(data));
}

}  // namespace epsim::internal
