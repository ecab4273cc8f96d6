#include "model/written_values.h"

#include <utility>

#include "number/fraction.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerSlot = 20;
constexpr std::size_t kBytesPerVariant = 64;
constexpr std::size_t kBytesPerCharge = 4096;

}  // namespace

// If a table then fails to grow, the value stays behind without a user, which does no harm.
ValueId WrittenValues::Append(WrittenNumber number, ValueId first) {
  if (values_.size() == kNone) {
    throw Error(ErrorKind::kTooLarge, Cat("the numbers are past the limit of ", kNone));
  }
  const auto id = static_cast<ValueId>(values_.size());
  bytes_ +=
      sizeof(Value) + HeapBytes(number.value) + (first == kNone ? kBytesPerSlot : kBytesPerVariant);
  if (bytes_ > memory_.bytes() + kBytesPerCharge) memory_.Resize(bytes_);
  values_.push_back(
      {std::move(number.value), number.error, number.is_long, first == kNone ? id : first});
  return id;
}

ValueId WrittenValues::Intern(WrittenNumber number) {
  const auto hash = static_cast<std::uint32_t>(absl::HashOf(number.value));
  const auto known = firsts_.find(Query{hash, number.value, values_});
  if (known == firsts_.end()) {
    const ValueId id = Append(std::move(number), kNone);
    firsts_.insert({hash, id});
    return id;
  }
  const Value& first = values_[known->id];
  const bool is_same = first.error == number.error && first.is_long == number.is_long;
  return is_same ? known->id : InternVariant(std::move(number), known->id);
}

ValueId WrittenValues::InternVariant(WrittenNumber number, ValueId first) {
  const std::tuple key(first, number.error, number.is_long);
  if (const auto known = variants_.find(key); known != variants_.end()) return known->second;
  const ValueId id = Append(std::move(number), first);
  variants_.emplace(key, id);
  return id;
}

std::vector<Rational> WrittenValues::TakeFor(Graph& graph) && {
  std::vector<Rational> used;
  const std::size_t distinct = std::exchange(firsts_, {}).size();  // Which makes room for `used`.
  used.reserve(distinct);
  std::vector<ValueId> new_id(values_.size(), kNone);
  graph.Renumber(std::identity(), [&](ValueId id) {
    if (new_id[id] == kNone) [[unlikely]] {
      const ValueId first = values_[id].first;
      if (new_id[first] == kNone) {
        new_id[first] = static_cast<ValueId>(used.size());
        used.push_back(std::move(values_[first].exact));
      }
      new_id[id] = new_id[first];
    }
    return new_id[id];
  });
  values_ = std::vector<Value>();
  return used;
}

}  // namespace epsim::internal
