// The pairs that an on-the-fly search has met, and what it knows about each.
#ifndef EPSIM_REFINE_PAIR_GRAPH_H_
#define EPSIM_REFINE_PAIR_GRAPH_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/tables.h"
#include "model/problem.h"
#include "refine/exclusion.h"

namespace epsim::internal {

using NodeId = std::uint32_t;

// Masses by number, which keeps nodes small in every width.
using LevelId = std::uint32_t;
inline constexpr LevelId kZeroLevel = 0;
inline constexpr LevelId kNeverLevel = 1;  // Above 1.

// How willing the search is to send mass along a pair.
enum class Rank : std::uint8_t {
  kAssumed,  // It costs no new pair.
  kAlike,    // The two states have one shape.
  kOther,
  kExcluded,  // Known to be unrelated.
};

// Why a pair is unrelated below `lower`: it fails the one-step test at
// lower - 1 once we exclude the pairs with different labels, and the pairs of
// nodes or of `envelope` whose own death precedes this one.
struct Death {
  LevelId lower = kZeroLevel;
  std::uint32_t envelope = kNone;
  std::uint64_t time = 0;  // The rounds of envelopes come before all other times.
};

class PairGraph {
 public:
  struct Node {
    Pair pair;
    // Facts, which hold at every epsilon and across probes.
    Death death = {};
    LevelId upper = kNeverLevel;  // Proven related from here on.
    // A hint: the pair passes the one-step test at `slack` over its needs.
    LevelId slack = kNeverLevel;
    std::uint32_t first_need = 0;
    std::uint32_t need_count = 0;
    // For the search; stale unless `turn` is one of the current pass. 0 if it has had none.
    std::uint32_t turn = 0;
    std::uint32_t first_user = kNone;
  };

  struct KeptEnvelope {
    LevelId lower;  // What it separates is unrelated below this.
    Exclusion exclusion;
    bool complete;  // It was not cut short on separating some pair.
  };

  PairGraph(const Problem& problem, TestKind kind);

  const Problem& problem() const { return problem_; }
  TestKind kind() const { return kind_; }
  NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  // The pairs beyond the first of each state.
  std::size_t crowding() const { return more_.size(); }
  Node& operator[](NodeId id) { return nodes_[id]; }
  const Node& operator[](NodeId id) const { return nodes_[id]; }

  NodeId Find(Pair pair) const {
    pair = kind_.Canonical(pair);
    const Partner partner = partners_[pair.s];
    if (partner.state == pair.t || partner.node == kNone) return partner.node;
    return partner.has_more ? FindAmongMore(pair) : kNone;
  }
  NodeId FindOrAdd(Pair pair);

  std::span<const NodeId> needs(const Node& node) const {
    return std::span(needs_).subspan(node.first_need, node.need_count);
  }
  void SetFlows(NodeId id, const Integer& slack, std::span<const Pair> needs);

  // Rewind returns to the nodes and flows of the mark, and Unmark lets them stand.
  // Neither touches a bound.
  void SetMark() { mark_ = {size(), needs_.size(), live_needs_}; }
  bool has_mark() const { return mark_.has_value(); }
  void Rewind();
  void Unmark();

  const Integer& level(LevelId id) const { return levels_[id]; }
  LevelId LevelOf(const Integer& mass);

  // The tolerance that the next four refer to. Picks the sharpest envelope
  // that is valid for it.
  void SetEpsilon(const Integer& epsilon);
  bool IsAbove(LevelId id) const { return above_[id] != 0; }
  bool IsDead(NodeId id) const { return IsAbove(nodes_[id].death.lower); }
  std::uint32_t current_envelope() const { return current_; }
  Rank RankOf(StateId u, StateId v) const {
    if (u == v) return Rank::kAssumed;
    if (problem_.graph.label(u) != problem_.graph.label(v)) return Rank::kExcluded;
    if (current_ != kNone && envelopes_[current_].exclusion.Excludes(u, v)) return Rank::kExcluded;
    if (const NodeId id = Find({u, v}); id != kNone) {
      if (IsDead(id)) return Rank::kExcluded;
      if (nodes_[id].turn != 0) return Rank::kAssumed;
    }
    return shape_->Together(u, v) ? Rank::kAlike : Rank::kOther;
  }

  // What labels or that envelope (or kNone) say, without any node.
  Death DeathOutright(Pair pair, std::uint32_t envelope) const;
  // The earlier of that and the death of the pair's node.
  Death KnownDeath(Pair pair, std::uint32_t envelope) const;
  bool Precedes(const Death& a, const Death& b) const {
    return a.lower == b.lower ? a.time < b.time : level(a.lower) > level(b.lower);
  }
  void Kill(NodeId id, const Integer& lower);

  const SplitTree& shape() const { return *shape_; }
  void SetShape(const SplitTree& shape) { shape_ = &shape; }

  const std::vector<KeptEnvelope>& envelopes() const { return envelopes_; }
  void AddEnvelope(KeptEnvelope envelope);
  // No death may still cite one.
  void DropEnvelopes();

  // Catches up with states that edits have added.
  void Grow() { partners_.resize(problem_.graph.state_count()); }
  void Account();

 private:
  // Most states meet one partner only, and need no hashing.
  struct Partner {
    StateId state = kNone;
    NodeId node = kNone;
    bool has_more = false;
  };

  struct Mark {
    NodeId nodes = 0;
    std::size_t needs = 0;
    std::size_t live_needs = 0;
  };
  struct OldFlows {
    NodeId id;
    LevelId slack;
    std::uint32_t first_need;
    std::uint32_t need_count;
  };

  NodeId FindAmongMore(Pair pair) const;
  void CompactNeeds();

  Problem problem_;
  TestKind kind_;
  Reservation memory_;
  const SplitTree* shape_ = nullptr;
  std::vector<Node> nodes_;
  std::vector<Partner> partners_;
  HashMap<Pair, NodeId> more_;
  std::vector<NodeId> needs_;
  std::size_t live_needs_ = 0;
  // Invariant: the needs before the mark are never changed, and the trail has
  // the old flows of each node before the mark whose needs now lie after it.
  std::optional<Mark> mark_;
  std::vector<OldFlows> trail_;
  Interner<Integer> levels_;
  std::vector<std::uint8_t> above_;  // By level.
  Integer epsilon_;
  std::vector<KeptEnvelope> envelopes_;
  std::uint32_t current_ = kNone;
  std::uint64_t clock_ = Exclusion::kAfterAllTimes;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_PAIR_GRAPH_H_
