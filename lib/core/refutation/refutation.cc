#include "core/refutation/refutation.h"

#include <optional>

#include "core/refutation/pruned_removals.h"

namespace epsim::internal {
namespace {

// An envelope is explained pair by pair only while those pairs are small beside the graph. On a
// long walk their number is the square of its length.
constexpr std::size_t kLeastEntriesExplainedByPairs = 16384;
constexpr std::size_t kEntriesPerEntryExplainedByPairs = 16;
constexpr std::size_t kBytesPerStep = 400;
constexpr std::size_t kBytesPerCutState = 16;

template <class Visit>
void ForEachPairIn(const Failure& failure, Visit visit) {
  for (const Cut& cut : failure.cuts) {
    for (const StateId u : cut.set) {
      for (const StateId v : cut.unrelated) visit(Pair{u, v});
    }
  }
}

}  // namespace

// A depth-first walk with its own stack, as refutations can be very deep.
bool Refutation::AddWhile(Pair pair, StepOf step_of, absl::FunctionRef<bool(Pair)> may_add) {
  problem_.context.Enter("explanation");
  // A pair without a state stands for "the last of `waiting` is ready".
  std::vector<Pair> stack = {pair};
  std::vector<Step> waiting;
  while (!stack.empty()) {
    const Pair top = stack.back();
    stack.pop_back();
    if (top.s == kNone) {
      positions_.emplace(kind_.Canonical(waiting.back().failure.pair), steps_.size());
      steps_.push_back(std::move(waiting.back()));
      waiting.pop_back();
    } else if (IsOpen(top)) {
      if (!may_add(top)) return false;
      waiting.push_back(step_of(top));
      stack.push_back({kNone, kNone});
      std::size_t bytes = kBytesPerStep;
      ForEachPairIn(waiting.back().failure, [&](Pair leaned_on) {
        if (IsOpen(leaned_on)) stack.push_back(leaned_on);
      });
      for (const Cut& cut : waiting.back().failure.cuts) {
        bytes += (cut.set.size() + cut.unrelated.size()) * kBytesPerCutState;
      }
      memory_.Resize(memory_.bytes() + bytes);
    }
  }
  return true;
}

void Refutation::Add(Pair pair, StepOf step_of) {
  AddWhile(pair, step_of, [](Pair) { return true; });
}

bool Refutation::AddFromLogWhile(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                                 const Rational& shift, absl::FunctionRef<bool(Pair)> may_add) {
  FailureFinder finder(problem_, kind_);
  PrunedRemovals pruned(problem_, kind_, log, tolerance);
  const auto is_refuted = [&](StateId u, StateId v) { return !IsOpen({u, v}); };
  const auto step_of = [&](Pair removed) -> Step {
    const RemovalLog::Time time = log.TimeOf(removed, tolerance);
    const auto* const exclusion = log.ExclusionAt(time.entry);
    const bool is_pair_by_pair = exclusion != nullptr && exclusion->pairs->blocks() == nullptr;
    if (is_pair_by_pair && problem_.tuning.pruned_evidence &&
        pruned.PruneFor(removed, is_refuted)) {
      ++problem_.context.statistics().pruned_evidence;
      return {finder.Find(removed, tolerance, pruned), shift};
    }
    const auto was_left = [&](StateId u, StateId v) {
      return u == v || (!AreSplit(u, v) && log.TimeOf({u, v}, tolerance) >= time);
    };
    return {finder.Find(removed, tolerance, was_left), shift};
  };
  return AddWhile(pair, step_of, may_add);
}

bool Refutation::AddFromLog(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                            std::size_t most_steps, const Rational& shift) {
  std::size_t count = steps_.size();
  return AddFromLogWhile(pair, log, tolerance, shift, [&](Pair) { return ++count <= most_steps; });
}

// Pairs come first: their formulas are plainer, and every release can check them.
void Refutation::BuildFromLog(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                              const Rational& shift, SplitUse use) {
  const bool may_split = problem_.tuning.split_evidence && EnvelopeApplies(problem_, kind_);
  const std::size_t budget =
      kLeastEntriesExplainedByPairs + problem_.graph.Size() / kEntriesPerEntryExplainedByPairs;
  std::size_t spent = 0;
  const auto is_in_budget = [&](Pair removed) {
    if (!may_split) return true;
    const auto* const exclusion = log.ExclusionAt(log.TimeOf(removed, tolerance).entry);
    if (exclusion != nullptr && exclusion->pairs->blocks() != nullptr) {
      spent += problem_.graph.Width(removed.s);
    }
    return use == SplitUse::kIfLong && spent <= budget;
  };
  if (AddFromLogWhile(pair, log, tolerance, shift, is_in_budget)) return;

  steps_.clear();
  positions_.clear();
  memory_.Resize(0);
  ++problem_.context.statistics().split_evidence;
  splits_ = std::make_unique<const SplitHistory>(problem_, tolerance, pair);
  shift_of_splits_ = shift;
  AddFromLog(pair, log, tolerance, SIZE_MAX, shift);
}

void Refutation::Unfold(Pair pair, const Tolerance& tolerance) {
  if (!AreSplit(pair.s, pair.t)) return;
  const SplitTree& tree = splits_->states();
  const std::uint32_t round = tree.SeparationRound(pair.s, pair.t);
  if (round == 0) return;
  const auto was_left = [&](StateId u, StateId v) { return tree.SeparationRound(u, v) >= round; };
  steps_.push_back(
      {FailureFinder(problem_, kind_).Find(pair, tolerance, was_left), shift_of_splits_});
  positions_.emplace(kind_.Canonical(pair), steps_.size() - 1);
}

}  // namespace epsim::internal
