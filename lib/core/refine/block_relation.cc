#include "core/refine/block_relation.h"

#include <algorithm>

#include "base/interner.h"
#include "core/partition/lifted_row.h"
#include "core/partition/partition.h"
#include "core/problem/predecessors.h"
#include "core/step/step_rule.h"

namespace epsim::internal {
namespace {

// Of the most pairs that it may hold, so that giving up wastes little.
constexpr std::size_t kMostBlockTestsPerPair = 16;
constexpr std::size_t kBytesPerBlock = 64;
constexpr std::size_t kBytesPerBlockPair = 8;
constexpr std::size_t kBytesPerFinalPair = 12;

class BlockRelation {
 public:
  BlockRelation(const Problem& problem, Tolerance tolerance)
      : graph_(problem.graph),
        context_(problem.context),
        tolerance_(std::move(tolerance)),
        masses_(problem.masses),
        memory_(context_),
        rule_(problem, {.symmetric = false}),
        sources_(SourcesOf(graph_, context_)),
        partition_(graph_, context_) {
    for (const BlockId id : Ids(partition_.block_count())) blocks_.push_back({.partners = {id}});
    partition_.TouchAll();
  }

  std::optional<std::vector<Pair>> Run(std::size_t most_pairs) {
    for (bool is_first = true; !partition_.touched().empty(); is_first = false) {
      Split();
      const std::size_t pairs =
          CountPairs([&](BlockId id) { return 1 + blocks_[id].parts.size(); });
      if (pairs > most_pairs || tests_ / kMostBlockTestsPerPair > most_pairs) return std::nullopt;
      memory_.Resize(partition_.block_count() * kBytesPerBlock + pairs * kBytesPerBlockPair);
      Inherit();
      TestPairs(is_first);
      context_.Poll(pairs);
      // From here on, the engine for pairs of states does better.
      if (CountStatePairs() <= std::min(2 * pairs, most_pairs)) break;
    }
    return CountStatePairs() <= most_pairs ? std::optional(List()) : std::nullopt;
  }

 private:
  struct Block {
    std::vector<BlockId> partners;    // Those that simulate it so far, ascending.
    std::vector<BlockId> parts = {};  // Those that have left it in this round.
    // Whether the last round removed a pair with it as the first, and as the second.
    bool lost_as_first = false;
    bool lost_as_second = false;
  };

  // The members of a block pass and fail alike, so any stands for all.
  StateId MemberOf(BlockId id) { return partition_.Members(id)[0]; }

  template <class Weight>
  std::size_t CountPairs(const Weight& weight) const {
    std::size_t count = 0;
    for (const BlockId id : Ids(blocks_.size())) {
      std::size_t row = 0;
      for (const BlockId partner : blocks_[id].partners) row += weight(partner);
      count += weight(id) * row;
    }
    return count;
  }
  std::size_t CountStatePairs() const {
    return CountPairs([&](BlockId id) { return partition_.size(id); });
  }

  // Rows are numbered and not hashed, as no later check would notice a collision.
  void Split() {
    LiftedRow row(masses_);
    Interner<std::vector<std::uint32_t>> rows;
    std::vector<std::uint32_t> words;
    const std::span<const StateId> moved = partition_.Split([&](StateId state) {
      row.Lift(graph_, state, [&](StateId target) { return partition_.block_of(target); });
      words.clear();
      for (const std::uint32_t i : Ids(row.size())) {
        for (const auto [target, value] : row.entries(i))
          words.insert(words.end(), {target, value});
        words.insert(words.end(), {kNone, row.heading(i).action, row.heading(i).rate});
      }
      context_.Poll(graph_.Width(state));
      return Mix(rows.Intern(words));
    });
    for (const BlockId part : NewBlocks()) blocks_[partition_.parent(part)].parts.push_back(part);
    for (const StateId state : moved) {
      for (const StateId source : sources_[state]) partition_.Touch(source);
    }
  }

  IdRange NewBlocks() const {
    return IdsBetween(static_cast<BlockId>(blocks_.size()), partition_.block_count());
  }

  // Leaves the relation between states as it is.
  void Inherit() {
    std::vector<BlockId> added;
    for (Block& block : blocks_) {
      added.clear();
      for (const BlockId partner : block.partners) {
        added.insert(added.end(), blocks_[partner].parts.begin(), blocks_[partner].parts.end());
      }
      std::ranges::sort(added);
      block.partners.insert(block.partners.end(), added.begin(), added.end());
    }
    for (Block& block : blocks_) block.parts.clear();
    for (const BlockId part : NewBlocks()) blocks_.push_back(blocks_[partition_.parent(part)]);
  }

  bool LeadsTo(BlockId id, bool Block::*lost) {
    return std::ranges::any_of(graph_.entries_of_state(MemberOf(id)), [&](Entry entry) {
      return blocks_[partition_.block_of(entry.target)].*lost;
    });
  }

  // A pair that passed can fail only if it leads to one that was lost since.
  void TestPairs(bool all) {
    const auto related = [&](StateId s, StateId t) {
      return std::ranges::binary_search(blocks_[partition_.block_of(s)].partners,
                                        partition_.block_of(t));
    };
    std::vector<bool> is_shaken;
    for (const BlockId id : Ids(blocks_.size())) {
      is_shaken.push_back(all || LeadsTo(id, &Block::lost_as_second));
    }
    std::vector<Pair> failed;
    for (const BlockId id : Ids(blocks_.size())) {
      if (!all && !LeadsTo(id, &Block::lost_as_first)) continue;
      for (const BlockId partner : blocks_[id].partners) {
        if (partner == id || !is_shaken[partner]) continue;
        const Pair pair = {MemberOf(id), MemberOf(partner)};
        if (!rule_.Test(pair, related, tolerance_, tolerance_.units()).passed)
          failed.push_back({id, partner});
        context_.Poll(graph_.Width(pair.s) + graph_.Width(pair.t));
        ++tests_;
        ++context_.statistics().block_tests;
      }
    }
    rule_.flows().Report(context_.statistics());
    Remove(failed);
  }

  // `failed` is in the order of the rows.
  void Remove(std::span<const Pair> failed) {
    for (Block& block : blocks_) block.lost_as_first = block.lost_as_second = false;
    while (!failed.empty()) {
      const BlockId id = failed[0].s;
      blocks_[id].lost_as_first = true;
      std::vector<BlockId> kept;
      for (const BlockId partner : blocks_[id].partners) {
        if (!failed.empty() && failed[0] == Pair{id, partner}) {
          blocks_[partner].lost_as_second = true;
          failed = failed.subspan(1);
        } else {
          kept.push_back(partner);
        }
      }
      blocks_[id].partners = std::move(kept);
    }
  }

  std::vector<Pair> List() {
    const std::size_t count = CountStatePairs();
    memory_.Resize(memory_.bytes() + count * kBytesPerFinalPair);
    std::vector<Pair> pairs;
    pairs.reserve(count);
    for (const StateId s : graph_.states()) {
      for (const BlockId partner : blocks_[partition_.block_of(s)].partners) {
        for (const StateId t : partition_.Members(partner)) pairs.push_back({s, t});
      }
    }
    return pairs;
  }

  const Graph& graph_;
  Context& context_;
  Tolerance tolerance_;
  MassTable masses_;  // Lifting adds to it.
  Reservation memory_;
  StepRule rule_;
  Predecessors<StateId> sources_;
  StatePartition partition_;
  std::vector<Block> blocks_;
  std::size_t tests_ = 0;
};

}  // namespace

std::optional<std::vector<Pair>> CandidatesByBlocks(const Problem& problem,
                                                    const Tolerance& tolerance,
                                                    std::size_t most_pairs) {
  problem.context.Enter("refinement over blocks");
  return BlockRelation(problem, tolerance).Run(most_pairs);
}

}  // namespace epsim::internal
