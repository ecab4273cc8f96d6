#include "core/flow/flow_cache.h"

namespace epsim::internal {
namespace {

// Smaller networks are solved as fast as they are looked up.
constexpr std::size_t kLeastArcsToKeepFlow = 64;
// Reuse saves a factor, not an order of growth, so it gets no more even on a large machine.
constexpr std::size_t kMostBytesOfKeptFlows = std::size_t{2} << 30U;

std::uint64_t KeyOfChoices(ChoiceId from, ChoiceId to) { return std::uint64_t{from} << 32U | to; }
std::size_t BytesOfFlow(const KeptFlow& flow) { return 64 + flow.capacity() * sizeof(KeptArc); }

}  // namespace

bool FlowCache::IsWorthKeeping(Entries from, Entries to) {
  return from.size() * to.size() >= kLeastArcsToKeepFlow;
}

void FlowCache::Clear() {
  flows_.clear();
  memory_.Resize(0);
}

KeptFlow FlowCache::Take(ChoiceId from, ChoiceId to) {
  const std::scoped_lock lock(mutex_);
  auto found = flows_.find(KeyOfChoices(from, to));
  if (found == flows_.end()) return {};
  KeptFlow flow = std::move(found.value());
  flows_.erase(found);
  memory_.Resize(memory_.bytes() - BytesOfFlow(flow));
  return flow;
}

void FlowCache::Put(ChoiceId from, ChoiceId to, KeptFlow&& flow) {
  const std::size_t bytes = BytesOfFlow(flow);
  const std::scoped_lock lock(mutex_);
  if (memory_.bytes() + bytes > kMostBytesOfKeptFlows || !context_.CanSpare(bytes)) return;
  if (flows_.try_emplace(KeyOfChoices(from, to), std::move(flow)).second) {
    memory_.Resize(memory_.bytes() + bytes);
  }
}

void FlowCache::Put(ChoiceId from, ChoiceId to, const Network<Mass>& network, KeptFlow storage) {
  std::size_t count = 0;
  network.ForEachFlow([&](std::uint32_t, std::uint32_t, Mass) { ++count; });
  storage.clear();
  storage.reserve(count);
  network.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, Mass mass) {
    storage.push_back({source, sink, mass});
  });
  Put(from, to, std::move(storage));
}

}  // namespace epsim::internal
