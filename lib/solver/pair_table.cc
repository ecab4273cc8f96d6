#include "solver/pair_table.h"

#include <algorithm>
#include <numeric>

#include "base/out_of_memory.h"
#include "epsim/tables.h"

namespace epsim {
namespace internal {

PairTable::PairTable(const Union& models, const Quotient& quotient, bool two_way,
                     ClassValues classes, const Rational& greatest)
    : two_way_(two_way),
      shared_classes_(std::make_shared<const ClassValues>(std::move(classes))),
      values_(classes_.values.values) {
  values_.insert(values_.end(), {classes_.values.reached, 1});
  std::erase_if(values_, [&](const Rational& value) { return value > greatest; });
  std::ranges::sort(values_);
  values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
  const auto rank_of = [&](const Rational& value) {
    const auto found = std::ranges::lower_bound(values_, value);
    return found == values_.end() ? kNone : static_cast<std::uint32_t>(found - values_.begin());
  };
  for (const Rational& value : classes_.values.values) ranks_.push_back(rank_of(value));
  ranks_.push_back(0);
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

std::shared_ptr<const PairTable> PairTable::Through(const ReducedPair& reduced) const {
  const auto table = std::make_shared<PairTable>(*this);
  reduced.ReadThroughEntries(table->class_of_);
  std::ranges::fill(table->sizes_, 0);
  for (const std::vector<StateId>& of_side : table->class_of_) {
    for (const StateId id : of_side) ++table->sizes_[id];
  }
  return table;
}

std::uint32_t PairTable::OneWay(Pair classes) const {
  const std::uint32_t stamp = classes_.StampOf(classes);
  return stamp == kNone ? outside_ : ranks_[stamp];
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

// Calls visit(row, pairs, value) for the pairs of classes that have a value of their own.
template <class Visit>
void PairTable::ForEachGroup(Visit visit) const {
  const PairLayout& layout = classes_.layout;
  layout.ForEachWord([&](std::uint32_t row, std::size_t word) {
    const auto visit_bits = [&](std::uint64_t bits, std::uint32_t stamp) {
      if (bits == 0 || ranks_[stamp] == kNone) return;
      if (!two_way_) return visit(row, PairWord{word, bits}, ranks_[stamp]);
      layout.ForEachIn(row, {word, bits}, [&](Pair pair) {
        const std::uint32_t value = std::max(ranks_[stamp], OneWay(pair.Flipped()));
        if (value != kNone) visit(row, layout.Find(pair), value);
      });
    };
    const PairValues& values = classes_.values;
    if (!values.at_zero.empty())
      visit_bits(values.at_zero[word], static_cast<std::uint32_t>(ranks_.size() - 1));
    if (values.stamps.has_words()) values.stamps.ForEachIn(word, visit_bits);
  });
}

std::vector<std::uint64_t> PairTable::Counts() const {
  const PairLayout& layout = classes_.layout;
  // By byte of columns and by set of them: their states.
  std::vector<std::uint32_t> states_in(WordsFor(sizes_.size()) * 8 * 256);
  for (const std::uint32_t column : Ids(sizes_.size())) {
    std::uint32_t* const of_byte = &states_in[column / 8 * std::size_t{256}];
    const auto size = static_cast<std::uint32_t>(sizes_[layout.column_states()[column]]);
    for (std::size_t bit = 1U << column % 8, set = 0; set < bit; ++set)
      of_byte[bit + set] = of_byte[set] + size;
  }
  std::vector<std::uint64_t> counts(values_.size());
  ForEachGroup([&](std::uint32_t row, PairWord pairs, std::uint32_t value) {
    const std::uint32_t* const of_word =
        &states_in[layout.column_word(row, pairs.word) * std::size_t{2048}];
    std::uint64_t states = 0;
    for (std::size_t byte = 0; byte < 8; ++byte)
      states += of_word[256 * byte + (pairs.bits >> 8 * byte & 255U)];
    counts[value] += sizes_[layout.row_states()[row]] * states;
  });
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
  // The groups follow the order of removals, which depends on the threads.
  const Bits candidates = classes_.layout.Candidates();
  classes_.layout.ForEachWord([&](std::uint32_t row, std::size_t word) {
    classes_.layout.ForEachIn(row, {word, candidates[word]}, [&](Pair classes) {
      if (const std::uint32_t value = OfClasses(classes); value != kNone) expand(classes, value);
    });
  });
}

}  // namespace internal

std::uint64_t RelatedPairs::size() const {
  return internal::Guarded([&] { return table_->Counts()[0]; });
}

bool RelatedPairs::Contains(State first, State second) const {
  return table_->At(first, second) != internal::kNone;
}

void RelatedPairs::ForEach(const std::function<void(State, State)>& visit) const {
  internal::Guarded([&] {
    table_->ForEach([&](State first, State second, std::uint32_t) { visit(first, second); });
  });
}

std::optional<Rational> DistanceTable::At(State first, State second) const {
  const std::uint32_t value = table_->At(first, second);
  return value == internal::kNone ? std::nullopt : std::optional(table_->values()[value]);
}

std::map<Rational, std::uint64_t> DistanceTable::Histogram() const {
  return internal::Guarded([&] {
    std::map<Rational, std::uint64_t> histogram;
    for (std::size_t value = 0; const std::uint64_t count : table_->Counts()) {
      if (count != 0) histogram.emplace(table_->values()[value], count);
      ++value;
    }
    return histogram;
  });
}

void DistanceTable::ForEach(const std::function<void(State, State, const Rational&)>& visit) const {
  internal::Guarded([&] {
    table_->ForEach([&](State first, State second, std::uint32_t value) {
      visit(first, second, table_->values()[value]);
    });
  });
}

const Rational& DistanceTable::precision() const { return table_->precision(); }

}  // namespace epsim
