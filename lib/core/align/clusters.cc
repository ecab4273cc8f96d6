#include "core/align/clusters.h"

#include <cmath>

#include "core/partition/envelope.h"

namespace epsim::internal {
namespace {

constexpr int kMostRounds = 4;
constexpr std::size_t kMostLeaders = 8;

// Total variation between choices, over blocks of states. Doubles do, as it only guides a guess.
class Variation {
 public:
  explicit Variation(const Problem& problem)
      : graph_(problem.graph), surplus_(graph_.state_count()) {
    for (const ValueId id : Ids(problem.masses.size())) {
      masses_.push_back(static_cast<double>(problem.masses[id]) /
                        static_cast<double>(problem.masses.one()));
    }
  }

  double Between(ChoiceId c, ChoiceId d, const Partition& states) {
    for (const auto [target, value] : graph_.entries(c))
      surplus_[states.block_of(target)] += masses_[value];
    for (const auto [target, value] : graph_.entries(d))
      surplus_[states.block_of(target)] -= masses_[value];
    double sum = 0;
    for (const ChoiceId choice : {c, d}) {
      for (const Entry entry : graph_.entries(choice))
        sum += std::abs(std::exchange(surplus_[states.block_of(entry.target)], 0));
    }
    return sum / 2;
  }

 private:
  const Graph& graph_;
  std::vector<double> masses_;   // By value.
  std::vector<double> surplus_;  // By block; 0 between calls.
};

// Each choice joins the nearest leader of its block, or leads if none is within the radius.
void SplitAroundLeaders(Envelope& envelope, Variation& variation, double radius,
                        const Problem& problem) {
  Partition& choices = envelope.choices();
  std::vector<std::vector<ChoiceId>> leaders_of(choices.block_count());
  choices.TouchAll();
  choices.Split([&](ChoiceId choice) {
    std::vector<ChoiceId>& leaders = leaders_of[choices.block_of(choice)];
    std::pair<double, ChoiceId> nearest = {2, kNone};
    for (const ChoiceId leader : leaders) {
      nearest = std::min(nearest, {variation.Between(choice, leader, envelope.states()), leader});
      problem.context.Poll(problem.graph.entries(choice).size() +
                           problem.graph.entries(leader).size());
    }
    const bool leads = nearest.first > radius && leaders.size() < kMostLeaders;
    return Mix(leads ? leaders.emplace_back(choice) : nearest.second);
  });
}

}  // namespace

std::optional<SplitTree> SplitByMasses(const Problem& problem, const SplitTree& shape, Pair pair,
                                       const Rational& radius) {
  const Graph& graph = problem.graph;
  const Reservation memory(problem.context, graph.choice_count() * sizeof(BlockId) +
                                                graph.state_count() * sizeof(double));
  std::vector<BlockId> shape_of(graph.choice_count());
  for (const StateId state : graph.states()) {
    for (const ChoiceId choice : graph.choices(state)) shape_of[choice] = shape.block_of[state];
  }
  // No gap is wider than 1, so this envelope only follows up the splits that it is given.
  Envelope envelope(problem, problem.AtMost(1), Envelope::Cuts::kAll);
  envelope.choices().TouchAll();
  envelope.choices().Split([&](ChoiceId choice) { return Mix(shape_of[choice]); });
  envelope.Run(pair);

  const Partition& states = envelope.states();
  Variation variation(problem);
  std::optional<SplitTree> finest;
  for (int round = 0; round < kMostRounds; ++round) {
    const BlockId before = states.block_count();
    SplitAroundLeaders(envelope, variation, radius.ToDouble(), problem);
    envelope.Run(pair);
    if (states.block_of(pair.s) != states.block_of(pair.t) || states.block_count() == before) break;
    finest = states.Tree();
  }
  return finest;
}

}  // namespace epsim::internal
