#include "epsim/compose.h"

#include <algorithm>
#include <utility>

#include "base/out_of_memory.h"
#include "base/require.h"
#include "model/content.h"
#include "model/delays.h"
#include "model/draft.h"

namespace epsim {
namespace internal {
namespace {

constexpr std::size_t kBytesPerProductState = 160;  // With its name, twice.

void RequireInitial(const Model& model, std::size_t number) {
  RequireArgument(!model.initial_distributions().empty(),
                  Cat("operand ", number, " has no initial state; give it one"));
}

// The markers are true of an operand's state, and need not be of the composition's.
StateDescription WithoutMarkers(StateDescription content) {
  std::erase_if(content.labels,
                [](const std::string& l) { return l == kInitLabel || l == kDeadlockLabel; });
  return content;
}

Rewards Sum(Rewards a, const Rewards& b) {
  for (const auto& [name, value] : b) a[name] = a[name] + value;
  return a;
}

// The action of a joint move on one channel, or nothing if the two block.
std::optional<std::string> Synchronise(const std::string& a, const std::string& b) {
  if (ChannelOf(a) != ChannelOf(b)) return std::nullopt;
  if (a.ends_with('?') && ChannelOf(b) != b) return b;
  if (b.ends_with('?') && ChannelOf(a) != a) return a;
  return ChannelOf(a) == a && a == b ? std::optional(a) : std::nullopt;
}

class Product {
 public:
  Product(const Model& left, const Model& right, Context& context)
      : left_(left),
        right_(right),
        memory_(context),
        draft_(NumberRule::kLiteral, RowRule::kAsWritten, context),
        context_(context) {
    std::ranges::set_intersection(left.Alphabet(), right.Alphabet(), std::back_inserter(shared_));
  }

  Model Build() && {
    context_.Enter("product");
    Inherit(draft_, left_);
    Inherit(draft_, right_);
    for (const Distribution& first : left_.initial_distributions()) {
      for (const Distribution& second : right_.initial_distributions()) {
        draft_.AddInitial(Normalized(Joint(first, second), kLargestCount));
        ++initial_count_;
      }
    }
    for (StateId state = 0; state < states_.size(); ++state) Expand(state);
    draft_.SetStateNames(std::move(names_).Take());
    return std::move(draft_).Finish(states_.size());
  }

 private:
  bool IsShared(const Choice& choice) const {
    return std::ranges::binary_search(shared_, ChannelOf(choice.action));
  }

  Distribution Joint(const Distribution& first, const Distribution& second) {
    memory_.Resize((states_.size() + initial_count_ + first.size() * second.size()) *
                       kBytesPerProductState +
                   name_bytes_);
    Distribution joint;
    for (const auto& [s, p] : first) {
      for (const auto& [t, q] : second) joint.push_back({states_.Intern({s, t}), p * q});
      context_.Poll(second.size());
    }
    return joint;
  }

  void Expand(StateId state) {
    const auto [s, t] = states_[state];
    std::string name = Cat("(", left_.StateName(s), ",", right_.StateName(t), ")");
    name_bytes_ += 2 * name.size();
    AddUnusedName(names_, std::move(name));
    const StateDescription left = WithoutMarkers(ContentOf(left_, s));
    const StateDescription right = WithoutMarkers(ContentOf(right_, t));
    AddContent(draft_, state, {left.labels});
    AddContent(draft_, state,
               {.labels = right.labels, .rewards = Sum(left.rewards, right.rewards)});
    // Delays race, as the draft adds them up. One that loses to an unnamed choice must reach no
    // state.
    const auto is_urgent = [](const Choice& choice) {
      return choice.action.empty() && !IsDelay(choice);
    };
    const bool can_wait = std::ranges::none_of(left.choices, is_urgent) &&
                          std::ranges::none_of(right.choices, is_urgent);
    const auto add_alone = [&](const Choice& own, const Distribution& first,
                               const Distribution& second) {
      if (can_wait || !IsDelay(own))
        draft_.AddChoice(state, {own.action, Joint(first, second), own.rewards, 0, own.exit_rate});
    };
    for (const Choice& mine : left.choices) {
      if (!IsShared(mine)) {
        add_alone(mine, mine.distribution, {{t, 1}});
        continue;
      }
      for (const Choice& theirs : right.choices) {
        if (const std::optional<std::string> action = Synchronise(mine.action, theirs.action)) {
          draft_.AddChoice(state, {*action, Joint(mine.distribution, theirs.distribution),
                                   Sum(mine.rewards, theirs.rewards)});
        }
      }
    }
    for (const Choice& theirs : right.choices) {
      if (!IsShared(theirs)) add_alone(theirs, {{s, 1}}, theirs.distribution);
    }
  }

  const Model& left_;
  const Model& right_;
  Reservation memory_;
  Draft draft_;
  Context& context_;
  std::vector<std::string> shared_;               // Sorted.
  Interner<std::pair<StateId, StateId>> states_;  // Those reached so far; also the queue.
  Interner<std::string> names_;
  std::size_t name_bytes_ = 0;
  std::size_t initial_count_ = 0;
};

// Adds the step once for each way of picking an initial distribution for each of its operands.
void AddStep(Draft& draft, const Choice& step, std::span<const Model> operands,
             std::span<const StateId> offsets) {
  RequireArgument(!IsDelay(step), "the first step of a choice between models cannot be a delay");
  const Distribution weights = Normalized(step.distribution, operands.size());
  std::vector<std::size_t> picks(weights.size());
  for (bool more = true; more;) {
    Choice choice = {.action = step.action, .rewards = step.rewards};
    more = false;
    for (const std::size_t i : Ids(weights.size())) {
      const auto& [operand, weight] = weights[i];
      const std::vector<Distribution>& initial = operands[operand].initial_distributions();
      for (const auto& [target, p] : initial[picks[i]]) {
        choice.distribution.push_back({offsets[operand] + target, weight * p});
      }
      if (!more) picks[i] = (picks[i] + 1) % initial.size();
      more |= picks[i] != 0;
    }
    draft.AddChoice(0, choice);
  }
}

Model Choose(std::span<const Model> operands, std::vector<Choice> steps, Context& context) {
  context.Enter("choice");
  Draft draft(NumberRule::kLiteral, RowRule::kAsWritten, context);
  std::vector<std::string> names = {"start"};
  std::vector<StateId> offsets;
  const bool by_default = steps.empty();
  for (const StateId i : Ids(operands.size())) {
    const Model& operand = operands[i];
    RequireInitial(operand, i + 1);
    Inherit(draft, operand);
    const StateId offset = offsets.emplace_back(names.size());
    for (const StateId state : Ids(operand.state_count())) {
      StateDescription content = ContentOf(operand, state);
      std::erase(content.labels, kInitLabel);
      for (Choice& choice : content.choices) {
        for (Transition& transition : choice.distribution) transition.target += offset;
      }
      AddContent(draft, offset + state, content);
      names.push_back(Cat(i + 1, ".", operand.StateName(state)));
    }
    if (by_default) steps.push_back({"", {{i, 1}}});
  }
  for (const Choice& step : steps) AddStep(draft, step, operands, offsets);
  draft.AddInitial({{0, 1}});
  const std::size_t count = names.size();
  draft.SetStateNames(std::move(names));
  return std::move(draft).Finish(count);
}

}  // namespace
}  // namespace internal

Model ComposeParallel(const Model& left, const Model& right, const Limits& limits) {
  return internal::Guarded([&] {
    internal::RequireInitial(left, 1);
    internal::RequireInitial(right, 2);
    internal::Context context(limits);
    return internal::Product(left, right, context).Build();
  });
}

Model ComposeChoice(std::span<const Model> operands, const std::vector<Choice>& steps,
                    const Limits& limits) {
  return internal::Guarded([&] {
    internal::Context context(limits);
    return internal::Choose(operands, steps, context);
  });
}

}  // namespace epsim
