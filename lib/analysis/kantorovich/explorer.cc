#include "analysis/kantorovich/explorer.h"

#include <bit>
#include <cmath>

#include "absl/cleanup/cleanup.h"

namespace epsim::internal::kantorovich {
namespace {

constexpr std::size_t kLeastNewCells = 1 << 11;

}  // namespace

Explorer::Explorer(const Metric& metric, Product& product, Cost gap, Context& context)
    : product_(product),
      context_(context),
      memory_(context),
      step_(metric, product, context),
      top_(static_cast<float>(metric.top_cost())),
      doubt_(std::min(48, 8 + std::ilogb(top_ / static_cast<float>(1 + gap)))) {
  Cover();
}

Cost Explorer::HopeOf(PairId id) const {
  return product_.lower()[id] + ((product_.upper()[id] - product_.lower()[id]) >> doubt_);
}

void Explorer::Cover() {
  if (hopes_.capacity() < product_.size()) {
    const std::size_t count = product_.size() + product_.size() / 2;
    memory_.Resize(count * (sizeof(Cost) + sizeof(Visits)) + BytesOf(terms_, met_, first_term_));
    ReserveLarge(hopes_, count);
    ReserveLarge(visits_, count);
  }
  while (hopes_.size() < product_.size())
    hopes_.push_back(HopeOf(static_cast<PairId>(hopes_.size())));
  visits_.resize(product_.size());
}

// A pair passes its visits on again only once they have doubled.
void Explorer::Add(PairId id, float visits) {
  const Cost gap = product_.upper()[id] - product_.lower()[id];
  if (gap <= 0 || visits <= 0) return;
  Visits& own = visits_[id];
  if (own.pending == 0 && own.passed == 0) touched_.push_back(id);
  own.pending += visits;
  if (own.pending <= own.passed) return;
  const double worth = double{own.pending} * static_cast<double>(gap) / top_;
  const int level = std::max<int>(level_, -std::ilogb(worth) / 2);
  if (level >= own.level) return;
  own.level = static_cast<std::uint8_t>(level);
  queues_[own.level].push_back(id);
}

void Explorer::Update(PairId id) {
  step_.Settle(id, product_.lower(), product_.upper());
  hopes_[id] = HopeOf(id);
}

void Explorer::Meet(PairId id) {
  old_cells_ += product_.cells(id).size();
  if (product_.IsFrontier(id)) {
    product_.Expand(id);
    Cover();
    Update(id);
  }
  visits_[id].place = static_cast<std::uint32_t>(met_.size());
  met_.push_back(id);
  if (product_.lower()[id] < product_.upper()[id]) step_.Follow(id, hopes_, terms_);
  first_term_.push_back(terms_.size());
}

void Explorer::Pass(PairId id) {
  if (visits_[id].place == kNone) Meet(id);
  Visits& own = visits_[id];
  const float visits = std::exchange(own.pending, 0);
  own.passed += visits;
  own.level = kLevels;
  for (std::size_t i = first_term_[own.place]; i < first_term_[own.place + 1]; ++i)
    Add(terms_[i].pair, visits * static_cast<float>(terms_[i].weight));
  context_.Poll(8);
}

std::size_t Explorer::Walk(std::span<const PairId> roots) {
  const absl::Cleanup report = [&] { step_.Report(context_.statistics()); };
  ++context_.statistics().focused_walks;
  for (const PairId id : std::exchange(touched_, {})) visits_[id] = {};
  for (std::vector<PairId>& queue : queues_) queue.clear();
  met_.clear();
  terms_.clear();
  first_term_.assign(1, 0);
  old_cells_ = level_ = 0;

  const std::size_t weight = product_.weight();
  const auto has_enough = [&] { return product_.weight() - weight > kLeastNewCells + old_cells_; };
  for (const PairId id : roots) Add(id, 1);
  for (; level_ < kLevels && !has_enough(); ++level_) {
    const std::vector<PairId>& queue = queues_[level_];
    for (std::size_t next = 0; next < queue.size() && !has_enough(); ++next) {
      if (visits_[queue[next]].level == level_) Pass(queue[next]);
    }
  }
  for (const PairId id : met_ | std::views::reverse) Update(id);
  return old_cells_ + product_.weight() - weight;
}

}  // namespace epsim::internal::kantorovich
