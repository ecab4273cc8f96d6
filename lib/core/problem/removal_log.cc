#include "core/problem/removal_log.h"

#include <algorithm>

namespace epsim::internal {

RemovalLog::Remaining::Remaining(const RemovalLog& log, const Tolerance& tolerance)
    : log_(&log), tolerance_(&tolerance) {
  for (const KeptExclusion& exclusion : log.exclusions_) {
    if (exclusion.bound.Covers(tolerance) &&
        (sharpest_ == nullptr || !(sharpest_->bound < exclusion.bound))) {
      sharpest_ = &exclusion;
    }
  }
  if (sharpest_ != nullptr) blocks_ = sharpest_->pairs->blocks();
}

Bound RemovalLog::Remaining::BoundOf(Pair pair) const {
  if (log_->graph_.LabelsClash(pair.s, pair.t)) return log_->removals_[0].bound;
  const PairId id = log_->numbers_.Find(pair);
  const Bound own = IsRemoved(id) ? log_->removals_[log_->latest_[id]].bound : Bound();
  return IsExcluded(pair.s, pair.t) ? std::max(own, sharpest_->bound) : own;
}

RemovalLog::RemovalLog(const Problem& problem, PairNumbers& numbers)
    : graph_(problem.graph),
      masses_(problem.masses),
      numbers_(numbers),
      removals_{{{masses_.never()}, kNone, 0}} {}

void RemovalLog::Remove(PairId id, Bound bound) {
  if (latest_.size() <= id) latest_.resize(numbers_.size());
  removals_.push_back({bound, id, latest_[id]});
  latest_[id] = static_cast<std::uint32_t>(removals_.size() - 1);
}

void RemovalLog::Exclude(std::shared_ptr<const Exclusion> pairs, const Tolerance& tolerance) {
  exclusions_.push_back(
      {UpTo(tolerance), static_cast<std::uint32_t>(removals_.size()), std::move(pairs)});
  removals_.push_back({exclusions_.back().bound, kNone, 0});
}

void RemovalLog::Clear() {
  for (; removals_.size() > 1; removals_.pop_back()) {
    if (removals_.back().pair != kNone) latest_[removals_.back().pair] = 0;
  }
  exclusions_.clear();
  tolerances_.clear();
}

Bound RemovalLog::LowerBound(Pair pair) const {
  if (graph_.LabelsClash(pair.s, pair.t)) return removals_[0].bound;
  const PairId id = numbers_.Find(pair);
  Bound bound = id < latest_.size() && latest_[id] != 0 ? removals_[latest_[id]].bound : Bound();
  for (const KeptExclusion& exclusion : exclusions_) {
    if (bound < exclusion.bound && exclusion.pairs->RoundOf(pair) != kNone) bound = exclusion.bound;
  }
  return bound;
}

Rational RemovalLog::ValueOf(Bound bound) const {
  if (bound.last != nullptr) return bound.last->value();
  return masses_.ToRational(std::min(bound.units + 1, masses_.one()));
}

auto RemovalLog::TimeOf(Pair pair, const Tolerance& tolerance) const -> Time {
  if (graph_.LabelsClash(pair.s, pair.t)) return {0, 0};
  Time time;
  const PairId id = numbers_.Find(pair);
  for (std::uint32_t entry = id < latest_.size() ? latest_[id] : 0;
       entry != 0 && removals_[entry].bound.Covers(tolerance); entry = removals_[entry].earlier) {
    time.entry = entry;
  }
  for (const KeptExclusion& exclusion : exclusions_) {
    if (exclusion.entry > time.entry || !exclusion.bound.Covers(tolerance)) continue;
    const std::uint32_t round = exclusion.pairs->RoundOf(pair);
    if (round != kNone) return {exclusion.entry, round};
  }
  return time;
}

auto RemovalLog::ExclusionAt(std::uint32_t entry) const -> const KeptExclusion* {
  const auto found = std::ranges::find(exclusions_, entry, &KeptExclusion::entry);
  return found == exclusions_.end() ? nullptr : &*found;
}

std::vector<Pair> RemovalLog::RemovedPairs() const {
  std::vector<Pair> pairs;
  for (const Removal& removal : removals_) {
    if (removal.pair != kNone) pairs.push_back(numbers_[removal.pair]);
  }
  return pairs;
}

std::size_t RemovalLog::Bytes() const {
  std::size_t bytes = numbers_.Bytes() + BytesOf(removals_, latest_) * 3 / 2;
  for (const KeptExclusion& exclusion : exclusions_) bytes += exclusion.pairs->Bytes();
  return bytes;
}

}  // namespace epsim::internal
