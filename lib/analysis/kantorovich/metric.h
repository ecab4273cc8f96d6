// The models as the Kantorovich distance sees them: their classes, with masses and rewards as
// words.
//
// Distances are Costs: whole numbers of a unit, of which top_cost() make the greatest distance.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_METRIC_H_
#define EPSIM_ANALYSIS_KANTOROVICH_METRIC_H_

#include <span>
#include <vector>

#include "absl/numeric/int128.h"
#include "core/flow/transport.h"
#include "core/partition/quotient.h"
#include "core/problem/problem.h"
#include "core/problem/union.h"
#include "epsim/kantorovich.h"

namespace epsim::internal::kantorovich {

// `range` is that of the rewards that the models lack.
Rational TopOf(std::span<const Model> models, const KantorovichOptions& options,
               const std::pair<Rational, Rational>& range = {});

// Of a choice of the union: its own reward and its state's. `structure` may be null.
Rational RewardOf(const Union& models, const std::string* structure, StateId state,
                  ChoiceId choice);

inline absl::uint128 Times(std::int64_t a, std::int64_t b) {
  return absl::uint128(static_cast<std::uint64_t>(a)) * static_cast<std::uint64_t>(b);
}

inline Cost Over(absl::uint128 sum, Mass one, bool rounds_up) {
  const auto divisor = static_cast<std::uint64_t>(one);
  return static_cast<Cost>((sum + (rounds_up ? divisor - 1 : 0)) / divisor);
}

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
  std::uint32_t sort(StateId id) const { return sorts_[id]; }
  std::uint32_t sort_count() const { return sort_count_; }
  bool sorts_tell_actions() const { return sorts_tell_actions_; }
  bool has_rewards() const { return rewards_.size() > 1; }  // That differ.
  // Whether two runs part for certain, unless they can come to one class. The pairs among which
  // they could else stay for ever would be bisimilar.
  bool PartsUnlessEqual() const {
    return gamma_ == 1 && kind_.symmetric && tuning_.quotient && masses().all_rows_full();
  }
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

  Cost Discounted(Cost cost, bool rounds_up) const {
    const absl::uint128 scaled = Times(cost, rounds_up ? gamma_up_ : gamma_down_);
    return static_cast<Cost>((scaled + (rounds_up ? kGammaOne - 1 : 0)) >> 62);
  }
  Cost FloorCost(const Rational& distance) const;
  Rational DistanceOf(Cost cost) const { return top_ * Ratio(cost, top_cost_); }

 private:
  static constexpr std::uint64_t kGammaOne = std::uint64_t{1} << 62U;

  std::vector<std::uint32_t> Lump(const std::string* structure, Context& context);
  void ReadRows(std::span<const std::uint32_t> rewards, Context& context);
  void FindSorts();

  Tuning tuning_;
  TestKind kind_;
  Rational gamma_;
  Cost gamma_down_;  // In units of 1 / kGammaOne.
  Cost gamma_up_;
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
  std::uint32_t sort_count_ = 0;
  bool sorts_tell_actions_ = true;
  std::vector<std::uint32_t> widest_;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_METRIC_H_
