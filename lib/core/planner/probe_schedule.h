// Shares the work on one distance between descents, which probe just below the upper bound, and
// splits, which probe inside the interval. Each side's turn ends once it has cost as much as the
// other's last one, so neither holds up the other for long.
//
// For example: a descent costs 100 and stays undecided. Splits follow until they have cost 100. The
// next descent succeeds, and more follow until they have cost as much as those splits. The first
// probe of that turn is not counted, since it goes on with the work of the undecided one.
//
// A witness takes a pass over all its pairs, where a refutation may take a few tests. So once the
// lower bound is half the upper one, splits climb: each probes at the lower bound, until they have
// cost as much as a witness.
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
  bool climbs() const { return climbs_; }
  std::size_t budget() const { return budget_; }  // Of the next probe.

  void Note(const Result& probe) {
    is_new_ = false;
    if (!probe.holds) budget_ += budget_ / 2;
    probe.was_descent ? NoteDescent(probe) : NoteSplit(probe);
    if (probe.holds == true) {
      work_of_witness_ = probe.work;
      work_of_climb_ = 0;
    } else {
      work_of_climb_ += std::max(probe.work, work_of_witness_ / kMostSplitsInARow);
    }
    climbs_ = probe.holds == false && !probe.is_wide && work_of_climb_ < work_of_witness_;
    prefers_descent_ &= !climbs_;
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
  // After one that crept, they go on at any cost while the interval is wide: a descent between two
  // parts of one split would rewind its flows.
  void NoteSplit(const Result& probe) {
    if (prefers_descent_) work_of_splits_ = work_in_vain_ = 0;
    work_of_descent_.reset();
    // Splits that cost nothing could near the distance for ever, and never show it.
    work_of_splits_ += std::max(probe.work, work_in_vain_ / kMostSplitsInARow + 1);
    prefers_descent_ = !(has_crept_ && probe.is_wide) &&
                       (!probe.has_raised_lower || work_of_splits_ >= work_in_vain_);
  }

  std::size_t budget_;
  bool is_new_ = true;
  bool prefers_descent_ = true;
  bool has_crept_ = false;
  bool climbs_ = false;
  std::optional<std::size_t> work_of_descent_;  // Without its first step; nothing before that.
  std::size_t work_of_splits_ = 0;
  std::size_t work_in_vain_ = 0;
  std::size_t work_of_witness_ = 0;  // The last one.
  std::size_t work_of_climb_ = 0;    // Since then.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PROBE_SCHEDULE_H_
