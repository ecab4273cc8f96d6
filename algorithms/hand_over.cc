#include "algorithms/hand_over.h"

#include "absl/cleanup/cleanup.h"
#include "algorithms/thresholds.h"
#include "refine/candidates.h"

namespace epsim::internal {
namespace {

class RelationGuide final : public Guide {
 public:
  RelationGuide(const Refinement& refinement, TestKind kind)
      : refinement_(refinement), kind_(kind) {}

  bool AreAlike(StateId u, StateId v) const override {
    return refinement_.Contains({u, v}) || (kind_.symmetric && refinement_.Contains({v, u}));
  }

 private:
  const Refinement& refinement_;
  TestKind kind_;
};

class RemovedByRefinement final : public Exclusion {
 public:
  RemovedByRefinement(PairLayout layout, Stamps rounds, TestKind kind)
      : layout_(std::move(layout)), rounds_(std::move(rounds)), kind_(kind) {}

  std::uint32_t RoundOf(Pair pair) const override {
    return std::min(rounds_.Of(layout_.Find(pair)),
                    kind_.symmetric ? rounds_.Of(layout_.Find(pair.Flipped())) : kNone);
  }
  std::size_t Bytes() const override { return layout_.Bytes() + rounds_.Bytes(); }

 private:
  PairLayout layout_;
  Stamps rounds_;
  TestKind kind_;
};

// About what refinement spends on the layout, in the search's units of work.
std::size_t PriceOf(const Problem& problem, const PairLayout& layout) {
  double pairs = 0;
  for (const std::uint32_t row : Ids(layout.row_states().size())) {
    const StateId state = layout.row_states()[row];
    const auto width = static_cast<double>(problem.graph.Width(state));
    const bool in_kernel = problem.tuning.kernels && PackedColumns::Fits(problem.graph, state);
    pairs += static_cast<double>(64 * (layout.first_word(row + 1) - layout.first_word(row))) *
             width * (in_kernel ? 1 : threshold::kSlowdownWithoutKernel);
  }
  return problem.graph.Size() +
         static_cast<std::size_t>(std::min(0x1p60, pairs / threshold::kEntriesInKernelPerArc));
}

}  // namespace

std::optional<std::size_t> HandOver::Cost(Pair pair, const Tolerance&) {
  if (HasTaken(pair) || !problem_.tuning.hand_over ||
      kind_.answers == TestKind::Answers::kApriori) {
    return std::nullopt;
  }
  const std::size_t price =
      std::max(price_, threshold::kLeastWasteToHandOver + problem_.graph.Size());
  return problem_.tuning.search ? price - std::min(price, waste_) : 0;
}

PairLayout HandOver::Candidates(Pair pair, const Tolerance& tolerance) {
  const Pair goal = Oriented(pair);
  return CandidatesInBlocks(problem_, envelope_.BlocksAt(pair, tolerance), std::span(&goal, 1));
}

void HandOver::Apply(Pair pair, const Tolerance& tolerance) {
  Drop();
  PairLayout layout = Candidates(pair, tolerance);
  price_ = PriceOf(problem_, layout);
  if (problem_.tuning.search && !problem_.context.CanSpare(Refinement::BytesFor(layout))) {
    price_ = std::max(price_, 2 * waste_);
  }
  if (problem_.tuning.search && price_ > waste_) return;
  ++problem_.context.statistics().hand_overs;
  waste_ = price_ = 0;
  refinement_.emplace(problem_, kind_, layout_.emplace(std::move(layout)));
  top_ = tolerance;
  taken_ = pair;
}

// Leaves a relation that holds all pairs which are related at `tolerance`, with a mark set.
bool HandOver::Prepare(Pair pair, const Tolerance& tolerance) {
  if (unfinished_ == tolerance) return true;
  if (std::exchange(unfinished_, std::nullopt)) refinement_->Undo();
  if (!top_ || tolerance > *top_) {
    Drop();
    layout_ = Candidates(pair, tolerance);
    if (problem_.tuning.search && !problem_.context.CanSpare(Refinement::BytesFor(*layout_)))
      return false;
    refinement_.emplace(problem_, kind_, *layout_);
    top_ = tolerance;
    taken_ = pair;
  }
  refinement_->SetMark();
  unfinished_ = tolerance;
  return true;
}

// Removals that run across the rows take one pair from each in each pass, which is slow. With rows
// and columns swapped the same removals take whole rows, so each probe tries that once.
bool HandOver::Refine(Pair pair, const Tolerance& tolerance, const Rational& lower) {
  while (Prepare(pair, tolerance)) {
    const absl::Cleanup count = [&, before = refinement_->work()] {
      work_ += (refinement_->work() - before) / threshold::kNanosecondsPerArc;
    };
    const bool may_transpose =
        transposed_at_ != tolerance && kind_.symmetric && problem_.tuning.transpose;
    const std::uint64_t patience = refinement_->lone_tests() + problem_.graph.Size() +
                                   layout_->pair_count() / threshold::kCandidatesPerLoneTest;
    refinement_->SetFloor(lower);
    if (refinement_->RefineTo(tolerance, Oriented(pair), may_transpose ? patience : UINT64_MAX))
      return true;
    ++problem_.context.statistics().transpositions;
    is_transposed_ = !is_transposed_;
    transposed_at_ = tolerance;
    top_.reset();
    unfinished_.reset();
  }
  return false;
}

std::optional<Interval> HandOver::Probe(Pair pair, const Tolerance& tolerance,
                                        const Rational& lower) {
  if (!Refine(pair, tolerance, lower)) return std::nullopt;
  last_probe_held_ = refinement_->Contains(Oriented(pair));
  if (!last_probe_held_) {
    unfinished_.reset();
    refinement_->Undo();
    return Interval{.lower = tolerance.value()};
  }
  const std::size_t before = refinement_->work();
  const Rational upper = std::min(refinement_->DeficitBound(), tolerance.value());
  work_ += (refinement_->work() - before) / threshold::kNanosecondsPerArc;
  unfinished_.reset();
  refinement_->Commit();
  has_succeeded_ = true;
  top_ = tolerance;
  return Interval{.upper = upper};
}

std::unique_ptr<Guide> HandOver::GuideToWitness(Pair pair, const Tolerance& tolerance) {
  if (!Probe(pair, tolerance, tolerance.value())) return nullptr;
  return std::make_unique<RelationGuide>(*refinement_, kind_);
}

// The probes kept no order of their removals, so it is done once more, with one.
void HandOver::Refute(Pair pair, const Tolerance& tolerance, RemovalLog& log) {
  PairLayout layout = Candidates(pair, tolerance);
  Stamps rounds = [&] {
    Refinement refinement(problem_, kind_, layout);
    refinement.SetFloor(tolerance.value());
    refinement.StampInOrder();
    refinement.RefineTo(tolerance, Oriented(pair));
    return refinement.TakeStamps();
  }();
  log.Exclude(
      std::make_shared<const RemovedByRefinement>(std::move(layout), std::move(rounds), kind_),
      tolerance);
}

void HandOver::Drop() {
  taken_.reset();
  has_succeeded_ = false;
  unfinished_.reset();
  top_.reset();
  refinement_.reset();
  layout_.reset();
}

void HandOver::Reset() {
  Drop();
  waste_ = price_ = 0;
}

}  // namespace epsim::internal
