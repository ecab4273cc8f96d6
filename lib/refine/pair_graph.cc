#include "refine/pair_graph.h"

namespace epsim::internal {

PairGraph::PairGraph(const Problem& problem, TestKind kind)
    : problem_(problem), kind_(kind), memory_(problem.context) {
  Grow();
  nodes_.reserve(problem.graph.state_count());
  needs_.reserve(problem.graph.entry_count());
  LevelOf(0);
  LevelOf(problem.one() + 1);
}

NodeId PairGraph::FindAmongMore(Pair pair) const {
  const auto found = more_.find(pair);
  return found == more_.end() ? kNone : found->second;
}

NodeId PairGraph::FindOrAdd(Pair pair) {
  pair = kind_.Canonical(pair);
  Partner& partner = partners_[pair.s];
  if (partner.state == pair.t) return partner.node;
  if (partner.node == kNone) {
    partner = {.state = pair.t, .node = size()};
  } else {
    partner.has_more = true;
    if (const auto [known, is_new] = more_.try_emplace(pair, size()); !is_new) return known->second;
  }
  nodes_.push_back({.pair = pair});
  return size() - 1;
}

void PairGraph::SetFlows(NodeId id, const Integer& slack, std::span<const Pair> needs) {
  Node& node = nodes_[id];
  const bool is_frozen =
      mark_ && id < mark_->nodes && node.first_need < mark_->needs + (node.need_count == 0 ? 1 : 0);
  if (is_frozen) trail_.push_back({id, node.slack, node.first_need, node.need_count});
  node.slack = LevelOf(slack);
  live_needs_ += needs.size() - node.need_count;
  if (is_frozen || needs.size() > node.need_count) {
    node.need_count = 0;
    if (needs_.size() > mark_.value_or(Mark()).needs + 2 * live_needs_ + nodes_.size())
      CompactNeeds();
    node.first_need = static_cast<std::uint32_t>(needs_.size());
    needs_.resize(needs_.size() + needs.size());
  }
  node.need_count = static_cast<std::uint32_t>(needs.size());
  for (std::size_t i = node.first_need; const Pair pair : needs) needs_[i++] = FindOrAdd(pair);
}

void PairGraph::CompactNeeds() {
  const std::span<const NodeId> frozen = std::span(needs_).first(mark_.value_or(Mark()).needs);
  std::vector<NodeId> compact(frozen.begin(), frozen.end());
  compact.reserve(frozen.size() + 2 * live_needs_);
  for (Node& node : nodes_) {
    if (node.first_need < frozen.size()) continue;
    const std::span<const NodeId> own = needs(node);
    node.first_need = static_cast<std::uint32_t>(own.empty() ? frozen.size() : compact.size());
    compact.insert(compact.end(), own.begin(), own.end());
  }
  needs_ = std::move(compact);
}

void PairGraph::Rewind() {
  for (const auto [id, slack, first_need, need_count] : trail_ | std::views::reverse) {
    nodes_[id].slack = slack;
    nodes_[id].first_need = first_need;
    nodes_[id].need_count = need_count;
  }
  for (; size() > mark_->nodes; nodes_.pop_back()) {
    Partner& partner = partners_[nodes_.back().pair.s];
    if (partner.node == size() - 1) {
      partner = {};
    } else {
      more_.erase(nodes_.back().pair);
    }
  }
  needs_.resize(mark_->needs);
  live_needs_ = mark_->live_needs;
  Unmark();
}

void PairGraph::Unmark() {
  mark_.reset();
  trail_.clear();
}

LevelId PairGraph::LevelOf(const Integer& mass) {
  const LevelId id = levels_.Intern(mass);
  if (id == above_.size()) above_.push_back(mass > epsilon_ ? 1 : 0);
  return id;
}

void PairGraph::SetEpsilon(const Integer& epsilon) {
  epsilon_ = epsilon;
  for (const LevelId id : Ids(levels_.size())) above_[id] = levels_[id] > epsilon ? 1 : 0;
  current_ = kNone;
  for (const std::uint32_t i : Ids(envelopes_.size())) {
    if (IsAbove(envelopes_[i].lower) &&
        (current_ == kNone || level(envelopes_[i].lower) <= level(envelopes_[current_].lower))) {
      current_ = i;
    }
  }
}

Death PairGraph::DeathOutright(Pair pair, std::uint32_t envelope) const {
  if (problem_.graph.label(pair.s) != problem_.graph.label(pair.t)) return {.lower = kNeverLevel};
  if (envelope == kNone || !envelopes_[envelope].exclusion.Excludes(pair.s, pair.t)) return {};
  return {.lower = envelopes_[envelope].lower,
          .envelope = envelope,
          .time = envelopes_[envelope].exclusion.TimeOf(pair.s, pair.t)};
}

Death PairGraph::KnownDeath(Pair pair, std::uint32_t envelope) const {
  const Death outright = DeathOutright(pair, envelope);
  const NodeId id = Find(pair);
  return id != kNone && Precedes(nodes_[id].death, outright) ? nodes_[id].death : outright;
}

void PairGraph::Kill(NodeId id, const Integer& lower) {
  nodes_[id].death = {.lower = LevelOf(lower), .envelope = current_, .time = ++clock_};
}

void PairGraph::AddEnvelope(KeptEnvelope envelope) {
  envelopes_.push_back(std::move(envelope));
  SetEpsilon(epsilon_);
}

void PairGraph::DropEnvelopes() {
  envelopes_.clear();
  current_ = kNone;
}

void PairGraph::Account() {
  if (std::max(nodes_.size(), needs_.size()) >= kLargestCount) {
    throw Error(ErrorKind::kOutOfMemory, "the search has met more pairs than it can number");
  }
  // Growing a table doubles it for a moment.
  std::size_t bytes = BytesOf(nodes_, needs_, trail_) * 3 / 2 + BytesOf(partners_) +
                      more_.bucket_count() * (sizeof(Pair) + sizeof(NodeId) + 1) * 3 / 2;
  for (const KeptEnvelope& envelope : envelopes_) bytes += envelope.exclusion.Bytes();
  memory_.Resize(bytes);
}

}  // namespace epsim::internal
