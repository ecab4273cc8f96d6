#include "analysis/diff/joint_visits.h"

#include <array>

#include "base/graph/components.h"
#include "base/graph/elimination.h"

namespace epsim::internal {
namespace {

// Goes through the components from the start. Each gets some laps, then as much work for an
// elimination, and so on with four times the work.
class VisitCounter {
 public:
  VisitCounter(const Walk& walk, std::span<const double> losses, Context& context)
      : walk_(walk),
        losses_(losses),
        context_(context),
        visits_(losses.size()),
        arriving_(losses.size()),
        place_(losses.size(), kNone) {}

  std::vector<double> Run() && {
    std::vector<std::uint32_t> order;
    std::vector<std::size_t> ends = {0};
    ForEachComponent(
        losses_.size(), std::array{0U}, [](std::uint32_t) { return true; },
        [&](std::uint32_t place) { return StepsOf(place); }, &Walk::Step::target, context_,
        [&](std::span<std::uint32_t> members) {
          order.insert(order.end(), members.begin(), members.end());
          ends.push_back(order.size());
        });
    arriving_[0] = 1;
    for (std::size_t i = ends.size() - 1; i > 0; --i) {
      component_ = std::span(order).subspan(ends[i - 1], ends[i] - ends[i - 1]);
      for (const std::uint32_t k : Ids(component_.size())) place_[component_[k]] = k;
      CountComponent();
      for (const std::uint32_t member : component_) place_[member] = kNone;
    }
    return std::move(visits_);
  }

 private:
  static constexpr std::size_t kMostWork = std::size_t{1} << 32U;

  std::span<const Walk::Step> StepsOf(std::uint32_t place) const {
    return std::span(walk_.steps)
        .subspan(walk_.ends[place], walk_.ends[place + 1] - walk_.ends[place]);
  }

  double WayOut(std::uint32_t member) const {
    double mass = losses_[member];
    for (const auto [target, probability] : StepsOf(member))
      mass += place_[target] == kNone ? probability : 0;
    return mass;
  }

  void CountComponent() {
    if (std::ranges::all_of(component_, [&](std::uint32_t member) { return WayOut(member) == 0; }))
      return;
    std::size_t size = 0;
    for (const std::uint32_t member : component_) size += 1 + StepsOf(member).size();
    for (std::size_t laps = 16; laps == 16 || laps * size < kMostWork; laps *= 4) {
      for (std::size_t lap = 0; lap < laps; ++lap) {
        context_.Poll(size);
        if (!Lap()) return;
      }
      if (Eliminate(static_cast<std::int64_t>(laps * size))) return;
    }
  }

  // Returns whether mass has moved.
  bool Lap() {
    bool has_moved = false;
    for (const std::uint32_t member : component_) {
      if (arriving_[member] <= 1e-13 * visits_[member] + 1e-300) continue;
      Visit(member, std::exchange(arriving_[member], 0));
      has_moved = true;
    }
    return has_moved;
  }

  void Visit(std::uint32_t member, double times) {
    visits_[member] += times;
    for (const auto [target, probability] : StepsOf(member))
      arriving_[target] += times * probability;
  }

  // What leaves a place equals what arrives there. As an Equation, that has the steps reversed.
  bool Eliminate(std::int64_t budget) {
    std::vector<Equation<long double>> equations(component_.size());
    for (const std::uint32_t member : component_) {
      Equation<long double>& own = equations[place_[member]];
      own.gain = arriving_[member];
      own.loss += WayOut(member);
      for (const auto [target, probability] : StepsOf(member)) {
        if (place_[target] == kNone || target == member) continue;
        own.loss += probability;
        equations[place_[target]].terms.push_back({place_[member], probability});
        equations[place_[target]].loss -= probability;
      }
    }
    const auto solution = SolveByElimination(std::move(equations), budget, context_);
    if (!solution) return false;
    for (const std::uint32_t member : component_)
      Visit(member, static_cast<double>(solution->values[place_[member]]));
    return true;
  }

  const Walk& walk_;
  std::span<const double> losses_;
  Context& context_;
  std::vector<double> visits_;
  std::vector<double> arriving_;
  std::span<const std::uint32_t> component_;
  std::vector<std::uint32_t> place_;  // In the component, or kNone.
};

}  // namespace

std::vector<double> VisitsUntilLost(const Walk& walk, std::span<const double> losses,
                                    Context& context) {
  return VisitCounter(walk, losses, context).Run();
}

}  // namespace epsim::internal
