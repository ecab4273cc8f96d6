#include "model/written_values.h"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <span>
#include <utility>

#include "base/mix.h"
#include "base/number/fraction.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerSlot = 16;
constexpr std::size_t kBytesPerCharge = 4096;
// So many slots fit the cache. The table outgrows that only where it pays: one
// value in kRareRepeat has come again.
constexpr std::size_t kCachedSlots = 100'000;
constexpr std::size_t kRareRepeat = 32;
// Where fewer have, this many values go by before the table gets another try.
constexpr std::size_t kValuesPerPause = 8 * kCachedSlots;
constexpr std::size_t kLookupsAtOnce = 64;

}  // namespace

bool WrittenValues::Is(ValueId id, const WrittenNumber& number) const {
  return values_[id] == number.value && spellings_[id].error == number.error &&
         spellings_[id].is_long == number.is_long;
}

void WrittenValues::Reserve(std::size_t count) {
  ReserveLarge(values_, count);
  ReserveLarge(spellings_, count);
}

void WrittenValues::PauseLookups() {
  recent_.clear();
  repeats_ = 0;
  paused_for_ = kValuesPerPause;
  if (context_.CanSpare(expected_ * (sizeof(Rational) + sizeof(Spelling)))) Reserve(expected_);
}

ValueId WrittenValues::Add(WrittenNumber number) {
  if (paused_for_ > 0) {
    --paused_for_;
    return Append(std::move(number));
  }
  const auto hash = static_cast<std::uint32_t>(HashOf(number.value) ^
                                               Mix(std::bit_cast<std::uint64_t>(number.error)));
  if (const auto known = recent_.find(Query{hash, number, *this}); known != recent_.end()) {
    ++repeats_;
    return known->id;
  }
  if (recent_.size() >= kCachedSlots && repeats_ < recent_.size() / kRareRepeat) PauseLookups();
  const ValueId id = Append(std::move(number));
  recent_.insert({hash, id});
  return id;
}

ValueId WrittenValues::Append(WrittenNumber number) {
  if (values_.size() == kNone) {
    throw Error(ErrorKind::kTooLarge, Cat("the numbers are past the limit of ", kNone));
  }
  bytes_ += sizeof(Rational) + sizeof(Spelling) + HeapBytes(number.value);
  const std::size_t bytes = bytes_ + recent_.size() * kBytesPerSlot;
  if (bytes > memory_.bytes() + kBytesPerCharge) memory_.Resize(bytes);

  // If an allocation fails, a spelling or a value may stay behind without a user.
  const auto id = static_cast<ValueId>(values_.size());
  if (spellings_.size() > id) spellings_.pop_back();
  spellings_.push_back({number.error, number.is_long});
  values_.push_back(std::move(number.value));
  return id;
}

// Moves the first of each used value to the front. `new_id` is kNone for the
// unused. The table is open and linear, so that its slots can be fetched ahead.
void WrittenValues::JoinEqualValues(std::vector<ValueId>& new_id) {
  const std::size_t used =
      new_id.size() - static_cast<std::size_t>(std::ranges::count(new_id, kNone));
  const std::size_t size = used + used / 2 + 1;
  const Reservation memory(context_, size * sizeof(Slot));
  std::vector<Slot> table;
  ReserveLarge(table, size);
  spellings_ = std::vector<Spelling>();  // Only now that nothing is left to allocate.
  table.assign(size, {0, kNone});
  const auto home = [size](std::uint32_t hash) {
    return static_cast<std::size_t>(std::uint64_t{hash} * size >> 32U);
  };
  ValueId kept = 0;
  std::array<Slot, kLookupsAtOnce> batch = {};
  for (ValueId next = 0; next < new_id.size();) {
    std::size_t count = 0;
    for (; next < new_id.size() && count < batch.size(); ++next) {
      if (new_id[next] == kNone) continue;
      batch[count] = {static_cast<std::uint32_t>(HashOf(values_[next])), next};
      __builtin_prefetch(&table[home(batch[count++].hash)]);
    }
    for (const auto [hash, id] : std::span(batch).first(count)) {
      std::size_t at = home(hash);
      while (table[at].id != kNone &&
             (table[at].hash != hash || values_[table[at].id] != values_[id])) {
        at = at + 1 == size ? 0 : at + 1;
      }
      if (table[at].id == kNone) {
        values_[kept] = std::move(values_[id]);
        table[at] = {hash, kept++};
      }
      new_id[id] = table[at].id;
    }
    context_.Poll(count);
  }
  values_.resize(kept);
}

std::vector<Rational> WrittenValues::TakeFor(Graph& graph) && {
  recent_ = decltype(recent_)();
  memory_.Resize(bytes_ - values_.size() * (sizeof(Spelling) - sizeof(ValueId)));
  std::vector<ValueId> new_id = LargeVector(values_.size(), kNone);
  graph.Renumber(std::identity(), [&](ValueId id) { return new_id[id] = id; });  // Only marks.
  JoinEqualValues(new_id);
  if (!std::ranges::equal(new_id, Ids(new_id.size()))) {
    graph.Renumber(std::identity(), [&](ValueId id) { return new_id[id]; });
  }
  if (values_.size() < values_.capacity() / 2) values_.shrink_to_fit();
  return std::move(values_);
}

}  // namespace epsim::internal
