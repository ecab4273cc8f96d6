#include "core/planner/shortcut.h"

#include "core/search/search.h"

namespace epsim::internal {
namespace {

// Below this size the quotient takes about a millisecond, and serves later questions too.
constexpr std::size_t kLeastSizeForShortcut = 1 << 15;
// A refutation that fails then costs a small part of the quotient that follows.
constexpr std::size_t kEntriesPerArcOfShortcut = 2;
constexpr std::size_t kEntriesPerWastedArcOfShortcut = 8;

class PartnerGuide final : public Guide {
 public:
  explicit PartnerGuide(std::span<const StateId> partners) : partners_(partners) {}

  bool AreAlike(StateId u, StateId v) const override { return partners_[u] == v; }

 private:
  std::span<const StateId> partners_;
};

// The search looks at every arc between two choices, and cannot stop within one.
bool HasWideChoice(const Graph& graph, std::size_t most_arcs) {
  return std::ranges::any_of(Ids(graph.choice_count()), [&](ChoiceId choice) {
    return graph.entries(choice).size() * graph.entries(choice).size() > most_arcs;
  });
}

}  // namespace

Problem Shortcut::problem() const {
  return bound_ ? bound_->problem() : Problem{models_.graph(), models_.masses(), tuning_, context_};
}

void Shortcut::Guess(Pair, Interval& known) {
  if (!known_) {
    known_.emplace();
    if (!std::exchange(has_tried_, true) || has_succeeded_) PairNamesakes();
    has_succeeded_ |= known_->is_point();
    context_.statistics().shortcuts += known_->is_point() ? 1U : 0U;
  }
  known.Intersect(*known_);
}

void Shortcut::PairNamesakes() {
  if (!tuning_.shortcut || !tuning_.namesakes || !tuning_.search) return;
  models_.Restore();
  if (models_.graph().Size() < kLeastSizeForShortcut) return;
  context_.Enter("namesakes");
  if (!bound_) bound_.emplace(models_, tuning_, kind_, pair_, context_);
  if (!bound_->applies()) return bound_.reset();
  known_->upper = bound_->Upper();
  for (const KeptRefutation& refuted : refuted_)
    known_->lower = std::max(known_->lower, refuted.lower);
}

bool Shortcut::Probe(Pair, const Tolerance& tolerance, Interval& known) {
  const Rational& upper = known_->upper;
  const bool is_new_descent =
      bound_ && upper < 1 && tolerance == problem().Below(upper) && failed_at_ != upper;
  if (is_new_descent) failed_at_ = upper;
  if (is_new_descent && Refute(tolerance)) {
    failed_at_.reset();
    has_succeeded_ = true;
    ++context_.statistics().shortcuts;
    known.lower = known_->lower = upper;
  }
  if (!has_succeeded_) bound_.reset();
  return known.is_point();
}

bool Shortcut::Refute(const Tolerance& below) {
  models_.Restore();
  const Problem problem = bound_->problem();
  if (HasWideChoice(problem.graph, problem.graph.Size() / 16)) return false;
  Search search(problem, kind_);
  for (const KeptRefutation& refuted : refuted_) {
    const bool is_touched_by_edit = refuted.lower == 0;
    if (is_touched_by_edit && !search.log().LowerBound(pair_).Covers(below))
      refuted.Replay(problem, kind_, below, search.log());
  }
  const Budget budget = {.work = problem.graph.Size() / kEntriesPerArcOfShortcut,
                         .waste = problem.graph.Size() / kEntriesPerWastedArcOfShortcut};
  if (search.Probe(pair_, below, PartnerGuide(bound_->partners()), budget).holds != false)
    return false;
  std::erase_if(refuted_, [&](const KeptRefutation& old) { return old.tolerance >= below; });
  if (refuted_.size() > 1) refuted_.pop_back();
  refuted_.push_back({pair_, below, search.log().RemovedPairs(), below.value()});
  return true;
}

void Shortcut::Follow(std::span<const StateId> edited) {
  known_.reset();
  if (!bound_ || !bound_->Follow(edited)) return FollowAll();
  std::vector<bool> is_edited(models_.graph().state_count());
  for (const StateId state : edited) is_edited[state] = true;
  const auto is_touched = [&](Pair pair) { return is_edited[pair.s] || is_edited[pair.t]; };
  for (KeptRefutation& refuted : refuted_) {
    if (std::ranges::any_of(refuted.removals, is_touched)) refuted.lower = 0;
  }
}

void Shortcut::FollowAll() {
  known_.reset();
  bound_.reset();
  failed_at_.reset();
  for (KeptRefutation& refuted : refuted_) refuted.lower = 0;
}

void Shortcut::AllowAnotherTry() {
  if (has_succeeded_ && !failed_at_) return;
  known_.reset();
  failed_at_.reset();
  has_tried_ = false;
}

}  // namespace epsim::internal
