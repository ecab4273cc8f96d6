#include "core/refine/candidates.h"

#include "base/tables.h"
#include "core/partition/envelope.h"
#include "core/partition/hull_envelope.h"
#include "core/refine/block_relation.h"

namespace epsim::internal {
namespace {

// Each split spares many pairs, so more passes pay than for one pair.
constexpr int kEnvelopePassesForAllPairs = 8;
// Against a pair in a row of bits.
constexpr std::size_t kCostOfListedPair = 256;
constexpr std::size_t kBytesPerListedPair = 40;

template <class Visit>
std::size_t ForEachSuccessor(const Graph& graph, Pair pair, Visit visit) {
  std::size_t count = 0;
  ForEachAction(graph, pair, [&](IdRange mine, IdRange theirs) {
    for (const ChoiceId c : mine) {
      for (const ChoiceId d : theirs) {
        for (const Entry from : graph.entries(c)) {
          for (const Entry to : graph.entries(d)) visit(Pair{from.target, to.target});
        }
        count += graph.entries(c).size() * graph.entries(d).size();
      }
    }
    return true;
  });
  return count;
}

// Lists what the goals reach, unless `all` is about as small.
PairLayout ListedIfFew(const Problem& problem, std::span<const BlockId> block_of,
                       std::span<const Pair> goals, std::uint64_t depth, PairLayout all) {
  problem.context.Enter("product");
  Reservation memory(problem.context);
  HashSet<Pair> seen;
  std::vector<Pair> found;
  const auto add = [&](Pair pair) {
    if (block_of[pair.s] == block_of[pair.t] && seen.insert(pair).second) found.push_back(pair);
  };
  for (const Pair goal : goals) add(goal);
  for (std::size_t next = 0; next < found.size() && depth-- > 0;) {
    for (const std::size_t layer_end = found.size(); next < layer_end; ++next) {
      if (found.size() > all.pair_count() / kCostOfListedPair) return all;
      memory.Resize(found.size() * kBytesPerListedPair);
      problem.context.Poll(1 + ForEachSuccessor(problem.graph, found[next], add));
    }
  }
  return PairLayout::OfList(problem.graph, std::move(found));
}

}  // namespace

PairLayout CandidatesInBlocks(const Problem& problem, std::span<const BlockId> block_of,
                              Goals goals) {
  problem.context.Enter("pair refinement");
  return goals && problem.tuning.reach ? PairLayout::OfReach(problem.graph, block_of, *goals)
                                       : PairLayout::OfBlocks(problem.graph, block_of);
}

PairLayout CandidatesAt(const Problem& problem, TestKind kind, const Tolerance& tolerance,
                        Goals goals) {
  const bool by_envelope = EnvelopeApplies(problem, kind);
  const std::vector<BlockId> block_of = [&] {
    const auto blocks_of = [](auto&& envelope) {
      envelope.RunPasses(kEnvelopePassesForAllPairs);
      return envelope.states().Classes();
    };
    if (by_envelope) return blocks_of(Envelope(problem, tolerance));
    if (HullEnvelopeApplies(problem, kind)) return blocks_of(HullEnvelope(problem, tolerance));
    return StatePartition(problem.graph, problem.context).Classes();
  }();
  PairLayout all = CandidatesInBlocks(problem, block_of, goals);
  if (goals) return ListedIfFew(problem, block_of, *goals, UINT64_MAX, std::move(all));
  if (!by_envelope && kind.filters().block_relation && problem.tuning.block_relation &&
      tolerance.value() < 1) {
    const std::size_t most_pairs = all.pair_count() / kCostOfListedPair;
    if (auto listed = CandidatesByBlocks(problem, tolerance, most_pairs)) {
      return PairLayout::OfList(problem.graph, *std::move(listed));
    }
  }
  return all;
}

PairLayout CandidatesWithin(const Problem& problem, std::uint64_t depth, Goals goals) {
  const std::vector<BlockId> block_of = StatePartition(problem.graph, problem.context).Classes();
  PairLayout all = CandidatesInBlocks(problem, block_of, goals);
  return goals ? ListedIfFew(problem, block_of, *goals, depth, std::move(all)) : all;
}

}  // namespace epsim::internal
