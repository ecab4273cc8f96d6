#include "algorithms/discounted.h"

#include <algorithm>

namespace epsim::internal {
namespace {

PairValues LinearDistances(Refinement& refinement, const Levels& levels) {
  PairValues distances;
  for (const std::uint64_t level : RunLevels(refinement, levels, true)) {
    distances.Add(level == 1 ? 1 : levels.Exact(level - 1));
  }
  return std::move(distances).From(refinement);
}

std::vector<PairWord> WordsOf(const Refinement& refinement, Goals goals) {
  std::vector<PairWord> words;
  for (std::size_t word = 0; !goals && word < refinement.bits().size(); ++word) {
    words.push_back({word, refinement.bits()[word]});
  }
  for (const Pair goal : goals.value_or(std::span<const Pair>())) {
    if (refinement.Contains(goal)) words.push_back(refinement.layout().Find(goal));
  }
  return words;
}

// Every epsilon has its own levels, so each probe of this bisection is undone.
PairValues LeastEpsilons(Refinement& refinement, const DistanceTask& task, const Discount& discount,
                         Goals goals) {
  struct Part {
    std::vector<PairWord> pairs;
    Integer lower;
    Integer upper;
  };
  const Integer grid = -FloorTimes(-1 / task.method.delta, 1);
  const Reservation memory(task.problem.context,
                           goals ? 0 : 4 * sizeof(PairWord) * refinement.bits().size());
  PairValues distances = {.stamps = Stamps(refinement.bits().size(), task.problem.context),
                          .precision = Ratio(1, grid)};
  for (std::vector<Part> parts = {{WordsOf(refinement, goals), 0, grid}}; !parts.empty();) {
    const Part part = std::move(parts.back());
    parts.pop_back();
    if (part.pairs.empty()) continue;
    if (part.lower == part.upper) {
      const std::uint32_t stamp = distances.Add(Ratio(part.upper, grid));
      for (const PairWord pairs : part.pairs) distances.stamps.Add(pairs, stamp);
      continue;
    }
    const Integer middle = (part.lower + part.upper) / 2;
    Part kept = {{}, part.lower, middle};
    Part removed = {{}, middle + 1, part.upper};
    ++task.problem.context.statistics().probes;
    refinement.SetMark();
    RunLevels(refinement, Levels(task.problem, discount, Ratio(middle, grid)), false);
    for (const auto [word, bits] : part.pairs) {
      const std::uint64_t left = bits & refinement.bits()[word];
      if (left != 0) kept.pairs.push_back({word, left});
      if (left != bits) removed.pairs.push_back({word, bits & ~left});
    }
    refinement.Undo();
    parts.insert(parts.end(), {std::move(kept), std::move(removed)});
  }
  return distances;
}

}  // namespace

std::vector<std::uint64_t> RunLevels(Refinement& refinement, const Levels& levels, bool stamps) {
  std::vector<std::uint64_t> level_of_stamp;
  for (std::uint64_t level = 1; level <= levels.depth();) {
    const std::uint64_t before = refinement.removals();
    if (stamps) refinement.SetStamp(static_cast<std::uint32_t>(level_of_stamp.size()));
    refinement.Step(levels.At(level));
    if (refinement.removals() != before) {
      level_of_stamp.push_back(level++);
    } else {
      level = levels.FirstRejecting(level + 1, refinement.DeficitBound());
    }
  }
  return level_of_stamp;
}

bool IsLinearAtOwnDepth(const Discount& discount) {
  return discount.kind() == Discount::Kind::kLinear &&
         Denominator(discount.rate()) == *discount.depth();
}

PairValues DiscountedDistances(const DistanceTask& task, const Discount& discount, Goals goals) {
  Refinement refinement(task.problem, task.kind, task.candidates);
  return IsLinearAtOwnDepth(discount)
             ? LinearDistances(refinement, Levels(task.problem, discount, 0))
             : LeastEpsilons(refinement, task, discount, goals);
}

}  // namespace epsim::internal
