#include "analysis/kantorovich/exact_cycle.h"

#include "analysis/kantorovich/exact_plan.h"
#include "base/graph/exact_game.h"

namespace epsim::internal::kantorovich {
namespace {

// The nodes are the members, and values are in units of Cost.
class CycleGame final : public ExactGame {
 public:
  // `outside` is by pair.
  CycleGame(const Metric& metric, const Product& product, const Cycle& cycle,
            std::span<const Cost> outside, Context& context)
      : metric_(metric),
        product_(product),
        cycle_(cycle),
        outside_(outside),
        pulse_(context),
        planner_(metric, pulse_) {
    for (const PairId id : cycle.members) {
      std::vector<Challenge>& challenges = challenges_.emplace_back();
      const PairId* cells = product.cells(id).data();
      ForEachAction(metric.graph(), product[id], [&](IdRange mine, IdRange theirs) {
        for (const ChoiceId c : mine) challenges.push_back({mine, theirs, cells, c, false});
        for (const ChoiceId d : metric.kind().symmetric ? theirs : IdRange())
          challenges.push_back({mine, theirs, cells, d, true});
        cells += metric.EntriesOf(mine) * metric.EntriesOf(theirs);
        return true;
      });
    }
  }

  std::size_t ChallengeCount(std::uint32_t node) override { return challenges_[node].size(); }

  Reply BestReply(std::uint32_t node, std::size_t index,
                  std::span<const Rational> values) override {
    const auto& [mine, theirs, first_cell, choice, by_second] = challenges_[node][index];
    const auto value_of = [&](PairId id) {
      return IsMember(id) ? values[cycle_.PositionOf(id)] : Rational(outside_[id]);
    };
    Rational least = metric_.top_cost();
    Reply best = {.gain = least, .loss = 1};
    for (const ChoiceId answer : by_second ? mine : theirs) {
      const ChoiceId c = by_second ? answer : choice;
      const ChoiceId d = by_second ? choice : answer;
      const PairId* const cells = product_.CellsOf(first_cell, mine, theirs, c, d);
      const ExactPlan& plan = planner_.Solve(c, d, cells, value_of);
      Rational value = metric_.gamma() * plan.CostFor(by_second) +
                       metric_.ExactRewardGap(metric_.row(choice), metric_.row(answer));
      if (value >= least) continue;
      least = std::move(value);
      best = {.loss = 1};
      for (const auto& [source, sink, mass] : plan.arcs) {
        const PairId id = cells[source * metric_.row(d).size + sink];
        if (!IsMember(id)) continue;
        best.terms.push_back({cycle_.PositionOf(id), metric_.gamma() * mass});
        best.loss = best.loss - best.terms.back().probability;
      }
      best.gain = least - ValueOfReply(best, values);
    }
    return best;
  }

 private:
  struct Challenge {
    IdRange mine;  // The choices of both states with its action.
    IdRange theirs;
    const PairId* first_cell;
    ChoiceId choice;
    bool by_second;
  };

  bool IsMember(PairId id) const { return cycle_.PositionOf(id) < cycle_.members.size(); }

  const Metric& metric_;
  const Product& product_;
  const Cycle& cycle_;
  std::span<const Cost> outside_;
  Pulse pulse_;
  ExactPlanner planner_;
  std::vector<std::vector<Challenge>> challenges_;  // By member.
};

}  // namespace

bool SolveCycleExactly(const Metric& metric, Product& product, const Cycle& cycle,
                       std::int64_t budget, Context& context) {
  std::vector<Rational> guess;
  for (const PairId id : cycle.members) guess.emplace_back(product.lower()[id]);
  CycleGame below(metric, product, cycle, product.lower(), context);
  auto values = SolveExactly(below, std::move(guess), budget, context);
  if (!values) return false;
  for (const std::size_t i : Ids(values->size())) {
    Cost& lower = product.lower()[cycle.members[i]];
    lower = std::max(lower, static_cast<Cost>(FloorTimes((*values)[i], 1).small()));
  }
  CycleGame above(metric, product, cycle, product.upper(), context);
  values = SolveExactly(above, *std::move(values), budget, context);
  if (!values) return false;
  for (const std::size_t i : Ids(values->size()))
    product.LowerExactUpper(cycle.members[i], (*values)[i]);
  ++context.statistics().exact_cycles;
  return true;
}

}  // namespace epsim::internal::kantorovich
