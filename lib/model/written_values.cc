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

constexpr std::size_t kBytesPerCharge = 4096;
// So many slots fit the cache. The table outgrows that only where it pays: one
// value in kRareRepeat has come again.
constexpr std::size_t kCachedSlots = 100'000;
constexpr std::size_t kRareRepeat = 32;
// Where fewer have, this many values go by before the table gets another try.
constexpr std::size_t kValuesPerPause = 8 * kCachedSlots;
constexpr std::size_t kLookupsAtOnce = 64;

}  // namespace

// The slot with a wanted id, or else the free one where it belongs.
template <class IsWanted>
WrittenValues::Slot& WrittenValues::Find(Table& table, std::uint32_t hash, IsWanted is_wanted) {
  std::size_t at = Home(table, hash);
  while (table[at].id != kNone && (table[at].hash != hash || !is_wanted(table[at].id)))
    at = at + 1 == table.size() ? 0 : at + 1;
  return table[at];
}

bool WrittenValues::Is(ValueId id, const WrittenNumber& number) const {
  return values_[id] == number.value && spellings_[id].error == number.error &&
         spellings_[id].is_long == number.is_long;
}

void WrittenValues::Reserve(std::size_t count) {
  ReserveLarge(values_, count);
  ReserveLarge(spellings_, count);
}

void WrittenValues::PauseLookups() {
  recent_ = Table();
  recent_count_ = repeats_ = 0;
  paused_for_ = kValuesPerPause;
  if (context_.CanSpare(expected_ * (sizeof(Rational) + sizeof(Spelling)))) Reserve(expected_);
}

void WrittenValues::Grow() {
  Table larger = LargeVector<Slot>(std::max<std::size_t>(16, 2 * recent_.size()), {0, kNone});
  for (const Slot slot : recent_) {
    if (slot.id != kNone) Find(larger, slot.hash, [](ValueId) { return false; }) = slot;
  }
  recent_ = std::move(larger);
}

ValueId WrittenValues::Add(WrittenNumber&& number) {
  const auto hash = static_cast<std::uint32_t>(
      paused_for_ > 0 ? 0 : HashOf(number.value) ^ Mix(std::bit_cast<std::uint64_t>(number.error)));
  return Add(std::move(number), hash);
}

ValueId WrittenValues::Add(WrittenNumber&& number, std::uint32_t hash) {
  if (recent_count_ >= kCachedSlots && repeats_ < recent_count_ / kRareRepeat) PauseLookups();
  if (paused_for_ > 0) {
    --paused_for_;
    return Append(std::move(number));
  }
  if (4 * recent_count_ >= 3 * recent_.size()) Grow();
  Slot& slot = Find(recent_, hash, [&](ValueId id) { return Is(id, number); });
  if (slot.id != kNone) {
    ++repeats_;
  } else {
    slot = {hash, Append(std::move(number))};
    ++recent_count_;
  }
  return slot.id;
}

ValueId WrittenValues::Append(WrittenNumber&& number) {
  if (values_.size() == kNone) {
    throw Error(ErrorKind::kTooLarge, Cat("the numbers are past the limit of ", kNone));
  }
  bytes_ += sizeof(Rational) + sizeof(Spelling) + HeapBytes(number.value);
  const std::size_t bytes = bytes_ + BytesOf(recent_);
  if (bytes > memory_.bytes() + kBytesPerCharge) memory_.Resize(bytes);

  // If an allocation fails, a spelling or a value may stay behind without a user.
  const auto id = static_cast<ValueId>(values_.size());
  if (spellings_.size() > id) spellings_.pop_back();
  spellings_.push_back({number.error, number.is_long});
  values_.push_back(std::move(number.value));
  return id;
}

// Moves the first of each used value to the front. `new_id` is kNone for the
// unused.
void WrittenValues::JoinEqualValues(std::vector<ValueId>& new_id) {
  const std::size_t used =
      new_id.size() - static_cast<std::size_t>(std::ranges::count(new_id, kNone));
  const std::size_t size = used + used / 2 + 1;
  const Reservation memory(context_, size * sizeof(Slot));
  Table table;
  ReserveLarge(table, size);
  spellings_ = std::vector<Spelling>();  // Only now that nothing is left to allocate.
  MapAhead(table.data(), size * sizeof(Slot));
  table.assign(size, {0, kNone});
  ValueId kept = 0;
  std::array<Slot, kLookupsAtOnce> batch = {};
  for (ValueId next = 0; next < new_id.size();) {
    std::size_t count = 0;
    for (; next < new_id.size() && count < batch.size(); ++next) {
      if (new_id[next] == kNone) continue;
      batch[count] = {static_cast<std::uint32_t>(HashOf(values_[next])), next};
      __builtin_prefetch(&table[Home(table, batch[count++].hash)]);
    }
    for (const Slot own : std::span(batch).first(count)) {
      Slot& slot =
          Find(table, own.hash, [&](ValueId id) { return values_[id] == values_[own.id]; });
      if (slot.id == kNone) {
        values_[kept] = std::move(values_[own.id]);
        slot = {own.hash, kept++};
      }
      new_id[own.id] = slot.id;
    }
    context_.Poll(count);
  }
  values_.resize(kept);
}

std::vector<Rational> WrittenValues::TakeFor(Graph& graph) && {
  recent_ = Table();
  recent_count_ = 0;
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
