#include "analysis/kantorovich/namesake_coupling.h"

#include <cmath>

#include "analysis/kantorovich/parting.h"
#include "core/align/namesakes.h"

namespace epsim::internal::kantorovich {
namespace {

constexpr std::size_t kRisingStepsPerState = 128;
constexpr std::size_t kLeastRisingSteps = 1 << 14;

// The steps that namesakes take together. All other mass goes to the last state, where they are
// apart.
class CommonSteps {
 public:
  CommonSteps(const Union& models, std::vector<StateId> namesakes, Context& context)
      : own_(models.graph()), partners_(std::move(namesakes)) {
    for (const ValueId id : Ids(models.masses().size()))
      probabilities.push_back(models.masses().exact(id).ToDouble());
    for (const RateId id : Ids(models.masses().rates().size()))
      rates_.push_back(models.masses().rates()[id].ToDouble());
    for (const StateId state : own_.states()) {
      if (state < partners_[state] && !CanStepTogether(state)) partners_[state] = kNone;
      if (IsFirst(state)) apart_ = state + 1;
    }
    graph.Reserve(apart_ + 1, own_.choice_count() / 2, own_.entry_count());
    for (const StateId state : Ids(apart_)) {
      const ChoiceId first = graph.choice_count();
      for (const std::uint32_t i : Ids(IsFirst(state) ? own_.choices(state).size() : 0))
        Join(own_.choices(state)[i], own_.choices(partners_[state])[i]);
      graph.AddState(0, first, graph.choice_count());
      context.Poll();
    }
    graph.AddState(0, 0, 0);
  }

  // Each pair goes by its first state.
  bool IsFirst(StateId state) const {
    return state < partners_[state] && partners_[state] != kNone;
  }

  StateId apart() const { return apart_; }

  Graph graph;
  std::vector<double> probabilities;

 private:
  bool CanStepTogether(StateId state) const {
    const auto are_alike = [&](ChoiceId c, ChoiceId d) {
      const auto is_usual = [&](ChoiceId e) { return std::isnormal(rates_[own_.rate(e)]); };
      return own_.heading(c) == own_.heading(d) ||
             (own_.action(c) == own_.action(d) && is_usual(c) && is_usual(d));
    };
    return IsFirst(state) && own_.label(state) == own_.label(partners_[state]) &&
           std::ranges::equal(own_.choices(state), own_.choices(partners_[state]), are_alike);
  }

  void Add(StateId target, double probability) {
    graph.AddEntry({target, static_cast<ValueId>(probabilities.size())});
    probabilities.push_back(probability);
  }

  void Join(ChoiceId mine, ChoiceId theirs) {
    const bool is_thinned = own_.rate(mine) != own_.rate(theirs);
    const auto share_of = [&](ChoiceId choice) {
      return is_thinned ? rates_[own_.rate(choice)] /
                              std::max(rates_[own_.rate(mine)], rates_[own_.rate(theirs)])
                        : 1;
    };
    const Entries answer = own_.entries(theirs);
    double left_of_mine = 0;
    double left_of_theirs = 0;
    is_met_.assign(answer.size(), false);
    for (const auto [target, value] : own_.entries(mine)) {
      const double given = share_of(mine) * probabilities[value];
      const auto to = std::ranges::lower_bound(answer, partners_[target], {}, &Entry::target);
      if (!IsFirst(target) || to == answer.end() || to->target != partners_[target]) {
        left_of_mine += given + kTrace;
        continue;
      }
      is_met_[static_cast<std::size_t>(to - answer.begin())] = true;
      if (!is_thinned && value == to->value) {
        graph.AddEntry({target, value});
        continue;
      }
      const double taken = share_of(theirs) * probabilities[to->value];
      const double error = kTrace + 0x1p-48 * std::max(given, taken);
      Add(target, std::min(given, taken));
      left_of_mine += std::max(0., given - taken) + error;
      left_of_theirs += std::max(0., taken - given) + error;
    }
    for (const std::uint32_t j : Ids(answer.size()))
      left_of_theirs += is_met_[j] ? 0 : share_of(theirs) * probabilities[answer[j].value] + kTrace;
    if (const double left = std::max(left_of_mine, left_of_theirs); left > 0)
      Add(apart_,
          left * (1 + 0x1p-51 * static_cast<double>(own_.entries(mine).size() + answer.size())));
    graph.CloseChoice({0});
  }

  static constexpr double kTrace = 0x1p-500;  // More than a probability that no double holds.

  const Graph& own_;
  std::vector<StateId> partners_;
  StateId apart_ = 0;
  std::vector<double> rates_;
  std::vector<bool> is_met_;
};

}  // namespace

double NamesakeShare(std::span<const Model> models, const KantorovichOptions& options,
                     const std::optional<StatePair>& states, Context& context) {
  // Rewards that differ are observed as different labels or actions, and so cost top. But a choice
  // that stands for a missing action would then seem to earn what its partner does.
  const Observation& observation = options.observation;
  if (!observation.rewards.empty() && observation.missing == MissingAction::kZero) return 1;
  const Union all(models, observation, Roots::kIfNeeded, context);
  const auto [first, second] =
      states ? std::minmax({all.IdOf(states->first), all.IdOf(states->second)})
             : std::pair(all.Start(Side::kLeft), all.Start(Side::kRight));
  std::vector<StateId> namesakes = Namesakes(all);
  if (namesakes.empty() || namesakes[first] != second) return 1;
  context.Enter("namesakes");
  const Reservation memory(context, 2 * all.graph().Bytes());
  CommonSteps common(all, std::move(namesakes), context);
  if (!common.IsFirst(first)) return 1;
  // Under a discount, falling alone gets there as soon.
  const std::size_t rising = options.gamma == 1 ? kRisingStepsPerState * common.apart() : 0;
  const Parting::Effort effort = {
      .pool = kLeastRisingSteps + rising,
      .least_fall = options.relative ? 0 : options.delta.ToDouble() / 64,
      .minds_clock = true};
  const double chance =
      Parting(common.graph, std::move(common.probabilities), options.gamma, context)
          .ChanceOf({{common.apart(), 1}}, {&first, 1}, effort, context);
  // The step from a root has no discount.
  return all.StateOf(first) ? chance
                            : std::min(1., chance / options.gamma.ToDouble() * (1 + 0x1p-48));
}

}  // namespace epsim::internal::kantorovich
