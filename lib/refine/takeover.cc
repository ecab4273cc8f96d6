#include "refine/takeover.h"

#include "base/tables.h"

namespace epsim::internal {
namespace {

// None, if the envelope has already done the job.
PairIndex CandidatesIn(const SplitTree& envelope, TestKind kind, Pair goal) {
  if (envelope.Together(goal.s, goal.t))
    return PairIndex::OfBlocks(envelope.block_of, kind.symmetric);
  return PairIndex::OfList({}, static_cast<StateId>(envelope.block_of.size()), kind.symmetric);
}

}  // namespace

std::size_t Takeover::Price(const Problem& problem, TestKind kind) {
  constexpr std::size_t kLeastPrice = 512;
  constexpr double kArcsPerStep = 96;
  constexpr double kBytesPerPair = 6;
  if (kind.apriori || !problem.tuning.envelope) return SIZE_MAX;
  HashMap<LabelSetId, std::pair<double, double>> by_label;  // States, and their widths.
  for (const StateId state : problem.graph.states()) {
    auto& [count, width] = by_label[problem.graph.label(state)];
    count += 1;
    width += static_cast<double>(problem.graph.Width(state));
  }
  double pairs = 0;
  double arcs = 0;
  for (const auto& [count, width] : by_label | std::views::values) {
    pairs += count * count;
    arcs += width * width;
  }
  const double bytes = pairs * kBytesPerPair / (kind.symmetric ? 2 : 1);
  if (bytes > 0x1p50 || !problem.context.CanSpare(static_cast<std::size_t>(bytes))) return SIZE_MAX;
  return kLeastPrice + static_cast<std::size_t>(arcs / kArcsPerStep);
}

Takeover::Takeover(const Problem& problem, TestKind kind, Task task, SplitTree envelope)
    : task_(std::move(task)),
      envelope_(std::move(envelope)),
      removals_(std::make_shared<Removals>(Removals{CandidatesIn(envelope_, kind, task_.goal)})),
      refinement_(problem, kind, removals_->index),
      level_(task_.top + 1) {
  refinement_.KeepStamps();
}

auto Takeover::Run() -> std::vector<Result> {
  const auto has_goal = [&] { return refinement_.relation()(task_.goal.s, task_.goal.t); };
  while (has_goal()) {
    // Keys at the bottom and below are of no interest.
    refinement_.TestQueued(task_.bottom, level_ - 1);
    refinement_.SetStamp(round_);
    if (refinement_.RemoveFailed()) {
      ++round_;
      continue;
    }
    Integer largest = refinement_.LargestKey();
    if (largest <= task_.bottom) {
      level_ = task_.bottom + 1;
      break;
    }
    level_ = std::move(largest);
    round_above_level_ = round_ - 1;
    refinement_.FailAbove(level_ - 1);
  }
  std::vector<Result> results = {{level_, {envelope_, removals_, round_}, has_goal()}};
  if (!has_goal() && round_above_level_) {
    results.push_back({level_ + 1, {envelope_, removals_, *round_above_level_}, true});
  }
  removals_->round_of = refinement_.TakeStamps();
  return results;
}

}  // namespace epsim::internal
