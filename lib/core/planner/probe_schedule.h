// Shares the work on one distance between descents, which probe just below the upper bound, and
// splits, which probe inside the interval. Each side's turn ends once it has cost as much as the
// other's last one, so neither holds up the other for long.
//
// For example: a descent costs 100 and stays undecided. Splits follow until they have cost 100. The
// next descent succeeds, and more follow until they have cost as much as those splits. The first
// probe of that turn is not counted, since it goes on with the work of the undecided one.
#ifndef EPSIM_CORE_PLANNER_PROBE_SCHEDULE_H_
#define EPSIM_CORE_PLANNER_PROBE_SCHEDULE_H_

#include <algorithm>
#include <cstddef>
#include <optional>

#include "core/problem/problem.h"

namespace epsim::internal {

class ProbeSchedule {
 public:
  struct Result {
    bool was_descent;
    std::optional<bool> holds;
    bool has_raised_lower;
    std::size_t work;
    bool creeps;   // It has barely lowered the upper bound.
    bool is_wide;  // The lower bound is still below half the upper one.
  };

  // The first budget is enough for a few passes over the graph.
  explicit ProbeSchedule(const Graph& graph) : budget_(8 * (graph.Size() + 128)) {}

  bool is_new() const { return is_new_; }
  bool prefers_descent() const { return prefers_descent_; }
  std::size_t budget() const { return budget_; }  // Of the next probe.

  void Note(const Result& probe) {
    is_new_ = false;
    if (!probe.holds) budget_ += budget_ / 2;
    probe.was_descent ? NoteDescent(probe) : NoteSplit(probe);
  }

 private:
  static constexpr std::size_t kMostSplitsInARow = 32;

  // After its first step, a descent goes on until it has cost as much as the splits before it.
  void NoteDescent(const Result& probe) {
    const bool is_first = !work_of_descent_;
    work_of_descent_ = is_first ? 0 : *work_of_descent_ + probe.work;
    prefers_descent_ =
        probe.holds == true && !probe.creeps && (is_first || *work_of_descent_ < work_of_splits_);
    if (prefers_descent_) return;
    work_in_vain_ = is_first ? probe.work : 0;
    has_crept_ = probe.creeps;
    work_of_splits_ = 0;
  }

  // After a descent in vain, splits go on while they raise the lower bound, and have cost less.
  // After one that crept, they go on at any cost while the interval is wide.
  void NoteSplit(const Result& probe) {
    if (prefers_descent_) work_of_splits_ = work_in_vain_ = 0;
    work_of_descent_.reset();
    // Splits that cost nothing could near the distance for ever, and never show it.
    work_of_splits_ += std::max(probe.work, work_in_vain_ / kMostSplitsInARow + 1);
    prefers_descent_ = !probe.has_raised_lower ||
                       (work_of_splits_ >= work_in_vain_ && !(has_crept_ && probe.is_wide));
  }

  std::size_t budget_;
  bool is_new_ = true;
  bool prefers_descent_ = true;
  bool has_crept_ = false;
  std::optional<std::size_t> work_of_descent_;  // Without its first step; nothing before that.
  std::size_t work_of_splits_ = 0;
  std::size_t work_in_vain_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PROBE_SCHEDULE_H_
