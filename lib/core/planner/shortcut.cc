#include "core/planner/shortcut.h"

#include "absl/cleanup/cleanup.h"
#include "core/planner/replay.h"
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

void Shortcut::Narrow(Interval& bounds) {
  const absl::Cleanup copy_out = [&] { bounds.Intersect(*known_); };
  if (known_) return;
  known_.emplace();
  if (std::exchange(has_tried_, true) && refuted_.empty()) return;
  const absl::Cleanup give_up = [&] {
    if (refuted_.empty()) bound_.reset();
  };
  Try();
}

void Shortcut::Try() {
  if (!tuning_.shortcut || !tuning_.namesakes || !tuning_.search || !kind_.has_distance()) return;
  models_.Restore();
  if (models_.graph().Size() < kLeastSizeForShortcut) return;
  context_.Enter("namesakes");
  if (!bound_) bound_.emplace(models_, tuning_, kind_, pair_, context_);
  if (!bound_->applies()) return bound_.reset();
  const Rational upper = known_->upper = bound_->Upper();
  for (const Refuted& refuted : refuted_) {
    if (refuted.is_intact) known_->lower = std::max(known_->lower, refuted.distance);
  }
  if (upper == 0 && refuted_.empty()) refuted_.push_back({0, {}});
  if (!known_->is_point() && upper < 1 && upper != failed_at_) {
    failed_at_ = upper;
    if (Refute(upper)) {
      failed_at_.reset();
      known_->lower = upper;
    }
  }
  context_.statistics().shortcuts += known_->is_point() ? 1U : 0U;
}

bool Shortcut::Refute(const Rational& distance) {
  const Problem problem = bound_->problem();
  if (HasWideChoice(problem.graph, problem.graph.Size() / 16)) return false;
  const Tolerance below = problem.Below(distance);
  RemovalLog log(problem, kind_);
  for (const Refuted& refuted : refuted_) {
    if (!refuted.is_intact && !log.LowerBound(pair_).Covers(below))
      Replay(problem, kind_, refuted.removals, below, log);
  }
  const Budget budget = {.work = problem.graph.Size() / kEntriesPerArcOfShortcut,
                         .waste = problem.graph.Size() / kEntriesPerWastedArcOfShortcut};
  if (!log.LowerBound(pair_).Covers(below) &&
      Search(problem, kind_, log)
              .Probe(pair_, below, PartnerGuide(bound_->partners()), budget)
              .holds != false) {
    return false;
  }
  std::erase_if(refuted_, [&](const Refuted& old) { return old.distance >= distance; });
  refuted_.resize(std::min<std::size_t>(refuted_.size(), 1));
  refuted_.push_back({distance, log.RemovedPairs()});
  return true;
}

void Shortcut::Follow(std::span<const StateId> edited) {
  known_.reset();
  if (!bound_ || !bound_->Follow(edited)) return FollowAll();
  std::vector<bool> is_edited(models_.graph().state_count());
  for (const StateId state : edited) is_edited[state] = true;
  for (Refuted& refuted : refuted_) {
    refuted.is_intact &= std::ranges::none_of(
        refuted.removals, [&](Pair pair) { return is_edited[pair.s] || is_edited[pair.t]; });
  }
}

void Shortcut::FollowAll() {
  known_.reset();
  bound_.reset();
  failed_at_.reset();
  for (Refuted& refuted : refuted_) refuted.is_intact = false;
}

void Shortcut::AllowAnotherTry() {
  if (!refuted_.empty() && !failed_at_) return;
  known_.reset();
  failed_at_.reset();
  has_tried_ = false;
}

}  // namespace epsim::internal
