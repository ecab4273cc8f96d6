// Why pairs are unrelated. Partitions, refinement and the search all write here,
// and refutations read it.
//
// Invariant: at every tolerance that its bound covers, a removed pair fails the one-step test over
// the pairs that were not removed before it at that tolerance. So the log is a proof by induction
// on time. It is only appended to, or cleared.
#ifndef EPSIM_CORE_PROBLEM_REMOVAL_LOG_H_
#define EPSIM_CORE_PROBLEM_REMOVAL_LOG_H_

#include <compare>
#include <cstdint>
#include <memory>
#include <set>
#include <vector>

#include "core/problem/pair_numbers.h"
#include "core/problem/split_tree.h"

namespace epsim::internal {

// The tolerances at which a pair is known to be unrelated: all up to some point.
struct Bound {
  Mass units = -1;
  // Null if it covers every tolerance with that many units. Else the greatest, kept by the log.
  const Tolerance* last = nullptr;

  bool Covers(const Tolerance& tolerance) const {
    if (units != tolerance.units()) return units > tolerance.units();
    return last == nullptr || *last >= tolerance;
  }
  friend bool operator<(const Bound& a, const Bound& b) {
    if (a.units != b.units) return a.units < b.units;
    return a.last != nullptr && (b.last == nullptr || *a.last < *b.last);
  }
};

// Many pairs that were removed together, in rounds.
class Exclusion {
 public:
  virtual ~Exclusion() = default;

  // The round that removed the pair, or kNone.
  virtual std::uint32_t RoundOf(Pair pair) const = 0;
  // If it is an envelope: its blocks, which are quicker to ask.
  virtual const SplitTree* blocks() const { return nullptr; }
  // If it knows: the fewest steps from the state to a rare label.
  virtual int StepsToLabel(StateId) const { return 0; }
  virtual std::size_t Bytes() const = 0;
};

class RemovalLog {
 public:
  struct Time {
    std::uint32_t entry = kNone;  // kNone if it was never removed, and 0 if the labels differ.
    std::uint32_t round = 0;      // Within an exclusion.

    friend auto operator<=>(const Time&, const Time&) = default;
  };
  struct KeptExclusion {
    Bound bound;
    std::uint32_t entry;
    std::shared_ptr<const Exclusion> pairs;
  };

  // What is left at one tolerance. It sees later removals of single pairs, but no later exclusion.
  class Remaining {
   public:
    Remaining(const RemovalLog& log, const Tolerance& tolerance);

    const Tolerance& tolerance() const { return *tolerance_; }
    const KeptExclusion* sharpest() const { return sharpest_; }

    // By the labels, or by the sharpest exclusion.
    bool IsExcluded(StateId u, StateId v) const {
      if (blocks_ != nullptr) return !blocks_->Together(u, v);
      return log_->graph_.LabelsClash(u, v) ||
             (sharpest_ != nullptr && sharpest_->pairs->RoundOf({u, v}) != kNone);
    }
    bool IsRemoved(PairId id) const {
      return id < log_->latest_.size() && log_->latest_[id] != 0 &&
             log_->removals_[log_->latest_[id]].bound.Covers(*tolerance_);
    }
    void Prefetch(PairId id) const {
      if (id < log_->latest_.size()) __builtin_prefetch(&log_->latest_[id]);
    }
    bool operator()(StateId u, StateId v) const {
      return u == v || (!IsExcluded(u, v) && !IsRemoved(log_->numbers_.Find({u, v})));
    }
    // What is known of a pair that is not left.
    Bound BoundOf(Pair pair) const;

   private:
    const RemovalLog* log_;
    const Tolerance* tolerance_;
    const KeptExclusion* sharpest_ = nullptr;
    const SplitTree* blocks_ = nullptr;
  };

  // `numbers` must outlive it.
  RemovalLog(const Problem& problem, PairNumbers& numbers);

  PairNumbers& numbers() { return numbers_; }
  const PairNumbers& numbers() const { return numbers_; }

  // The copy lasts until Clear.
  const Tolerance& Keep(const Tolerance& tolerance) { return *tolerances_.insert(tolerance).first; }
  Bound UpTo(const Tolerance& tolerance) { return {tolerance.units(), &Keep(tolerance)}; }

  // The bound must exceed the pair's earlier ones.
  void Remove(PairId id, Bound bound);
  // An envelope must separate all states with different labels.
  void Exclude(std::shared_ptr<const Exclusion> pairs, const Tolerance& tolerance);
  void Clear();

  Bound LowerBound(Pair pair) const;
  // The least distance that the bound leaves possible.
  Rational ValueOf(Bound bound) const;

  // When the pair was first removed with a bound that covers `tolerance`.
  Time TimeOf(Pair pair, const Tolerance& tolerance) const;
  // The exclusion that an entry stands for, if any.
  const KeptExclusion* ExclusionAt(std::uint32_t entry) const;

  std::vector<Pair> RemovedPairs() const;  // In order, and without those of exclusions.
  const std::vector<KeptExclusion>& exclusions() const { return exclusions_; }
  std::size_t Bytes() const;

 private:
  struct Removal {
    Bound bound;
    PairId pair;            // kNone for an exclusion.
    std::uint32_t earlier;  // The pair's entry before this one, or 0.
  };

  const Graph& graph_;
  const MassTable& masses_;
  PairNumbers& numbers_;
  std::vector<Removal> removals_;      // By entry. The first stands for the labels.
  std::vector<std::uint32_t> latest_;  // By pair: its last entry, or 0. May be short.
  std::vector<KeptExclusion> exclusions_;
  std::set<Tolerance> tolerances_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_REMOVAL_LOG_H_
