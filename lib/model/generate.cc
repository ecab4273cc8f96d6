#include "epsim/generate.h"

#include <algorithm>
#include <set>

#include "base/mix.h"
#include "base/out_of_memory.h"
#include "base/require.h"
#include "model/content.h"
#include "model/draft.h"

namespace epsim {
namespace internal {
namespace {

// The standard distributions differ between libraries; this does not.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(Mix(seed)) {}

  std::uint32_t Below(std::size_t bound) {
    return static_cast<std::uint32_t>(Mix(state_++) % bound);
  }

  // `count` different numbers below `bound`, by Floyd's method.
  std::set<std::uint32_t> Sample(std::uint32_t count, std::uint32_t bound) {
    std::set<std::uint32_t> sample;
    for (std::uint32_t top = bound - count; top < bound; ++top) {
      if (!sample.insert(Below(std::size_t{top} + 1)).second) sample.insert(top);
    }
    return sample;
  }

 private:
  std::uint64_t state_;
};

Model Grid(const GridOptions& options, Context& context) {
  constexpr std::uint32_t kLargestSize = 23'000;  // Its transitions still fit a model.
  const std::uint32_t n = options.size;
  RequireArgument(n >= 1 && n <= kLargestSize, Cat("the size must be from 1 to ", kLargestSize));
  const std::set deleted(options.deleted.begin(), options.deleted.end());
  for (const auto& [i, j] : deleted) {
    RequireArgument(i < n && j < n, Cat("the state ", i, ",", j, " is outside a grid of size ", n));
  }
  const Reservation memory(context, std::size_t{n} * n * sizeof(std::string));
  Draft draft(NumberRule::kLiteral, RowRule::kFull, context);
  std::vector<std::string> names;
  for (const std::uint32_t i : Ids(n)) {
    for (const std::uint32_t j : Ids(n)) {
      names.push_back(Cat(i, "_", j));
      if (deleted.contains({i, j})) continue;
      const auto add = [&](std::uint32_t down, std::uint32_t right, std::string_view probability) {
        draft.AddEntry((i + down) % n * n + (j + right) % n,
                       draft.probabilities().Read(probability));
      };
      add(0, n - 1, "1/10");
      add(0, 1, "1/2");
      add(n - 1, 0, "1/4");
      add(1, 0, "3/20");
      draft.CloseChoice(i * n + j, draft.Action("a"));
    }
  }
  draft.SetStateNames(std::move(names));
  draft.AddInitial({{0, 1}});
  return std::move(draft).Finish(std::size_t{n} * n);
}

Model Random(const RandomOptions& options, Context& context) {
  RequireArgument(options.states >= 1 && options.actions >= 1,
                  "there must be a state and an action");
  RequireArgument(
      options.support >= 1 && options.support <= std::min(options.states, options.denominator),
      "the support must be at least 1, and at most the states and the denominator");
  if (Integer(options.states) * std::max(options.choices, 1U) * options.support > kLargestCount) {
    throw Error(ErrorKind::kTooLarge,
                Cat("that is past the limit of ", kLargestCount, " transitions"));
  }
  Dice dice(options.seed);
  Draft draft(NumberRule::kLiteral, RowRule::kFull, context);
  for (const StateId state : Ids(options.states)) {
    if (const std::uint32_t label = dice.Below(std::size_t{options.labels} + 1);
        label < options.labels) {
      draft.AddLabel(state, draft.Label(Cat("l", label)));
    }
    for (std::uint32_t left = options.choices; left > 0; --left) {
      // The masses are the gaps between random cuts of the denominator.
      std::set<std::uint32_t> cuts = dice.Sample(options.support - 1, options.denominator - 1);
      cuts.insert(options.denominator - 1);
      auto cut = cuts.begin();
      for (std::int64_t before = -1;
           const StateId target : dice.Sample(options.support, options.states)) {
        draft.AddEntry(target, draft.probabilities().Exact({*cut - before, options.denominator}));
        before = *cut++;
      }
      draft.CloseChoice(state, draft.Action(Cat("a", dice.Below(options.actions))));
    }
    context.Poll();
  }
  draft.AddInitial({{0, 1}});
  return std::move(draft).Finish(options.states);
}

void Disturb(Distribution& distribution, const Rational& amount, Dice& dice) {
  constexpr std::int64_t kSteps = 1000;
  if (distribution.size() < 2 || amount == 0) return;
  const std::size_t giver = dice.Below(distribution.size());
  const std::size_t taker = (giver + 1 + dice.Below(distribution.size() - 1)) % distribution.size();
  const Rational share = std::min<Rational>(1, distribution[giver].probability / (2 * amount));
  const auto most = static_cast<std::size_t>(FloorTimes(share, kSteps).small());
  const Rational moved = amount * Rational(dice.Below(most + 1), kSteps);
  distribution[giver].probability = distribution[giver].probability - moved;
  distribution[taker].probability = distribution[taker].probability + moved;
}

}  // namespace
}  // namespace internal

Model GenerateGrid(const GridOptions& options, const Limits& limits) {
  return internal::Guarded([&] {
    internal::Context context(limits);
    return internal::Grid(options, context);
  });
}

Model GenerateRandom(const RandomOptions& options, const Limits& limits) {
  return internal::Guarded([&] {
    internal::Context context(limits);
    return internal::Random(options, context);
  });
}

Model AddNoise(const Model& model, const NoiseOptions& options, const Limits& limits) {
  return internal::Guarded([&]() -> Model {
    internal::RequireProbability(options.amount, "the amount of noise");
    internal::Context context(limits);
    internal::Dice dice(options.seed);
    const auto noisy = [&](StateId state) {
      StateDescription content = internal::ContentOf(model, state);
      for (Choice& choice : content.choices) {
        Disturb(choice.distribution, options.amount, dice);
        choice.samples = 0;
      }
      return content;
    };
    return Rewritten(model, {.state_count = model.state_count(), .content_of = noisy}, context);
  });
}

}  // namespace epsim
