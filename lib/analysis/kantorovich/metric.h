// The models as the Kantorovich distance sees them: their classes, with masses and rewards as
// words.
//
// Distances are Costs: whole numbers of a unit, of which top_cost() make the greatest distance.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_METRIC_H_
#define EPSIM_ANALYSIS_KANTOROVICH_METRIC_H_

#include <span>
#include <vector>

#include "core/flow/transport.h"
#include "core/partition/quotient.h"
#include "core/problem/problem.h"
#include "core/problem/union.h"
#include "epsim/kantorovich.h"

namespace epsim::internal::kantorovich {

Rational TopOf(std::span<const Model> models, const KantorovichOptions& options);

// Of a choice of the union: its own reward and its state's. `structure` may be null.
Rational RewardOf(const Union& models, const std::string* structure, StateId state,
                  ChoiceId choice);

class Metric {
 public:
  struct Row {
    std::uint32_t first;  // Of its masses. Those of a state's choices lie together.
    std::uint32_t size;
    Mass total;
    Cost error;            // How far rounding its masses can have moved any cost of moving them.
    std::uint32_t reward;  // Equal rewards have equal numbers.
  };

  Metric(std::span<const Model> models, const KantorovichOptions& options, Rational top,
         Context& context);

  // It observes no rewards, and so the quotient's labels and actions have none.
  const Union& models() const { return models_; }
  const Quotient& quotient() const { return quotient_; }
  const Graph& graph() const { return quotient_.graph; }
  const MassTable& masses() const { return models_.masses(); }
  const Tuning& tuning() const { return tuning_; }
  TestKind kind() const { return kind_; }
  const Rational& gamma() const { return gamma_; }
  const Rational& top() const { return top_; }
  Cost top_cost() const { return top_cost_; }

  // Roots have classes of their own, and their step has no discount.
  bool IsRoot(StateId id) const { return id == roots_.s || id == roots_.t; }
  // Whether the labels, or for bisimulation the actions, put the pair at the greatest distance.
  bool AreApart(Pair pair) const { return sorts_[pair.s] != sorts_[pair.t]; }
  std::uint32_t widest_choice(StateId id) const { return widest_[id]; }

  const Row& row(ChoiceId choice) const { return rows_[choice]; }
  std::size_t EntriesOf(IdRange choices) const {
    if (choices.empty()) return 0;
    return rows_[choices.back()].first + rows_[choices.back()].size - rows_[choices.front()].first;
  }
  // The masses of a full choice add up to just masses().one().
  Transport<Mass>::Side SideOf(const Row& row) const {
    return {std::span(amounts_).subspan(row.first, row.size), row.total};
  }
  // Whether the plan between a first choice and a second thins the first. In a symmetric test the
  // faster delay asks, as that costs more; otherwise the first does.
  bool ThinsFirst(ChoiceId first, ChoiceId second) const {
    return kind_.symmetric && masses().rates().IsFaster(graph().rate(second), graph().rate(first));
  }
  const Rational& reward(const Row& row) const { return rewards_[row.reward]; }
  Cost reward_cost(const Row& row) const { return reward_costs_[row.reward]; }  // Rounded down.
  Rational ExactRewardGap(const Row& asking, const Row& answering) const;       // In units of Cost.

  Cost FloorCost(const Rational& distance) const;
  Rational DistanceOf(Cost cost) const { return top_ * Ratio(cost, top_cost_); }

 private:
  std::vector<std::uint32_t> Lump(const std::string* structure, Context& context);
  void ReadRows(std::span<const std::uint32_t> rewards, Context& context);
  void FindSorts();

  Tuning tuning_;
  TestKind kind_;
  Rational gamma_;
  Rational top_;
  Union models_;
  Reservation memory_;
  Quotient quotient_;
  Pair roots_ = {kNone, kNone};
  Cost top_cost_ = 0;
  std::vector<Row> rows_;
  std::vector<Mass> amounts_;
  std::vector<Rational> rewards_;
  std::vector<Cost> reward_costs_;
  std::vector<std::uint32_t> sorts_;
  std::vector<std::uint32_t> widest_;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_METRIC_H_
