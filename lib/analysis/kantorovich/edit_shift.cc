#include "analysis/kantorovich/edit_shift.h"

#include <bit>

#include "base/graph/components.h"

namespace epsim::internal::kantorovich {
namespace {

// It outweighs the errors of doubles in any row that fits in memory.
constexpr double kRoundUp = 1 + 0x1p-20;
// No shift lies between 0 and this, so underflow loses nothing that counts.
constexpr double kLeastShift = 0x1p-100;

constexpr std::size_t kFreeSweeps = 4;

// Rounds up to 12 binary digits, so that sweeps soon end.
double Coarse(double shift) {
  constexpr std::uint64_t kDropped = (std::uint64_t{1} << 41U) - 1;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(shift) + kDropped) & ~kDropped);
}

}  // namespace

EditShift::EditShift(const ModelData& model, const Rational& gamma, Context& context)
    : graph_(model.graph),
      gamma_(gamma.ToDouble()),
      memory_(context, 3 * sizeof(double) * graph_.state_count()) {
  for (const Rational& value : model.values) probabilities_.push_back(value.ToDouble());
  ForEachComponent(
      graph_.state_count(), graph_.states(), [](StateId) { return true; },
      [&](StateId state) { return graph_.entries_of_state(state); }, &Entry::target, context,
      [&](std::span<StateId> members) {
        order_.insert(order_.end(), members.rbegin(), members.rend());
        ends_.push_back(static_cast<std::uint32_t>(order_.size()));
      });
}

double EditShift::Step(StateId state, std::span<const double> shifts) const {
  double worst = 0;
  double greatest = 0;  // No mean exceeds it.
  for (const ChoiceId choice : graph_.choices(state)) {
    double sum = 0;
    for (const auto [target, value] : graph_.entries(choice)) {
      sum += probabilities_[value] * shifts[target];
      greatest = std::max(greatest, shifts[target]);
    }
    worst = std::max(worst, sum);
  }
  return std::min(greatest, std::max(kLeastShift, gamma_ * worst * kRoundUp));
}

// The shifts rise from 0, and are bounds once a sweep raises none.
double EditShift::Of(const std::map<StateId, double>& changes, std::span<const StateId> starts,
                     std::size_t pool, Context& context) const {
  std::vector<double> shifts(graph_.state_count());
  std::vector<bool> is_edited(graph_.state_count());
  for (const auto& [state, change] : changes) is_edited[state] = true;
  const auto raise = [&](StateId state, bool is_on_cycle) {
    double shift = Step(state, shifts);
    if (is_edited[state]) shift = std::min(1., (shift + changes.at(state)) * kRoundUp);
    if (shift <= shifts[state]) return false;
    shifts[state] = is_on_cycle ? Coarse(shift) : shift;
    return true;
  };
  for (std::uint32_t first = 0; const std::uint32_t end : ends_) {
    const auto members = std::span(order_).subspan(first, end - first);
    first = end;

    bool has_risen = true;
    for (std::size_t sweep = 0; has_risen && (sweep < kFreeSweeps || pool > 0); ++sweep) {
      has_risen = false;
      for (const StateId state : members) has_risen |= raise(state, sweep > 0);
      context.Poll(members.size());
      if (sweep >= kFreeSweeps) pool -= std::min(pool, members.size());
    }
    if (!has_risen) continue;
    for (const StateId state : members) shifts[state] = 1;
  }
  double greatest = 0;
  for (const StateId state : starts) greatest = std::max(greatest, shifts[state]);
  return greatest;
}

}  // namespace epsim::internal::kantorovich
