#include "analysis/diff/effects.h"

#include <cmath>
#include <deque>
#include <numeric>

#include "analysis/diff/joint_visits.h"
#include "analysis/property/scheduler.h"
#include "analysis/property/stepwise_values.h"

namespace epsim::internal {
namespace {

// One model's part.
struct Valued {
  Valued(const Model& model, const Property& property, Context& context)
      : data(DataOf(model)), roles(RolesIn(data, property)), choices(data, property) {
    bounds = property.steps ? stepwise.emplace(model, property, context).Bounds()
                            : ValuesIn(model, property, context);
    now = next = bounds.lower;
  }

  const ModelData& data;
  std::vector<Role> roles;
  ChoiceValues choices;
  std::optional<StepwiseValues> stepwise;
  StateValues bounds;
  std::span<const double> now;   // The values of the present states,
  std::span<const double> next;  // and those of their targets.
};

class JointRun {
 public:
  JointRun(const AlignedModels& aligned, const Property& property, std::deque<Valued>& sides,
           Context& context)
      : models_(aligned.models()),
        graph_(models_.graph()),
        alignment_(aligned.alignment()),
        earnings_(aligned.earnings()),
        property_(property),
        discount_(property.discount.ToDouble()),
        sides_(sides),
        context_(context),
        memory_(context, 96 * alignment_.pairs.size() + BytesOf(alignment_.joint_moves)),
        first_step_(alignment_.pairs.size() + 1),
        effects_(alignment_.findings.size()) {
    for (const Alignment::JointStep& step : alignment_.joint_steps) ++first_step_[step.pair + 1];
    std::partial_sum(first_step_.begin(), first_step_.end(), first_step_.begin());
  }

  std::vector<double> Run() && {
    context_.Enter("effects");
    if (!alignment_.pairs.empty()) property_.steps ? RunStepwise(*property_.steps) : RunUnbounded();
    return std::move(effects_);
  }

 private:
  using Step = Alignment::JointStep;
  using Moves = std::span<const Alignment::JointMove>;

  void RunUnbounded() {
    const Valued& second = *SideOf(alignment_.pairs[0].t, &sides_.back());
    schedule_ = BestScheduler(second.data, property_, second.bounds, context_).choices;
    Walk walk;
    std::vector<double> losses;
    for (const std::uint32_t pair : Ids(alignment_.pairs.size())) {
      losses.push_back(Move(pair, [&](std::uint32_t target, double mass) {
        walk.steps.push_back({target, mass});
      }));
      walk.ends.push_back(walk.steps.size());
    }
    const std::vector<double> visits = VisitsUntilLost(walk, losses, context_);
    for (const std::uint32_t pair : Ids(visits.size())) Account(pair, visits[pair]);
  }

  void RunStepwise(std::uint64_t steps) {
    std::vector<double> here(alignment_.pairs.size());
    std::vector<double> there(here.size());
    std::vector<std::uint32_t> present = {0};
    here[0] = 1;
    const auto advance = [&] {
      for (const std::uint32_t pair : std::exchange(present, {})) {
        const double visits = std::exchange(here[pair], 0);
        Account(pair, visits);
        Move(pair, [&](std::uint32_t target, double mass) {
          if (visits * mass < 1e-300) return;
          if (there[target] == 0) present.push_back(target);
          there[target] += visits * mass;
        });
      }
      std::swap(here, there);
    };
    if (!models_.StateOf(alignment_.pairs[0].t)) advance();  // A root takes no step.
    std::vector<std::vector<double>> now(sides_.size());
    for (; !present.empty(); --steps) {
      for (const std::size_t i : Ids(sides_.size())) {
        now[i].assign(sides_[i].next.begin(), sides_[i].next.end());
        sides_[i].now = now[i];
        if (steps > 0) sides_[i].next = sides_[i].stepwise->At(steps - 1);
      }
      has_steps_left_ = steps > 0;
      advance();
      if (steps == 0) break;
    }
  }

  const Valued* SideOf(StateId id, const Valued* of_root = nullptr) const {
    const std::optional<State> state = models_.StateOf(id);
    return state ? &sides_[IndexOf(state->side)] : of_root;
  }
  StateId Own(StateId id) const { return models_.StateOf(id).value_or(State()).id; }
  Role RoleOf(StateId id) const {
    return SideOf(id) == nullptr ? Role::kOpen : SideOf(id)->roles[Own(id)];
  }
  double Next(StateId id) const { return SideOf(id)->next[Own(id)]; }

  double Expected(ChoiceId choice) const {
    double sum = 0;
    for (const auto [target, value] : graph_.entries(choice))
      sum += models_.masses().exact(value).ToDouble() * Next(target);
    return sum;
  }

  ChoiceId BestChoice(StateId id) const {
    const Valued* const side = SideOf(id);
    if (side == nullptr) {
      return std::ranges::max(graph_.choices(id), {}, [&](ChoiceId c) {
        return property_.is_greatest ? Expected(c) : -Expected(c);
      });
    }
    const ChoiceId own =
        schedule_.empty() ? side->choices.Best(Own(id), side->next) : schedule_[Own(id)];
    return own == kNone
               ? kNone
               : graph_.choices(id).front() + (own - side->data.graph.choices(Own(id)).front());
  }

  double Now(StateId id) const {
    return SideOf(id) == nullptr ? Expected(BestChoice(id)) : SideOf(id)->now[Own(id)];
  }

  // The one in which the second side takes its best choice, or null.
  const Step* ChosenStep(std::uint32_t number) const {
    const Pair pair = alignment_.pairs[number];
    if (!has_steps_left_ || RoleOf(pair.s) != Role::kOpen || RoleOf(pair.t) != Role::kOpen)
      return nullptr;
    if (!property_.has_rewards() && Now(pair.s) == 0 && Now(pair.t) == 0) return nullptr;
    const std::span steps =
        std::span(alignment_.joint_steps)
            .subspan(first_step_[number], first_step_[number + 1] - first_step_[number]);
    const auto step = std::ranges::find(steps, BestChoice(pair.t), &Step::second);
    return step == steps.end() ? nullptr : &*step;
  }

  // Null where the joint run ends. It cannot follow a choice whose value is infinite, nor one that
  // stands for a missing action.
  const Step* StepOf(std::uint32_t number) const {
    const Step* const step = ChosenStep(number);
    if (step == nullptr) return nullptr;
    const StateId first = alignment_.pairs[number].s;
    if (SideOf(first) != nullptr && !models_.IndexOfChoice(first, step->first)) return nullptr;
    const bool may_be_infinite = property_.kind == Property::Kind::kRewardUntilTarget;
    return may_be_infinite && std::isinf(Expected(step->first)) ? nullptr : step;
  }

  Moves MovesOf(const Step& step) const {
    const std::size_t begin = &step == alignment_.joint_steps.data() ? 0 : (&step - 1)->end;
    return std::span(alignment_.joint_moves).subspan(begin, step.end - begin);
  }

  double DiscountAt(std::uint32_t pair) const {
    return SideOf(alignment_.pairs[pair].t) == nullptr ? 1 : discount_;
  }

  // Calls visit(pair, mass) for where the run goes on. Returns the mass that does not.
  template <class Visit>
  double Move(std::uint32_t pair, Visit visit) const {
    context_.Poll(16);
    const Step* const step = StepOf(pair);
    if (step == nullptr) return 1;
    const double discount = DiscountAt(pair);
    double lost = 0;
    for (const auto& [targets, next, mass] : MovesOf(*step)) {
      if (next != kNone) visit(next, discount * mass);
      if (next == kNone && targets.t != kNone) lost += mass;
    }
    if (!models_.masses().all_rows_full())
      lost += (1 - ExactTotal(graph_.entries(step->second), models_.masses())).ToDouble();
    return 1 - discount + discount * lost;
  }

  void Account(std::uint32_t number, double visits) {
    if (visits == 0) return;
    const Pair pair = alignment_.pairs[number];
    const Step* const step = StepOf(number);
    if (step == nullptr) {
      if (const std::size_t cause = NearestCause(number); cause < effects_.size())
        effects_[cause] += visits * (Now(pair.t) - Now(pair.s));
      return;
    }
    if (step->reward_finding != kNone) {
      const Rational gain = earnings_.values[earnings_.of_choice[step->second]] -
                            earnings_.values[earnings_.of_choice[step->first]];
      effects_[step->reward_finding] += visits * gain.ToDouble();
    }
    if (step->mass_finding == kNone) return;
    double gain = 0;
    for (const auto& [targets, next, mass] : MovesOf(*step)) {
      if (targets.s == kNone) gain += mass * Next(targets.t);
      if (targets.t == kNone) gain -= mass * Next(targets.s);
    }
    effects_[step->mass_finding] += visits * DiscountAt(number) * gain;
  }

  // The cause lies further on, if the first side's choice only leads to an infinite value.
  std::size_t NearestCause(std::uint32_t start) {
    std::size_t cause = CauseOfEnd(start);
    if (cause < effects_.size() || ChosenStep(start) == nullptr) return cause;
    std::vector<std::uint32_t> seen = {start};
    causes_.try_emplace(start, cause);
    for (std::size_t i = 0; i < seen.size() && cause == effects_.size(); ++i) {
      context_.Poll(16);
      cause = CauseOfEnd(seen[i]);
      const Step* const step = ChosenStep(seen[i]);
      for (const auto& [targets, next, mass] : step != nullptr ? MovesOf(*step) : Moves()) {
        if (next == kNone || !std::isinf(Next(targets.s))) continue;
        const auto [known, is_new] = causes_.try_emplace(next, effects_.size());
        if (is_new) seen.push_back(next);
        cause = std::min(cause, known->second);
      }
    }
    for (const std::uint32_t pair : seen) causes_[pair] = cause;
    return cause;
  }

  // The position of a finding, or else one past the last.
  std::size_t CauseOfEnd(std::uint32_t number) const {
    const Pair pair = alignment_.pairs[number];
    const bool is_open = RoleOf(pair.s) == Role::kOpen && RoleOf(pair.t) == Role::kOpen;
    const ChoiceId choice = is_open ? BestChoice(pair.t) : kNone;
    for (const Alignment::Finding& finding :
         std::ranges::equal_range(alignment_.findings, number, {}, &Alignment::Finding::pair)) {
      const bool is_of_choice =
          choice == kNone ||
          (finding.second != kNone && graph_.action(finding.second) == graph_.action(choice));
      if (finding.kind == Difference::Kind::kLabel ? !is_open : is_open && is_of_choice)
        return static_cast<std::size_t>(&finding - alignment_.findings.data());
    }
    return effects_.size();
  }

  const Union& models_;
  const Graph& graph_;
  const Alignment& alignment_;
  const Earnings& earnings_;
  const Property& property_;
  double discount_;
  std::deque<Valued>& sides_;
  Context& context_;
  Reservation memory_;
  std::vector<std::size_t> first_step_;  // By pair, and one more.
  std::vector<ChoiceId> schedule_;  // Of the second side. Empty if it depends on the steps left.
  bool has_steps_left_ = true;
  HashMap<std::uint32_t, std::size_t> causes_;  // Of the pairs that NearestCause has passed.
  std::vector<double> effects_;
};

}  // namespace

Effects FindEffects(const AlignedModels& aligned, const Property& property,
                    const std::optional<StatePair>& states, Context& context) {
  std::deque<Valued> sides;
  for (const Model& model : aligned.models().originals())
    sides.emplace_back(model, property, context);
  const auto value_of = [&](Side side, std::optional<State> state) {
    const Valued& valued = sides[IndexOf(state ? state->side : side)];
    return ValueFrom(state ? std::vector(1, Distribution{{state->id, 1}}) : valued.data.initial,
                     valued.bounds, property);
  };
  Effects effects;
  PropertyChange& change = effects.change;
  change.first = value_of(Side::kLeft, states ? std::optional(states->first) : std::nullopt);
  change.second = value_of(Side::kRight, states ? std::optional(states->second) : std::nullopt);
  WarnIfWide(change.first, change.warnings);
  WarnIfWide(change.second, change.warnings);
  if (!change.first.lower || !change.second.lower) return effects;

  effects.of_finding = JointRun(aligned, property, sides, context).Run();
  const double total = std::reduce(effects.of_finding.begin(), effects.of_finding.end());
  const double before = change.first.lower->ToDouble();
  const double after = change.second.lower->ToDouble();
  const double rest = after - before - total;
  change.total_effect = total;
  change.remainder = std::abs(rest) > 1e-7 * (std::abs(before) + std::abs(after)) ? rest : 0;
  if (change.remainder != 0 && !aligned.models().masses().all_rows_full()) {
    change.warnings.emplace_back(
        "where probabilities sum to less than 1, a choice that another outweighs is no "
        "difference, but it can decide a value");
  }
  return effects;
}

}  // namespace epsim::internal
