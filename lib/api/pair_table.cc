#include "api/pair_table.h"

#include <algorithm>
#include <numeric>

#include "base/out_of_memory.h"
#include "epsim/tables.h"

namespace epsim {
namespace internal {

PairTable::PairTable(const Union& models, const Quotient& quotient, bool two_way,
                     ClassRelation relation)
    : two_way_(two_way),
      index_(std::move(relation.index)),
      members_(std::move(relation.members)),
      values_(1) {
  MapStates(models, quotient);
}

PairTable::PairTable(const Union& models, const Quotient& quotient, bool two_way,
                     ClassDistances distances, const Rational& greatest)
    : two_way_(two_way),
      index_(std::move(distances.index)),
      rank_of_pair_(std::move(distances.distances.of_pair)),
      values_(distances.distances.values),
      precision_(distances.precision) {
  values_.emplace_back(1);
  std::erase_if(values_, [&](const Rational& value) { return value > greatest; });
  std::ranges::sort(values_);
  values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
  const auto rank_of = [&](const Rational& value) {
    const auto found = std::ranges::lower_bound(values_, value);
    return found == values_.end() ? kNone : static_cast<std::uint32_t>(found - values_.begin());
  };
  for (const Rational& value : distances.distances.values) ranks_.push_back(rank_of(value));
  outside_ = rank_of(1);
  MapStates(models, quotient);
}

void PairTable::MapStates(const Union& models, const Quotient& quotient) {
  sizes_.resize(quotient.graph.state_count());
  for (const Side side : {Side::kLeft, Side::kRight}) {
    for (const StateId id : Ids(models.state_count(side))) {
      ++sizes_[class_of_[IndexOf(side)].emplace_back(quotient.class_of[models.IdOf({side, id})])];
    }
  }
}

std::uint32_t PairTable::OneWay(Pair classes) const {
  if (classes.s == classes.t) return 0;
  const PairId id = index_.Find(classes.s, classes.t);
  return id == kNoPair ? outside_ : OfId(id);
}

std::uint32_t PairTable::OfClasses(Pair classes) const {
  return std::max(OneWay(classes), two_way_ ? OneWay(classes.Flipped()) : 0);
}

std::uint32_t PairTable::At(State first, State second) const {
  const auto class_of = [&](State state) {
    RequireState(state.id, class_of_[IndexOf(state.side)].size());
    return class_of_[IndexOf(state.side)][state.id];
  };
  return OfClasses({class_of(first), class_of(second)});
}

// Calls visit(pair of different classes, value) for the candidates that have a value.
template <class Visit>
void PairTable::ForEachCandidate(Visit visit) const {
  const auto visit_if_valued = [&](PairId id, Pair pair) {
    const std::uint32_t value = two_way_ ? OfClasses(pair) : OfId(id);
    if (value != kNone && pair.s != pair.t) visit(pair, value);
  };
  if (!rank_of_pair_.empty()) return index_.ForEach(visit_if_valued);
  std::uint32_t row = 0;
  for (std::size_t word = 0; word < members_.size(); ++word) {
    index_.ForEachIn(word, members_[word], row, visit_if_valued);
  }
}

std::vector<std::uint64_t> PairTable::Counts() const {
  std::vector<std::uint64_t> counts(values_.size());
  const std::uint64_t directions = index_.symmetric() ? 2 : 1;
  ForEachCandidate([&](Pair pair, std::uint32_t value) {
    counts[value] += sizes_[pair.s] * sizes_[pair.t] * directions;
  });
  for (const std::uint64_t size : sizes_) counts[0] += size * size;
  if (outside_ != kNone) {
    const std::uint64_t states = class_of_[0].size() + class_of_[1].size();
    counts[outside_] += states * states - std::reduce(counts.begin(), counts.end());
  }
  return counts;
}

void PairTable::ForEach(const std::function<void(State, State, std::uint32_t)>& visit) const {
  std::vector<State> states;
  std::vector<std::vector<State>> members(sizes_.size());
  for (const Side side : {Side::kLeft, Side::kRight}) {
    for (const StateId id : Ids(class_of_[IndexOf(side)].size())) {
      members[class_of_[IndexOf(side)][id]].push_back(states.emplace_back(State{side, id}));
    }
  }
  if (outside_ != kNone) {
    for (const State first : states) {
      for (const State second : states) visit(first, second, At(first, second));
    }
    return;
  }
  const auto expand = [&](Pair classes, std::uint32_t value) {
    for (const State first : members[classes.s]) {
      for (const State second : members[classes.t]) visit(first, second, value);
    }
  };
  for (const StateId id : Ids(members.size())) expand({id, id}, 0);
  ForEachCandidate([&](Pair classes, std::uint32_t value) {
    expand(classes, value);
    if (index_.symmetric()) expand(classes.Flipped(), value);
  });
}

}  // namespace internal

std::uint64_t RelatedPairs::size() const try {
  return table_->Counts()[0];
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

bool RelatedPairs::Contains(State first, State second) const {
  return table_->At(first, second) != internal::kNone;
}

void RelatedPairs::ForEach(const std::function<void(State, State)>& visit) const try {
  table_->ForEach([&](State first, State second, std::uint32_t) { visit(first, second); });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::optional<Rational> DistanceTable::At(State first, State second) const {
  const std::uint32_t value = table_->At(first, second);
  return value == internal::kNone ? std::nullopt : std::optional(table_->values()[value]);
}

std::map<Rational, std::uint64_t> DistanceTable::Histogram() const try {
  std::map<Rational, std::uint64_t> histogram;
  for (std::size_t value = 0; const std::uint64_t count : table_->Counts()) {
    if (count != 0) histogram.emplace(table_->values()[value], count);
    ++value;
  }
  return histogram;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

void DistanceTable::ForEach(const std::function<void(State, State, const Rational&)>& visit) const
    try {
  table_->ForEach([&](State first, State second, std::uint32_t value) {
    visit(first, second, table_->values()[value]);
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

const Rational& DistanceTable::precision() const { return table_->precision(); }

}  // namespace epsim
