#include "evidence/refutation.h"

#include <optional>

namespace epsim::internal {
namespace {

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
bool Refutation::Add(Pair pair, StepOf step_of, std::size_t most_steps) {
  problem_.context.Enter("explanation");
  const auto is_open = [&](Pair p) {
    return problem_.graph.label(p.s) == problem_.graph.label(p.t) && Find(p) == kNone;
  };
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
    } else if (is_open(top)) {
      if (steps_.size() + waiting.size() >= most_steps) return false;
      waiting.push_back(step_of(top));
      stack.push_back({kNone, kNone});
      std::size_t bytes = kBytesPerStep;
      ForEachPairIn(waiting.back().failure, [&](Pair leaned_on) {
        if (is_open(leaned_on)) stack.push_back(leaned_on);
      });
      for (const Cut& cut : waiting.back().failure.cuts) {
        bytes += (cut.set.size() + cut.unrelated.size()) * kBytesPerCutState;
      }
      memory_.Resize(memory_.bytes() + bytes);
    }
  }
  return true;
}

bool Refutation::AddFromLog(Pair pair, const RemovalLog& log, const Tolerance& tolerance,
                            std::size_t most_steps, const Rational& shift) {
  FailureFinder finder(problem_, kind_);
  const auto step_of = [&](Pair removed) -> Step {
    const RemovalLog::Time time = log.TimeOf(removed, tolerance);
    const auto was_left = [&](StateId u, StateId v) {
      return u == v || log.TimeOf({u, v}, tolerance) >= time;
    };
    return {finder.Find(removed, tolerance, was_left), shift};
  };
  return Add(pair, step_of, most_steps);
}

}  // namespace epsim::internal
