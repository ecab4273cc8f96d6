#include "proof/evidence/witness_writer.h"

#include <algorithm>
#include <deque>
#include <map>
#include <stdexcept>

#include "proof/evidence/frugal_flow.h"
#include "proof/evidence/pair_set.h"

namespace epsim::internal {
namespace {

// The step rule's sink for flows: it writes down as much of a witness as the goals need, with flows
// that stay inside it.
class WitnessWriter {
 public:
  WitnessWriter(const Problem& problem, TestKind kind, Tolerance tolerance)
      : problem_(problem),
        tolerance_(std::move(tolerance)),
        kind_(kind),
        listed_(problem_.graph.state_count(), kind),
        needed_(problem_.graph.state_count(), kind),
        rule_(problem_, kind),
        frugal_(problem_.masses, rule_.flows().pulse()) {}

  void Add(Witness witness) {
    for (const Pair pair : witness.pairs) listed_.Insert(pair);
    if (witness.largest) largest_.push_back(*std::move(witness.largest));
  }

  ClassWitness Write(std::span<const Pair> goals) && {
    problem_.context.Enter("witness");
    Reservation memory(problem_.context);
    for (const Pair goal : goals) Need(goal);
    for (; !unwritten_.empty(); unwritten_.pop_front()) {
      pair_ = unwritten_.front();
      covered_.clear();
      if (!rule_.Test(pair_, *this, tolerance_, tolerance_.units(), *this).passed) {
        throw std::logic_error("epsim: a pair of a witness fails its test");
      }
      data_.pairs.Add({pair_.s, pair_.t});
      data_.pairs.EndRow();
      memory.Resize(listed_.Bytes() + needed_.Bytes() + BytesOf(unwritten_) + 2 * data_.Bytes());
      problem_.context.Poll(problem_.graph.Width(pair_.s));
    }
    data_.masses = std::move(flow_masses_).Take();
    return std::move(data_);
  }

  // As the relation.
  bool operator()(StateId u, StateId v) const {
    return u == v || listed_.Contains({u, v}) ||
           std::ranges::any_of(largest_, [&](const auto& some) {
             return some.Contains({u, v});
           });
  }

  // The search has already chosen its pairs sparingly, and refinement has not.
  std::optional<Estimate> Propose(const Challenge& challenge) {
    const bool is_covered =
        challenge.by_second && std::ranges::count(covered_, challenge.choice) > 0;
    if (is_covered || (!largest_.empty() && WriteFrugally(challenge))) return Estimate();
    return std::nullopt;
  }

  bool Take(const Challenge& challenge, const Response& response) {
    if (response.joint != nullptr && !response.joint->mixture.empty()) {
      WriteMixture(challenge, *response.joint);
      return true;
    }
    // An a-priori answer may have no flow. The checker then tries every set.
    if (response.answer == kNone) {
      for (const ChoiceId answer : challenge.answers) NeedAllBetween(challenge, answer);
      return response.passed;
    }
    WriteExactly(challenge, response.answer, *this);
    return true;
  }

 private:
  auto IsNeeded() const {
    return [this](StateId u, StateId v) { return u == v || needed_.Contains({u, v}); };
  }

  void Need(Pair pair) {
    if (pair.s != pair.t && needed_.Insert(pair)) unwritten_.push_back(kind_.Canonical(pair));
  }

  Pair ArcOf(const Challenge& challenge, ChoiceId answer, std::uint32_t source,
             std::uint32_t sink) const {
    return challenge.InOrder(problem_.graph.entries(challenge.choice)[source].target,
                             problem_.graph.entries(answer)[sink].target);
  }

  void BeginFlow(const Challenge& challenge, ChoiceId answer, bool answers_both) {
    if (answers_both && !challenge.by_second) covered_.push_back(answer);
    const auto [c, d] = challenge.InOrder(challenge.choice, answer);
    data_.flows.Add({static_cast<std::uint32_t>(data_.pairs.size()), c, d});
  }

  void WriteArc(Pair arc, std::uint32_t mass) {
    Need(arc);
    data_.flows.Add({arc.s, arc.t, mass});
  }

  void WriteExactly(const Challenge& challenge, ChoiceId answer, Related related) {
    const ExactFlow& flow = rule_.FlowTo(answer, challenge, related);
    BeginFlow(challenge, answer, tolerance_.Admits(flow.SinkDeficit()));
    for (const auto& [source, sink, mass] : flow.Arcs()) {
      WriteArc(ArcOf(challenge, answer, source, sink),
               flow_masses_.Intern(Ratio(mass, flow.denominator())));
    }
    data_.flows.EndRow();
  }

  void WriteMixture(const Challenge& challenge, const JointAnswer& answer) {
    Rows& rows = data_.mixtures;
    const auto parts =
        std::ranges::count_if(answer.mixture, [](const Rational& weight) { return weight > 0; });
    rows.Add({static_cast<std::uint32_t>(data_.pairs.size()), challenge.by_second ? 1U : 0U,
              challenge.choice, static_cast<std::uint32_t>(parts)});
    for (const std::uint32_t j : Ids(answer.mixture.size())) {
      if (answer.mixture[j] > 0)
        rows.Add({challenge.answers[j], flow_masses_.Intern(answer.mixture[j])});
    }
    // Several parts may have one target, and then the joint rule has an arc for each.
    std::map<std::pair<StateId, StateId>, Rational> arcs;
    for (const std::uint32_t i : Ids(answer.support.size())) {
      Rational& mass = arcs[{answer.support[i].s, answer.support[i].t}];
      mass = mass + answer.flows[i];
    }
    for (const auto& [ends, mass] : arcs) {
      Need({ends.first, ends.second});
      rows.Add({ends.first, ends.second, flow_masses_.Intern(mass)});
    }
    rows.EndRow();
  }

  Mass ErrorOf(const Challenge& challenge, ChoiceId answer) {
    const Graph& graph = problem_.graph;
    return rule_.flows().ErrorOf(graph.entries(challenge.choice), graph.entries(answer),
                                 ThinningOf(graph, problem_.masses, challenge.choice, answer));
  }

  std::uint32_t RouteFrugally(const Challenge& challenge, ChoiceId answer) {
    const Entries from = problem_.graph.entries(challenge.choice);
    const Entries to = problem_.graph.entries(answer);
    const Mass goal =
        TotalMass(from, problem_.masses) + ErrorOf(challenge, answer) - tolerance_.units();
    return frugal_.Route(from, to,
                         ThinningOf(problem_.graph, problem_.masses, challenge.choice, answer),
                         goal, challenge.From(IsNeeded()), challenge.From(*this));
  }

  // The one that takes the fewest new pairs, with its flow in `frugal_`; or kNone.
  ChoiceId FrugalAnswer(const Challenge& challenge) {
    ChoiceId best = kNone;
    std::uint32_t fewest = kNone;
    for (const ChoiceId answer : challenge.answers) {
      const std::uint32_t new_pairs = RouteFrugally(challenge, answer);
      if (new_pairs == 0) return answer;
      if (new_pairs < fewest) best = answer;
      fewest = std::min(fewest, new_pairs);
    }
    if (best != kNone && best != challenge.answers.back()) RouteFrugally(challenge, best);
    return best;
  }

  // Returns false if it leaves the challenge to the step rule, as it does a near-tie.
  bool WriteFrugally(const Challenge& challenge) {
    const ChoiceId answer = FrugalAnswer(challenge);
    if (answer == kNone) return false;
    const Network<Mass>& network = frugal_.network();
    const Entries to = problem_.graph.entries(answer);
    if (ErrorOf(challenge, answer) > 0) {
      network.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, Mass) {
        Need(ArcOf(challenge, answer, source, sink));
      });
      WriteExactly(challenge, answer, IsNeeded());
      return true;
    }
    BeginFlow(challenge, answer,
              TotalMass(to, problem_.masses) - network.flow() <= tolerance_.units());
    network.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, Mass mass) {
      auto [known, is_new] = position_of_mass_.try_emplace(mass);
      if (is_new) known.value() = flow_masses_.Intern(problem_.masses.ToRational(mass));
      WriteArc(ArcOf(challenge, answer, source, sink), known->second);
    });
    data_.flows.EndRow();
    return true;
  }

  void NeedAllBetween(const Challenge& challenge, ChoiceId answer) {
    for (const Entry from : problem_.graph.entries(challenge.choice)) {
      for (const Entry to : problem_.graph.entries(answer)) {
        const auto [u, v] = challenge.InOrder(from.target, to.target);
        if ((*this)(u, v)) Need({u, v});
      }
    }
  }

  Problem problem_;
  Tolerance tolerance_;
  ClassWitness data_;
  TestKind kind_;
  PairSet listed_;  // The witness is the union of these two.
  std::deque<LargestRelation> largest_;
  PairSet needed_;
  std::deque<Pair> unwritten_;
  StepRule rule_;
  FrugalFlow frugal_;
  Interner<Rational> flow_masses_;
  HashMap<Mass, std::uint32_t> position_of_mass_;  // In `flow_masses_`.

  // Of the pair that is being written.
  Pair pair_ = {};
  std::vector<ChoiceId> covered_;  // Answers whose flows answer them too.
};

}  // namespace

ClassWitness WriteWitness(const Subject& subject, const Rational& epsilon) {
  const Tolerance tolerance = subject.problem().AtMost(epsilon);
  WitnessWriter writer(subject.problem(), subject.kind(), tolerance);
  for (const Pair goal : subject.goals()) writer.Add(subject.planner.WitnessOf(goal, tolerance));
  return std::move(writer).Write(subject.goals());
}

}  // namespace epsim::internal
