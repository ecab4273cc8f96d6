#include "flow/network_cache.h"

#include "model/union.h"

namespace epsim::internal {
namespace {

// Reuse saves a factor, not an order of growth, so it gets no more than this
// even on a large machine.
constexpr std::size_t kMostBytes = std::size_t{2} << 30U;

}  // namespace

template <class Mass>
bool NetworkCache<Mass>::Reserve(std::size_t bytes) {
  if (memory_.bytes() + bytes > kMostBytes || !context_.CanSpare(bytes)) return false;
  memory_.Resize(memory_.bytes() + bytes);
  return true;
}

template <class Mass>
auto NetworkCache<Mass>::Get(ChoiceId from, ChoiceId to) -> Stored* {
  const std::uint64_t key = Pair{from, to}.Key();
  const std::scoped_lock lock(mutex_);
  if (const auto found = networks_.find(key); found != networks_.end()) return &found->second;
  const std::size_t bytes =
      KeptFlow<Mass>::BytesFor(graph_.entries(from).size(), graph_.entries(to).size());
  if (!Reserve(bytes)) return nullptr;
  Stored& stored = networks_[key];
  stored.bytes = bytes;
  stored.saved_at = period_;
  if (!marks_.empty()) trail_.push_back({&stored, std::nullopt});
  return &stored;
}

template <class Mass>
void NetworkCache<Mass>::Update(Stored& stored, KeptFlow<Mass> flow) {
  std::swap(stored.flow, flow);
  if (marks_.empty() || std::exchange(stored.saved_at, period_) == period_) return;
  const std::scoped_lock lock(mutex_);
  trail_.push_back(
      {&stored, Reserve(stored.bytes) ? std::optional(std::move(flow)) : std::nullopt});
}

template <class Mass>
void NetworkCache<Mass>::Release(ChoiceId from, ChoiceId to) {
  if (!marks_.empty()) return;
  const std::scoped_lock lock(mutex_);
  if (const auto found = networks_.find(Pair{from, to}.Key()); found != networks_.end()) {
    memory_.Resize(memory_.bytes() - found->second.bytes);
    networks_.erase(found);
  }
}

template <class Mass>
void NetworkCache<Mass>::SetMark() {
  marks_.push_back(trail_.size());
  ++period_;
}

template <class Mass>
void NetworkCache<Mass>::Truncate(std::size_t length) {
  for (; trail_.size() > length; trail_.pop_back()) {
    if (trail_.back().flow) memory_.Resize(memory_.bytes() - trail_.back().stored->bytes);
  }
}

// Restoring arcs keeps any flow feasible, so a network without a copy needs
// only to forget its refusals.
template <class Mass>
void NetworkCache<Mass>::Undo() {
  for (std::size_t i = trail_.size(); i-- > marks_.back();) {
    auto& [stored, flow] = trail_[i];
    if (flow) {
      stored->flow = *std::move(flow);
      stored->version = 1;
    } else {
      stored->flow.refused.clear();
    }
    stored->maximal = false;
  }
  Truncate(marks_.back());
  marks_.pop_back();
  ++period_;
}

template <class Mass>
void NetworkCache<Mass>::Commit() {
  marks_.pop_back();
  if (marks_.empty()) Truncate(0);
}

#define EPSIM_INSTANTIATE(Mass) template class NetworkCache<Mass>;
EPSIM_FOR_EACH_WIDTH(EPSIM_INSTANTIATE)
#undef EPSIM_INSTANTIATE

}  // namespace epsim::internal
