#include "analysis/kantorovich/drifts.h"

#include "base/graph/components.h"

namespace epsim::internal::kantorovich {
namespace {

// A cycle gets so many sweeps, and may then draw on a pool that all cycles share.
constexpr std::size_t kSweepsOfOwn = 8;
constexpr std::size_t kSweepsInPool = 8;
constexpr std::size_t kLeastPool = 1 << 16;
// Values on cycles are multiples of top over 2 to this power, so that sweeps end.
constexpr unsigned kBitsOnCycles = 36;

class DriftFinder {
 public:
  DriftFinder(const Metric& metric, Context& context)
      : metric_(metric),
        graph_(metric.graph()),
        context_(context),
        drifts_(graph_.state_count()),
        pool_(kLeastPool + kSweepsInPool * graph_.Size()) {}

  std::vector<Drift> Run() && {
    ForEachComponent(
        graph_.state_count(), graph_.states(), [](StateId) { return true; },
        [&](StateId id) { return graph_.entries_of_state(id); }, &Entry::target, context_,
        [&](std::span<StateId> members) { Settle(members); });
    return std::move(drifts_);
  }

 private:
  Drift Step(StateId id) const {
    const Cost top = metric_.top_cost();
    Drift worst;
    for (const ChoiceId choice : graph_.choices(id)) {
      const Metric::Row& row = metric_.row(choice);
      const Mass* amount = metric_.SideOf(row).amounts.data();
      absl::uint128 low = 0;
      absl::uint128 high = 0;
      Cost greatest = 0;
      for (const Entry entry : graph_.entries(choice)) {
        const Drift next =
            metric_.AreApart({id, entry.target}) ? Drift{top, top} : drifts_[entry.target];
        low += Times(next.lower, *amount);
        high += Times(next.upper, *amount++);
        greatest = std::max(greatest, next.upper);
      }
      const Mass one = metric_.masses().one();
      worst.lower = std::max(worst.lower, Over(low, one, false) - row.error);
      // No mean exceeds its greatest term.
      worst.upper = std::max(worst.upper, std::min(greatest, Over(high, one, true) + row.error));
    }
    return {metric_.Discounted(worst.lower, false), metric_.Discounted(worst.upper, true)};
  }

  // Both values rise from 0. The upper ones are bounds only once a sweep raises none.
  void Settle(std::span<const StateId> members) {
    if (members.size() == 1 &&
        std::ranges::count(graph_.entries_of_state(members[0]), members[0], &Entry::target) == 0) {
      drifts_[members[0]] = Step(members[0]);
      return;
    }
    const Cost quantum = std::max<Cost>(1, metric_.top_cost() >> kBitsOnCycles);
    for (std::size_t sweep = 0; sweep < kSweepsOfOwn || pool_ > 0; ++sweep) {
      bool has_risen = false;
      std::size_t work = 0;
      for (const StateId id : members | std::views::reverse) {
        const Drift next = Step(id);
        has_risen |= next.upper > drifts_[id].upper;
        drifts_[id] = {next.lower, (next.upper + quantum - 1) & -quantum};
        work += graph_.Width(id);
      }
      context_.Poll(work);
      if (!has_risen) return;
      if (sweep >= kSweepsOfOwn) pool_ -= std::min(pool_, work);
    }
    for (const StateId id : members) drifts_[id].upper = metric_.top_cost();
  }

  const Metric& metric_;
  const Graph& graph_;
  Context& context_;
  std::vector<Drift> drifts_;
  std::size_t pool_;
};

}  // namespace

bool HasDrifts(const Metric& metric) {
  return metric.masses().all_rows_full() && !metric.masses().rates().any_differ() &&
         !metric.has_rewards() && metric.sorts_tell_actions();
}

std::vector<Drift> DriftsOf(const Metric& metric, Context& context) {
  return DriftFinder(metric, context).Run();
}

}  // namespace epsim::internal::kantorovich
