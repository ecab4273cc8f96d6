#include "core/planner/kept_facts.h"

#include <bit>

namespace epsim::internal {
namespace {

// Each is tested again after every edit.
constexpr std::size_t kMostKeptRefutations = 16;

}  // namespace

KeptFacts::KeptFacts(Planner& planner)
    : planner_(planner), envelope_(planner.problem(), planner.kind(), planner.log_) {
  planner_.remedies_.insert(planner_.remedies_.begin(), &envelope_);
}

// The pairs that were asked about, if the log knows more of any than the kept refutation told it.
std::vector<Pair> KeptFacts::RootsWithNews() const {
  const RemovalLog& log = planner_.log_;
  std::vector<Pair> roots;
  bool has_news = false;
  for (const Pair root : planner_.asked_ | std::views::keys) {
    const Rational lower = log.ValueOf(log.LowerBound(root));
    if (lower == 0 || roots.size() == kMostKeptRefutations) continue;
    roots.push_back(root);
    const auto restored = restored_bounds_.find(root);
    has_news |= restored == restored_bounds_.end() || restored->second < lower;
  }
  return has_news ? roots : std::vector<Pair>();
}

bool KeptFacts::WereGuessesRight() const {
  return std::ranges::all_of(planner_.asked_, [&](const auto& entry) {
    const std::optional<Rational>& guess = entry.second.first_guess;
    return guess && *guess < 1 && planner_.Known(entry.first).upper >= *guess;
  });
}

void KeptFacts::BeforeEdit(bool takes_back) {
  const std::vector<Pair> roots = RootsWithNews();
  const bool was_detour = takes_back && !roots.empty();
  // One that has just served is likely to be that of the models which the edit brings back.
  const bool has_served =
      std::ranges::any_of(restored_bounds_, [](const auto& root) { return root.second > 0; });
  // Where every edit breaks the refutation, a new one is worth only an occasional try.
  if (!roots.empty() && !(was_detour && has_served) && planner_.problem().tuning.kept_refutation &&
      (++refutations_wanted_ <= 3 || std::has_single_bit(refutations_wanted_))) {
    refutation_ = KeptRefutation(planner_.problem(), planner_.kind(), planner_.log_, roots);
    restored_bounds_.clear();
    for (const Pair root : roots) restored_bounds_[root] = 0;
  }
  Supports& supports = planner_.search_.supports();
  const bool rewinds = supports.has_mark() && (was_detour || WereGuessesRight());
  planner_.log_.Clear();
  planner_.search_.ForgetUpperBounds();
  if (rewinds) supports.Rewind();
  supports.Unmark();
  planner_.asked_.clear();
  planner_.hand_over_.Reset();
  planner_.envelope_.Reset();
  is_restored_ = false;
}

void KeptFacts::AfterEdit(const QuotientEditor::Changes& changes, const Rational& drift) {
  const StateId class_count = planner_.problem().graph.state_count();
  planner_.log_.numbers().SetStateCount(class_count);
  std::vector<bool> is_changed(class_count);
  for (const StateId id : changes.rewritten) is_changed[id] = true;
  planner_.search_.supports().EraseIf(
      [&](Pair pair) { return is_changed[pair.s] || is_changed[pair.t]; });
  if (changes.is_rebuilt) {
    planner_.search_.ForgetNetworks();
    envelope_.Drop();
  }
  envelope_.AfterEdit(changes.origins, drift);
}

void KeptFacts::Restore() {
  if (is_restored_) return;
  RemovalLog& log = planner_.log_;
  refutation_.Restore(planner_.problem(), planner_.kind(), log);
  for (auto& [root, lower] : restored_bounds_) {
    lower = log.ValueOf(log.LowerBound(root));
    if (lower > 0) refutations_wanted_ = 0;
  }
  envelope_.Restore();
  is_restored_ = true;
}

}  // namespace epsim::internal
