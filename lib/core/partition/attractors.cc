#include "core/partition/attractors.h"

#include <algorithm>
#include <map>

#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

using Count = std::int16_t;
// Larger counts are not told apart.
constexpr Count kNever = INT16_MAX;

// The most units that rounding can take from one choice.
Mass RoundingOf(const Problem& problem) {
  std::size_t widest = 0;
  for (const ChoiceId choice : Ids(problem.masses.all_whole() ? 0 : problem.graph.choice_count()))
    widest = std::max(widest, problem.graph.entries(choice).size());
  return static_cast<Mass>(widest);
}

// The commonest label is left out, as it says little that the others do not.
std::vector<LabelSetId> RareLabels(const Graph& graph, std::size_t most) {
  std::map<LabelSetId, std::size_t> sizes;
  for (const StateId state : graph.states()) ++sizes[graph.label(state)];
  std::vector<LabelSetId> labels;
  labels.reserve(sizes.size());
  for (const auto& [label, size] : sizes) labels.push_back(label);
  std::ranges::stable_sort(labels, {}, [&](LabelSetId label) { return sizes[label]; });
  labels.resize(std::min(most, labels.size() - 1));
  return labels;
}

// A step leads into a set if one of the state's choices gives it enough mass.
class StepCounter {
 public:
  explicit StepCounter(const Problem& problem)
      : problem_(problem),
        graph_(problem.graph),
        inflows_(graph_, graph_.states(), problem.context, Inflow::Of) {}

  // Rounding must favour the side that answers.
  void SetSide(bool answers, Mass enough) {
    round_up_ = answers && !problem_.masses.all_whole() ? 1 : 0;
    enough_ = enough;
  }

  std::vector<Count> StepsToReach(LabelSetId label) {
    inside_.assign(graph_.choice_count(), 0);
    return Spread(label, {}, [&](Inflow inflow) {
      return (inside_[inflow.choice] += MassOf(inflow.value)) >= enough_;
    });
  }

  // The first step at which a state can no longer stay outside the label.
  std::vector<Count> StepsToAvoid(LabelSetId label) {
    inside_.assign(graph_.choice_count(), 0);
    std::vector<std::uint32_t> ways(graph_.state_count());
    std::vector<StateId> stuck;
    for (const StateId state : graph_.states()) {
      for (const ChoiceId choice : graph_.choices(state)) {
        for (const Entry entry : graph_.entries(choice)) inside_[choice] += MassOf(entry.value);
        ways[state] += inside_[choice] >= enough_ ? 1U : 0U;
      }
      if (ways[state] == 0 && graph_.label(state) != label) stuck.push_back(state);
    }
    return Spread(label, stuck, [&](Inflow inflow) {
      Mass& mass = inside_[inflow.choice];
      return std::exchange(mass, mass - MassOf(inflow.value)) >= enough_ && mass < enough_ &&
             --ways[inflow.source] == 0;
    });
  }

 private:
  Mass MassOf(ValueId value) const { return problem_.masses[value] + round_up_; }

  // Breadth first and backwards, from the label's states at 0 and from `at_one`. A state follows
  // once follows(inflow) says so of one of its entries.
  template <class Follows>
  std::vector<Count> Spread(LabelSetId label, const std::vector<StateId>& at_one, Follows follows) {
    problem_.context.Poll(graph_.Size());
    std::vector<Count> steps(graph_.state_count(), kNever);
    std::vector<StateId> queue;
    const auto add = [&](StateId state, int count) {
      steps[state] = static_cast<Count>(count);
      if (count < kNever) queue.push_back(state);
    };
    for (const StateId state : graph_.states()) {
      if (graph_.label(state) == label) add(state, 0);
    }
    for (const StateId state : at_one) add(state, 1);
    for (std::size_t next = 0; next < queue.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
      const StateId target = queue[next];
      for (const Inflow inflow : inflows_[target]) {
        if (steps[inflow.source] == kNever && follows(inflow))
          add(inflow.source, steps[target] + 1);
      }
    }
    return steps;
  }

  Problem problem_;
  const Graph& graph_;
  Predecessors<Inflow> inflows_;
  Mass round_up_ = 0;
  Mass enough_ = 0;
  std::vector<Mass> inside_;  // By choice.
};

}  // namespace

Tolerance WidestForAttractors(const Problem& problem, const Tolerance& tolerance) {
  const MassTable& masses = problem.masses;
  Mass least = masses.one();
  for (const ValueId id : Ids(masses.size())) {
    if (masses[id] > 0) least = std::min(least, masses[id]);
  }
  return std::max(tolerance, problem.Below(masses.ToRational(least - 2 * RoundingOf(problem))));
}

Attractors::Attractors(const Problem& problem, const Tolerance& tolerance) {
  const Graph& graph = problem.graph;
  problem.context.Enter("attractors");
  ++problem.context.statistics().attractors;
  const Reservation memory(problem.context, 3 * sizeof(Steps) * graph.state_count() +
                                                sizeof(Mass) * graph.choice_count());
  asking_.resize(graph.state_count());
  answering_.resize(graph.state_count());
  StepCounter counter(problem);
  std::size_t lane = 0;
  for (const LabelSetId label : RareLabels(graph, kLanes / 2)) {
    for (const Mass mass : {tolerance.units() + 1, problem.masses.one() - RoundingOf(problem)}) {
      if (mass <= tolerance.units()) continue;
      for (const bool answers : {false, true}) {
        std::vector<Steps>& steps = answers ? answering_ : asking_;
        counter.SetSide(answers, answers ? mass - tolerance.units() : mass);
        const std::vector<Count> to_reach = counter.StepsToReach(label);
        const std::vector<Count> to_avoid = counter.StepsToAvoid(label);
        for (const StateId state : graph.states()) {
          steps[state].to_reach.at(lane) = to_reach[state];
          steps[state].to_avoid.at(lane) = to_avoid[state];
        }
      }
      ++lane;
    }
  }
}

// If s takes k steps and t more, then s has a choice that no answer of t keeps up with, and the
// pairs that it lacks have a count below k.
std::uint32_t Attractors::RoundOf(Pair pair) const {
  const Steps& s = asking_[pair.s];
  const Steps& t = answering_[pair.t];
  Count round = kNever;
  for (std::size_t i = 0; i < kLanes; ++i) {
    const Count sooner = s.to_reach[i] < t.to_reach[i] ? s.to_reach[i] : kNever;
    const Count shorter = t.to_avoid[i] < s.to_avoid[i] ? t.to_avoid[i] : kNever;
    round = std::min(round, std::min(sooner, shorter));
  }
  return round == kNever ? kNone : static_cast<std::uint32_t>(round);
}

}  // namespace epsim::internal
