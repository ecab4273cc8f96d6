#include "analysis/kantorovich/product.h"

#include "absl/cleanup/cleanup.h"

namespace epsim::internal::kantorovich {
namespace {

// With its place in a row, its bounds, its part of a schedule, and the slack of growing tables.
constexpr std::size_t kBytesPerPair = 80;
constexpr std::size_t kPairsPerAccounting = 1024;
constexpr std::size_t kLargestPage = std::size_t{1} << 22U;

}  // namespace

Product::Product(const Metric& metric, Context& context)
    : metric_(metric),
      context_(context),
      memory_(context, metric.graph().state_count() * sizeof(Partners)),
      state_bounds_(metric, context),
      partners_(metric.graph().state_count()),
      nodes_(kFirstPair, {{kNone, kNone}, nullptr, 0}),
      lower_{0, metric.top_cost()},
      upper_(lower_) {}

PairId Product::Find(Pair pair) const {
  if (pair.s == pair.t) return kEqual;
  if (metric_.AreApart(pair))
    return metric_.graph().IsWildcard(pair.s) || metric_.graph().IsWildcard(pair.t) ? kEqual
                                                                                    : kApart;
  pair = metric_.kind().Canonical(pair);
  const Partners& row = partners_[pair.s];
  if (row.first == pair.t) return row.id_of_first;
  if (row.others == nullptr) return kNone;
  const auto found = row.others->find(pair.t);
  return found == row.others->end() ? kNone : found->second;
}

PairId Product::FindOrAdd(Pair pair) {
  const PairId id = Find(pair);
  return id != kNone ? id : Add(metric_.kind().Canonical(pair));
}

PairId Product::Add(Pair pair) {
  const PairId id = size();
  if (id % kPairsPerAccounting == 0) {
    if (id >= kLargestCount - kPairsPerAccounting)
      throw Error(ErrorKind::kOutOfMemory, "the product has more pairs than it can number");
    memory_.Resize(memory_.bytes() + kPairsPerAccounting * kBytesPerPair);
  }
  Partners& row = partners_[pair.s];
  if (row.first == kNone) {
    row = {pair.t, id, nullptr};
  } else {
    if (row.others == nullptr) row.others = std::make_unique<HashMap<StateId, PairId>>();
    row.others->emplace(pair.t, id);
  }
  if (id == nodes_.capacity()) {
    ReserveLarge(nodes_, 2 * std::size_t{id});
    ReserveLarge(lower_, 2 * std::size_t{id});
    ReserveLarge(upper_, 2 * std::size_t{id});
  }
  nodes_.push_back({pair});
  lower_.push_back(state_bounds_.Lower(pair));
  upper_.push_back(state_bounds_.Upper(pair));
  ++frontier_size_;
  return id;
}

void Product::AffordStateBounds(std::size_t work) {
  // It cannot be stopped halfway, as a step could raise an upper bound that leans on missing ones.
  const absl::Cleanup apply = [&, before = context_.statistics().state_values] {
    if (context_.statistics().state_values == before) return;
    for (const PairId id : IdsBetween(kFirstPair, size())) {
      lower_[id] = std::max(lower_[id], state_bounds_.Lower(nodes_[id].pair));
      upper_[id] = std::min(upper_[id], state_bounds_.Upper(nodes_[id].pair));
    }
  };
  state_bounds_.Afford(work);
}

const PairId* Product::CellsOf(const PairId* first_cell, IdRange mine, IdRange theirs, ChoiceId c,
                               ChoiceId d) const {
  const std::size_t above = metric_.row(c).first - metric_.row(mine.front()).first;
  const std::size_t left = metric_.row(d).first - metric_.row(theirs.front()).first;
  return first_cell + above * metric_.EntriesOf(theirs) + metric_.row(c).size * left;
}

Rational Product::ExactUpper(PairId id) const {
  const auto found = exact_upper_.find(id);
  return found == exact_upper_.end() ? upper_[id] : std::min<Rational>(found->second, upper_[id]);
}

void Product::LowerExactUpper(PairId id, const Rational& bound) {
  const std::scoped_lock lock(exact_upper_mutex_);
  if (bound >= ExactUpper(id)) return;
  exact_upper_[id] = bound;
  upper_[id] = static_cast<Cost>(-FloorTimes(-bound, 1).small());
}

std::span<PairId> Product::RoomFor(std::size_t cells) {
  if (cells >= kUnexpanded)
    throw Error(ErrorKind::kOutOfMemory, "two states have too many pairs of targets");
  if (cells > free_.size()) {
    const std::size_t size = std::max(cells, std::min(cell_count_ + 64, kLargestPage));
    memory_.Resize(memory_.bytes() + size * sizeof(PairId));
    free_ = pages_.emplace_back(LargeVector<PairId>(size));
  }
  return free_.first(cells);
}

void Product::Expand(PairId id) {
  const Graph& graph = metric_.graph();
  const Pair pair = nodes_[id].pair;
  std::size_t count = 0;
  const bool is_answered = ForEachAction(graph, pair, [&](IdRange mine, IdRange theirs) {
    count += metric_.EntriesOf(mine) * metric_.EntriesOf(theirs);
    return !theirs.empty();
  });
  const std::span<PairId> cells = RoomFor(is_answered ? count : 0);
  PairId* cell = cells.data();
  const auto add_cells = [&](ChoiceId c, ChoiceId d) {
    for (const Entry from : graph.entries(c)) {
      for (const Entry to : graph.entries(d)) *cell++ = FindOrAdd({from.target, to.target});
      context_.Poll(4 * graph.entries(d).size());
    }
  };
  ForEachAction(graph, pair, [&](IdRange mine, IdRange theirs) {
    for (const ChoiceId c : is_answered ? mine : IdRange()) {
      for (const ChoiceId d : theirs) add_cells(c, d);
    }
    return is_answered;
  });
  if (!is_answered) lower_[id] = metric_.top_cost();
  nodes_[id] = {pair, cells.data(), static_cast<std::uint32_t>(cells.size())};
  free_ = free_.subspan(cells.size());
  cell_count_ += cells.size();
  --frontier_size_;
}

}  // namespace epsim::internal::kantorovich
