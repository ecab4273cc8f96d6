#include "core/planner/hand_over.h"

#include <memory>

#include "absl/cleanup/cleanup.h"
#include "core/refine/candidates.h"

namespace epsim::internal {
namespace {

// The speed of refinement against that of the search, with and without a kernel.
constexpr double kEntriesInKernelPerArc = 128;
constexpr double kSlowdownWithoutKernel = 16;
// About the cost of setting up the smallest refinement.
constexpr std::size_t kLeastWasteToHandOver = 512;
// Converts the work of refinement to that of the search.
constexpr std::size_t kNanosecondsPerArc = 32;
// More lone tests than words of candidates show that removals run across the rows.
constexpr std::size_t kCandidatesPerLoneTest = 64;
// In nanoseconds. Going on after a pause takes a look at every row.
constexpr std::size_t kLeastWorkBetweenPauses = 1 << 25;

// A refutation asks about pairs at random, so each word's stamps are moved next to each other.
class RemovedByRefinement final : public Exclusion {
 public:
  RemovedByRefinement(PairLayout layout, const Stamps& rounds, TestKind kind, Context& context)
      : layout_(std::move(layout)), kind_(kind) {
    const Reservation memory(context, 2 * rounds.Bytes());
    for (std::size_t word = 0; word < layout_.word_count(); ++word) {
      rounds.ForEachIn(word, [&](std::uint64_t bits, std::uint32_t round) {
        bits_.push_back(bits);
        rounds_.push_back(round);
      });
      first_.push_back(static_cast<std::uint32_t>(bits_.size()));
      context.Poll(1);
    }
  }

  std::uint32_t RoundOf(Pair pair) const override {
    return std::min(RoundAt(layout_.Find(pair)),
                    kind_.symmetric ? RoundAt(layout_.Find(pair.Flipped())) : kNone);
  }
  std::size_t Bytes() const override { return layout_.Bytes() + BytesOf(first_, bits_, rounds_); }

 private:
  std::uint32_t RoundAt(PairWord pair) const {
    if (pair.word == kNoWord) return kNone;
    for (const std::uint32_t i : IdsBetween(first_[pair.word], first_[pair.word + 1])) {
      if ((bits_[i] & pair.bits) != 0) return rounds_[i];
    }
    return kNone;
  }

  PairLayout layout_;
  TestKind kind_;
  std::vector<std::uint32_t> first_ = {0};  // By word, and one past the last.
  Bits bits_;
  std::vector<std::uint32_t> rounds_;
};

// Refinement tries every answer, where the search mostly stops at the first that suits it.
double AnswersPerChallenge(const Graph& graph) {
  double challenges = 1;
  double answers = 1;
  for (const StateId state : graph.states()) {
    ForEachAction(graph, {state, state}, [&](IdRange choices, IdRange) {
      challenges += static_cast<double>(choices.size());
      answers += static_cast<double>(choices.size()) * static_cast<double>(choices.size());
      return true;
    });
  }
  return answers / challenges;
}

// About what refinement spends on the layout, in the search's units of work.
std::size_t PriceOf(const Problem& problem, const PairLayout& layout) {
  double pairs = 0;
  for (const std::uint32_t row : Ids(layout.row_states().size())) {
    const StateId state = layout.row_states()[row];
    const auto width = static_cast<double>(problem.graph.Width(state));
    const bool in_kernel = problem.tuning.kernels && PackedColumns::Fits(problem.graph, state);
    pairs += static_cast<double>(64 * (layout.first_word(row + 1) - layout.first_word(row))) *
             width * (in_kernel ? 1 : kSlowdownWithoutKernel);
  }
  pairs *= AnswersPerChallenge(problem.graph);
  return problem.graph.Size() +
         static_cast<std::size_t>(std::min(0x1p60, pairs / kEntriesInKernelPerArc));
}

}  // namespace

std::optional<std::size_t> HandOver::Cost() const {
  if (!problem_.tuning.hand_over || !kind_.rule->has_distance) return std::nullopt;
  const std::size_t price = std::max(price_, kLeastWasteToHandOver + problem_.graph.Size());
  return problem_.tuning.search ? price - std::min(price, waste_) : 0;
}

PairLayout HandOver::Candidates(Pair pair, const Tolerance& tolerance) {
  const Pair goal = Oriented(pair);
  // A wildcard belongs in every block.
  return CandidatesInBlocks(problem_,
                            problem_.graph.HasWildcard()
                                ? std::vector<BlockId>(problem_.graph.state_count())
                                : envelope_.BlocksAt(pair, tolerance),
                            std::span(&goal, 1));
}

void HandOver::TryToTake(Pair pair, const Tolerance& tolerance) {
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
  most_lone_tests_ = refinement_->lone_tests() + problem_.graph.Size() +
                     layout_->pair_count() / kCandidatesPerLoneTest;
  return true;
}

// A row holds the partners of one state. If (u, v) falls for every u, and then (u, v') for every u,
// each pass takes one pair from each row, which is slow. With rows and columns swapped the same
// removals take whole rows, so each probe tries that once.
bool HandOver::Refine(Pair pair, const Tolerance& tolerance, const Rational& lower) {
  if (!Prepare(pair, tolerance)) return false;
  const std::size_t start = refinement_->work();
  const absl::Cleanup count = [&] { work_ += (refinement_->work() - start) / kNanosecondsPerArc; };
  const auto runs_across = [&] {
    return transposed_at_ != tolerance && kind_.symmetric && problem_.tuning.transpose &&
           refinement_->lone_tests() >= most_lone_tests_;
  };
  const auto pauses = [&] {
    return runs_across() || refinement_->work() - start > kLeastWorkBetweenPauses + start / 2;
  };
  refinement_->SetFloor(lower);
  if (refinement_->RefineTo(tolerance, Oriented(pair), pauses)) return true;
  if (runs_across()) {
    ++problem_.context.statistics().transpositions;
    is_transposed_ = !is_transposed_;
    transposed_at_ = tolerance;
    top_.reset();
    unfinished_.reset();
  }
  return false;
}

std::optional<HandOver::Outcome> HandOver::Probe(Pair pair, const Tolerance& tolerance,
                                                 const Rational& lower) {
  if (!Refine(pair, tolerance, lower)) return std::nullopt;
  if (!refinement_->Contains(Oriented(pair))) {
    unfinished_.reset();
    refinement_->Undo();
    return Outcome{.holds = false, .distance = {.lower = tolerance.value()}};
  }
  const std::size_t before = refinement_->work();
  const Rational upper = std::min(refinement_->DeficitBound(), tolerance.value());
  work_ += (refinement_->work() - before) / kNanosecondsPerArc;
  unfinished_.reset();
  refinement_->Commit();
  has_succeeded_ = true;
  top_ = tolerance;
  return Outcome{.holds = true, .distance = {.upper = upper}};
}

std::optional<LargestRelation> HandOver::RelationAt(Pair pair, const Tolerance& tolerance) {
  if (!Probe(pair, tolerance, tolerance.value())) return std::nullopt;
  return std::optional<LargestRelation>(std::in_place, refinement_->layout(), refinement_->bits(),
                                        kind_, problem_.context);
}

// The probes kept no order of their removals, so it is done once more, with one.
void HandOver::Refute(Pair pair, const Tolerance& tolerance, RemovalLog& log) {
  PairLayout layout = Candidates(pair, tolerance);
  const Stamps rounds = [&] {
    Refinement refinement(problem_, kind_, layout);
    refinement.SetFloor(tolerance.value());
    refinement.StampInOrder();
    refinement.RefineTo(tolerance, Oriented(pair));
    return refinement.TakeStamps();
  }();
  log.Exclude(std::make_shared<const RemovedByRefinement>(std::move(layout), rounds, kind_,
                                                          problem_.context),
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

}  // namespace epsim::internal
