#include "core/flow/flow_cache.h"

namespace epsim::internal {
namespace {

// Reuse saves a factor, not an order of growth, so it gets no more even on a large machine.
constexpr std::size_t kMostBytesOfKeptFlows = std::size_t{2} << 30U;

std::uint64_t KeyOfChoices(ChoiceId from, ChoiceId to) { return std::uint64_t{from} << 32U | to; }
std::size_t BytesOfFlow(std::size_t arcs) { return 96 + arcs * sizeof(KeptArc); }

}  // namespace

void FlowCache::Clear() {
  flows_.clear();
  memory_.Resize(0);
}

KeptFlow FlowCache::Find(ChoiceId from, ChoiceId to) {
  const std::scoped_lock lock(mutex_);
  const auto found = flows_.find(KeyOfChoices(from, to));
  if (found == flows_.end()) {
    if (MakeRoom(0, BytesOfFlow(0))) flows_.try_emplace(KeyOfChoices(from, to));
    return {};
  }
  const Stored& flow = found->second;
  return {flow.arcs, era_ != 0 && flow.era == era_ ? flow.ceiling : kNoCeiling, true};
}

void FlowCache::Put(ChoiceId from, ChoiceId to, const Network<Mass>& network, Mass ceiling) {
  std::size_t count = 0;
  network.ForEachFlow([&](std::uint32_t, std::uint32_t, Mass) { ++count; });
  Stored flow = {std::vector<KeptArc>(count), ceiling, era_};
  auto next = flow.arcs.begin();
  network.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, Mass mass) {
    *next++ = {source, sink, mass};
  });

  const std::scoped_lock lock(mutex_);
  const auto old = flows_.find(KeyOfChoices(from, to));
  const std::size_t freed = old == flows_.end() ? 0 : BytesOfFlow(old->second.arcs.size());
  if (MakeRoom(freed, BytesOfFlow(count))) std::swap(flows_[KeyOfChoices(from, to)], flow);
}

bool FlowCache::MakeRoom(std::size_t freed, std::size_t needed) {
  const std::size_t bytes = memory_.bytes() - freed + needed;
  if (bytes > kMostBytesOfKeptFlows || !context_.CanSpare(needed)) return false;
  memory_.Resize(bytes);
  return true;
}

void FlowCache::Drop(ChoiceId from, ChoiceId to) {
  const std::scoped_lock lock(mutex_);
  const auto found = flows_.find(KeyOfChoices(from, to));
  if (found == flows_.end()) return;
  memory_.Resize(memory_.bytes() - BytesOfFlow(found->second.arcs.size()));
  flows_.erase(found);
}

}  // namespace epsim::internal
