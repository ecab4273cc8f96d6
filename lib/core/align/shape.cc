#include "core/align/shape.h"

#include <algorithm>

#include "core/partition/colours.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kMostCutoffs = 3;
// Signing wide states again and again could cost more than any guess is worth.
constexpr std::size_t kWorkPerEntry = 64;

// The masses that are at most half of the next larger one, widest gap last.
std::vector<Mass> Cutoffs(const MassTable& masses) {
  std::vector<Mass> sorted;
  for (const ValueId id : Ids(masses.size())) sorted.push_back(masses[id]);
  std::ranges::sort(sorted);
  std::vector<std::pair<Mass, Mass>> gaps;  // The ratio to the next, and the mass.
  for (std::size_t i = 0; i + 1 < sorted.size() && sorted[i] < masses.one() / 8; ++i) {
    if (sorted[i] * 2 <= sorted[i + 1])
      gaps.emplace_back(sorted[i + 1] / std::max<Mass>(1, sorted[i]), sorted[i]);
  }
  std::ranges::sort(gaps);
  std::vector<Mass> cutoffs;
  for (const auto& gap : std::span(gaps).last(std::min(gaps.size(), kMostCutoffs))) {
    cutoffs.push_back(gap.second);
  }
  return cutoffs;
}

Graph HeavyPart(const Problem& problem, Mass cutoff) {
  const Graph& graph = problem.graph;
  Graph heavy;
  heavy.Reserve(graph.state_count(), graph.choice_count(), graph.entry_count());
  for (const StateId state : graph.states()) {
    const ChoiceId first = heavy.choice_count();
    for (const ChoiceId choice : graph.choices(state)) {
      for (const Entry entry : graph.entries(choice)) {
        if (problem.masses[entry.value] > cutoff) heavy.AddEntry(entry);
      }
      heavy.CloseChoice(graph.heading(choice));
    }
    heavy.AddState(graph.label(state), first, heavy.choice_count());
  }
  return heavy;
}

// The set of a state's choices, each as its action and the set of blocks that it reaches.
class alignas(64) ShapeSigner {
 public:
  ShapeSigner(const Graph& graph, const Partition& blocks) : graph_(graph), blocks_(blocks) {}

  std::uint64_t operator()(StateId state) {
    const IdRange choices = graph_.choices(state);
    if (choices.size() == 1) return Mix(Colour(choices[0]));
    colours_.resize(choices.size());
    for (const std::uint32_t i : Ids(choices.size())) colours_[i] = Colour(choices[i]);
    return SetHash(colours_);
  }

  std::size_t TakeWork() { return std::exchange(work_, 0); }

 private:
  std::uint64_t Colour(ChoiceId choice) {
    const Entries entries = graph_.entries(choice);
    work_ += 1 + entries.size();
    if (entries.empty() || entries.size() > 2) return graph_.action(choice) + HashOfMany(entries);
    const BlockId first = blocks_.block_of(entries.front().target);
    const BlockId last = blocks_.block_of(entries.back().target);
    return graph_.action(choice) + Mix(first) + (first == last ? 0 : Mix(last));
  }

  std::uint64_t HashOfMany(Entries entries) {
    seen_.resize(WordsFor(blocks_.block_count()));
    std::uint64_t hash = 0;
    for (const Entry entry : entries) {
      const BlockId block = blocks_.block_of(entry.target);
      hash += HasBit(seen_, block) ? 0 : Mix(block);
      seen_[block / 64] |= BitOf(block);
    }
    for (const Entry entry : entries) seen_[blocks_.block_of(entry.target) / 64] = 0;
    return hash;
  }

  const Graph& graph_;
  const Partition& blocks_;
  std::size_t work_ = 0;
  std::vector<std::uint64_t> colours_;
  Bits seen_;  // By block; empty between calls.
};

}  // namespace

ShapeFinder::ShapeFinder(const Problem& problem, Pair pair)
    : problem_(problem), pair_(pair), memory_(problem.context), graph_(&problem.graph) {}

void ShapeFinder::Refine() {
  if (!refinement_) refinement_.emplace(*graph_, problem_.context);
  std::vector signers(problem_.context.threads(), ShapeSigner(*graph_, refinement_->blocks()));
  while (!refinement_->done() && work_ <= kWorkPerEntry * graph_->Size()) {
    const std::size_t before = work_;
    refinement_->Round(std::span(signers));
    for (ShapeSigner& signer : signers) work_ += signer.TakeWork();
    problem_.context.Poll(work_ - before);
  }
}

SplitTree ShapeFinder::Run() {
  problem_.context.Enter("shape");
  while (true) {
    Refine();
    SplitTree shape = refinement_->blocks().Tree();
    refinement_.reset();
    const std::uint32_t apart = shape.SeparationRound(pair_.s, pair_.t);
    if (best_.block_of.empty() || apart > best_.SeparationRound(pair_.s, pair_.t)) {
      best_ = std::move(shape);
    }
    if (apart == kNone || apart == 0) return std::move(best_);
    if (graph_ != &heavy_) cutoffs_ = Cutoffs(problem_.masses);
    if (cutoffs_.empty()) return std::move(best_);
    memory_.Resize(problem_.graph.Bytes() + best_.Bytes());
    heavy_ = HeavyPart(problem_, cutoffs_.back());
    graph_ = &heavy_;
    cutoffs_.pop_back();
    work_ = 0;
  }
}

}  // namespace epsim::internal
