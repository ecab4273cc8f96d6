#include "partition/shape.h"

#include <algorithm>

#include "partition/colours.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kMostCutoffs = 3;
// Signing wide states again and again could cost more than any guess is worth.
constexpr std::size_t kWorkPerEntry = 64;

// The masses that are at most half of the next larger one, widest gap last.
std::vector<Integer> Cutoffs(const MassTable& masses) {
  std::vector<Integer> sorted;
  for (const ValueId id : Ids(masses.size())) sorted.push_back(masses[id]);
  std::ranges::sort(sorted);
  std::vector<std::pair<Integer, Integer>> gaps;  // The ratio to the next, and the mass.
  for (std::size_t i = 0; i + 1 < sorted.size() && sorted[i] * 8 < masses.one(); ++i) {
    if (sorted[i] * 2 <= sorted[i + 1]) gaps.emplace_back(sorted[i + 1] / sorted[i], sorted[i]);
  }
  std::ranges::sort(gaps);
  std::vector<Integer> cutoffs;
  for (const auto& gap : std::span(gaps).last(std::min(gaps.size(), kMostCutoffs))) {
    cutoffs.push_back(gap.second);
  }
  return cutoffs;
}

Graph HeavyPart(const Problem& problem, const Integer& cutoff) {
  const Graph& graph = problem.graph;
  Graph heavy;
  heavy.Reserve(graph.state_count(), graph.choice_count(), graph.entry_count());
  for (const StateId state : graph.states()) {
    const ChoiceId first = heavy.choice_count();
    for (const ChoiceId choice : graph.choices(state)) {
      for (const Entry entry : graph.entries(choice)) {
        if (problem.masses[entry.value] > cutoff) heavy.AddEntry(entry);
      }
      heavy.CloseChoice(graph.action(choice));
    }
    heavy.AddState(graph.label(state), first, heavy.choice_count());
  }
  return heavy;
}

}  // namespace

ShapeFinder::ShapeFinder(const Problem& problem, Pair pair)
    : problem_(problem),
      pair_(pair),
      cutoffs_(Cutoffs(problem.masses)),
      memory_(problem.context),
      graph_(&problem.graph) {}

std::uint64_t ShapeFinder::Signature(StateId state) {
  const Partition& blocks = refinement_->states();
  choices_.clear();
  for (const ChoiceId choice : graph_->choices(state)) {
    targets_.clear();
    for (const Entry entry : graph_->entries(choice)) {
      targets_.push_back(blocks.block_of(entry.target));
    }
    work_ += 1 + targets_.size();
    choices_.push_back(SetHash(targets_, scratch_) + graph_->action(choice));
  }
  return SetHash(choices_, scratch_);
}

void ShapeFinder::Refine() {
  if (!refinement_) refinement_ = std::make_unique<SignatureRefinement>(*graph_, problem_.context);
  while (work_ <= kWorkPerEntry * graph_->Size() &&
         refinement_->Round([this](StateId state) { return Signature(state); })) {
  }
}

SplitTree ShapeFinder::Run() {
  problem_.context.Enter("shape");
  while (true) {
    Refine();
    SplitTree shape = refinement_->states().Tree();
    const std::uint32_t apart = shape.SeparationRound(pair_.s, pair_.t);
    if (best_.block_of.empty() || apart > best_.SeparationRound(pair_.s, pair_.t)) {
      best_ = std::move(shape);
    }
    if (apart == kNone || apart == 0 || cutoffs_.empty()) return std::move(best_);
    memory_.Resize(problem_.graph.Bytes() + best_.Bytes());
    refinement_.reset();
    heavy_ = HeavyPart(problem_, cutoffs_.back());
    graph_ = &heavy_;
    cutoffs_.pop_back();
    work_ = 0;
  }
}

}  // namespace epsim::internal
