#include "core/align/alignment_by_likeness.h"

#include <algorithm>

#include "core/align/alignment_writer.h"
#include "core/align/choice_matcher.h"
#include "core/align/target_matcher.h"

namespace epsim::internal {
namespace {

// Models that have little in common would pair each class with every other. So the pairs beyond
// each state's first are limited: one for each class, and so many more.
constexpr std::size_t kPairsAlwaysAllowed = 1 << 12;

class Aligner {
 public:
  Aligner(const Union& models, Likeness& likeness, const Earnings& earnings, Context& context)
      : graph_(models.graph()),
        masses_(models.masses()),
        likeness_(likeness),
        context_(context),
        memory_(context),
        choices_(models, likeness, earnings, context),
        targets_(models, likeness, context),
        best_agreement_(likeness.class_count()),
        has_agreed_(likeness.class_count()),
        writer_(models, earnings, result_) {
    for (const StateId state : graph_.states()) {
      if (likeness.HasSharedShape(state)) best_agreement_[likeness.ClassOf(state)] = kNone;
    }
  }

  // A guess may be made before a state's true partner is known. A second walk knows them all.
  Alignment Run(Pair start) {
    WalkFrom(start);
    if (std::ranges::any_of(guesses_, [&](Pair guess) { return IsOutdone(guess); }))
      WalkFrom(start);
    return std::move(result_);
  }

 private:
  void WalkFrom(Pair start) {
    result_ = {};
    numbers_.clear();
    first_numbers_.assign(graph_.state_count(), kNone);
    guesses_.clear();
    is_paired_.assign(likeness_.class_count(), false);
    NumberOf(start);
    for (present_ = 0; present_ < result_.pairs.size(); ++present_) {
      if (present_ % 256 == 0)
        memory_.Resize(2 * result_.Bytes() + choices_.Bytes() + 32 * numbers_.size());
      const std::size_t found_before = result_.findings.size();
      context_.Poll(16);
      writer_.Visit(present_,
                    [&](std::span<const ChoiceId> mine, std::span<const ChoiceId> theirs) {
                      for (const Couple couple : choices_.Match(mine, theirs)) Compare(couple);
                    });
      if (!std::exchange(has_refused_, false)) {
        NoteOutcome(result_.pairs[present_], result_.findings.size() == found_before);
      }
      result_.walk.ends.push_back(result_.walk.steps.size());
    }
    context_.statistics().pairs_visited += result_.pairs.size();
  }

  // Bisimilar states share their further pairs, unless they meet their namesakes.
  Pair KeyOf(Pair pair) const {
    const StateId id = likeness_.ClassOf(pair.s);
    if (likeness_.ClassOf(likeness_.NamesakeOf(pair.t)) == id) return {kNone, pair.t};
    return {id, likeness_.ClassOf(pair.t)};
  }

  std::uint32_t Find(Pair pair) const {
    const std::uint32_t first = first_numbers_[pair.t];
    if (first == kNone || likeness_.ClassOf(result_.pairs[first].s) == likeness_.ClassOf(pair.s))
      return first;
    const auto found = numbers_.find(KeyOf(pair));
    return found == numbers_.end() ? kNone : found->second;
  }

  std::uint32_t NumberOf(Pair pair) {
    if (const std::uint32_t known = Find(pair); known != kNone) return known;
    const auto number = static_cast<std::uint32_t>(result_.pairs.size());
    (first_numbers_[pair.t] == kNone ? first_numbers_[pair.t] : numbers_[KeyOf(pair)]) = number;
    const StateId namesake = likeness_.NamesakeOf(pair.t);
    if (!result_.pairs.empty() && likeness_.ClassOf(namesake) == likeness_.ClassOf(pair.s)) {
      pair.s = namesake;
    }
    result_.pairs.push_back(pair);
    likeness_.NotePartners(pair);
    const Similarity similarity = likeness_.Of(pair);
    if (similarity >= Similarity::kLabels) guesses_.push_back(pair);
    const std::uint32_t agreement =
        similarity == Similarity::kName ? kNone : likeness_.Agreement(pair);
    is_paired_[likeness_.ClassOf(pair.s)] = true;
    for (const StateId state : {pair.s, pair.t}) {
      const StateId id = likeness_.ClassOf(state);
      best_agreement_[id] = std::max(best_agreement_[id], agreement);
    }
    return number;
  }

  void NoteOutcome(Pair pair, bool agrees) {
    const Pair classes = {likeness_.ClassOf(pair.s), likeness_.ClassOf(pair.t)};
    if (agrees) {
      has_agreed_[classes.s] = has_agreed_[classes.t] = true;
    } else if (likeness_.Of(pair) >= Similarity::kLabels) {
      disagreeing_.insert(classes);
    }
  }

  // If both have better partners, a transition has been turned from the one to the other.
  bool IsOutdone(Pair pair) const {
    const Pair classes = {likeness_.ClassOf(pair.s), likeness_.ClassOf(pair.t)};
    const std::uint32_t agreement = likeness_.Agreement(pair);
    const auto has_better = [&](StateId id) {
      return agreement < best_agreement_[id] || (has_agreed_[id] && disagreeing_.contains(classes));
    };
    return has_better(classes.s) && has_better(classes.t);
  }

  bool MayLink(Pair pair) {
    if (likeness_.Of(pair) >= Similarity::kLabels && IsOutdone(pair)) {
      has_refused_ = true;
      return false;
    }
    return numbers_.size() < kPairsAlwaysAllowed + likeness_.class_count() ||
           first_numbers_[pair.t] == kNone || !is_paired_[likeness_.ClassOf(pair.s)] ||
           Find(pair) != kNone;
  }

  void Compare(Couple couple) {
    const auto [first, second, first_asks, second_asks] = couple;
    const TargetMatch& match = targets_.Match(first, second, [&](StateId u, StateId v) {
      return MayLink({u, v});
    });
    writer_.Note(couple, match, [&](Pair pair) {
      return likeness_.ClassOf(pair.s) == likeness_.ClassOf(pair.t) ? kNone : NumberOf(pair);
    });
    const Entries from = graph_.entries(first);
    const Entries to = graph_.entries(second);
    linked_.assign(to.size(), 0);
    const auto weight = [&](Entry entry) { return 1 + static_cast<double>(masses_[entry.value]); };
    for (const auto [i, j] : match.links) linked_[j - from.size()] += weight(from[i]);
    for (const auto [i, j] : match.links) {
      const Entry target = to[j - from.size()];
      if (likeness_.ClassOf(from[i].target) == likeness_.ClassOf(target.target)) continue;
      const double mass = weight(target) / static_cast<double>(masses_.one());
      result_.walk.steps.push_back(
          {NumberOf({from[i].target, target.target}),
           writer_.share() * mass * weight(from[i]) / linked_[j - from.size()]});
      // The run takes each choice of the second side once, with its own best match.
      if (!second_asks) result_.walk.steps.back().probability = 0;
    }
  }

  const Graph& graph_;
  const MassTable& masses_;
  Likeness& likeness_;
  Context& context_;
  Reservation memory_;
  ChoiceMatcher choices_;
  TargetMatcher targets_;
  std::vector<std::uint32_t> best_agreement_;  // By class, with any partner.
  std::vector<bool> has_agreed_;  // By class: whether its own step is that of some partner.
  HashSet<Pair> disagreeing_;     // Guessed pairs of classes whose own steps differ.

  // Of the current walk.
  Alignment result_;
  AlignmentWriter writer_;
  std::vector<std::uint32_t> first_numbers_;  // By state on the second side: its first pair.
  HashMap<Pair, std::uint32_t> numbers_;      // Of the further pairs, by key.
  std::vector<bool> is_paired_;               // By class, on the first side.
  std::vector<Pair> guesses_;                 // Pairs with neither shape nor name in common.

  // Of the present pair.
  std::uint32_t present_ = 0;
  bool has_refused_ = false;  // Its findings may then be due to an earlier guess.
  std::vector<double> linked_;
};

}  // namespace

Alignment AlignByLikeness(const Union& models, Likeness& likeness, const Earnings& earnings,
                          Pair start, Context& context) {
  context.Enter("alignment");
  return Aligner(models, likeness, earnings, context).Run(start);
}

}  // namespace epsim::internal
