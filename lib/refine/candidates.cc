#include "refine/candidates.h"

#include "base/tables.h"
#include "partition/envelope.h"

namespace epsim::internal {
namespace {

// How much more a listed pair costs than one of a block.
constexpr std::size_t kCostOfListing = 16;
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

}  // namespace

PairIndex AllCandidates(const Problem& problem, TestKind kind,
                        const std::optional<Integer>& epsilon) {
  if (epsilon && EnvelopeApplies(problem, kind)) {
    const std::unique_ptr<Envelope> envelope = Envelope::Create(
        problem.graph, problem.masses, *epsilon, Envelope::Cuts::kSound, problem.context);
    envelope->Settle(*epsilon, 8);
    return PairIndex::OfBlocks(envelope->states().Classes(), kind.symmetric);
  }
  return PairIndex::OfBlocks(StatePartition(problem.graph, problem.context).Classes(),
                             kind.symmetric);
}

PairIndex CandidatesBelow(const Problem& problem, PairIndex all, std::span<const Pair> seeds,
                          std::uint64_t depth) {
  problem.context.Enter("product");
  Reservation memory(problem.context);
  HashSet<PairId> seen;
  std::vector<Pair> found;
  const auto add = [&](Pair pair) {
    const PairId id = pair.s == pair.t ? kNoPair : all.Find(pair.s, pair.t);
    if (id != kNoPair && seen.insert(id).second) found.push_back(pair);
  };
  for (const Pair seed : seeds) add(seed);
  for (std::size_t next = 0; next < found.size() && depth-- > 0;) {
    for (const std::size_t layer_end = found.size(); next < layer_end; ++next) {
      if (found.size() > all.size() / kCostOfListing) return all;
      memory.Resize(found.size() * kBytesPerListedPair);
      problem.context.Poll(1 + ForEachSuccessor(problem.graph, found[next], add));
    }
  }
  return PairIndex::OfList(std::move(found), problem.graph.state_count(), all.symmetric());
}

}  // namespace epsim::internal
