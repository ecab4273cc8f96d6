#include "core/align/alignment.h"

#include <algorithm>
#include <tuple>

#include "base/mix.h"
#include "core/align/target_matcher.h"

namespace epsim::internal {
namespace {

// Models that have little in common would pair each state with every other.
constexpr std::size_t kMostPairsPerState = 2;
constexpr std::size_t kPairsAlwaysAllowed = 1 << 14;
// Among more choices with one action, each is tried only against those nearest to it in place.
constexpr std::size_t kMostTriedAgainstAll = 16;
constexpr std::size_t kNeighboursTried = 6;

class Aligner {
 public:
  Aligner(const Union& models, Likeness& likeness, Context& context)
      : graph_(models.graph()),
        masses_(models.masses()),
        likeness_(likeness),
        context_(context),
        memory_(context),
        matcher_(models, likeness, context),
        best_agreement_(likeness.class_count()),
        has_agreed_(likeness.class_count()) {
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
  struct Candidate {
    double cost;
    ChoiceId first;
    ChoiceId second;

    friend auto operator<=>(const Candidate&, const Candidate&) = default;  // NOLINT(*-conversion)
  };
  // A choice of the present pair, and the action and lifted distribution that its twins share.
  struct Own {
    ActionId action;
    ChoiceId choice;
    std::uint64_t row = 0;
    std::pair<std::uint64_t, double> place = {};
  };

  void WalkFrom(Pair start) {
    result_ = {};
    numbers_.clear();
    first_numbers_.assign(graph_.state_count(), kNone);
    guesses_.clear();
    is_paired_.assign(likeness_.class_count(), false);
    NumberOf(start);
    for (present_ = 0; present_ < result_.pairs.size(); ++present_) {
      if (present_ % 256 == 0) memory_.Resize(2 * result_.Bytes() + 32 * numbers_.size());
      const std::size_t found_before = result_.findings.size();
      Visit(result_.pairs[present_]);
      if (!std::exchange(has_refused_, false)) {
        NoteOutcome(result_.pairs[present_], result_.findings.size() == found_before);
      }
      result_.walk.ends.push_back(result_.walk.steps.size());
    }
    context_.statistics().pairs_visited += result_.pairs.size();
  }

  Pair KeyOf(Pair pair) const { return {likeness_.ClassOf(pair.s), pair.t}; }

  std::uint32_t Find(Pair pair) const {
    const std::uint32_t first = first_numbers_[pair.t];
    if (first == kNone || KeyOf(result_.pairs[first]) == KeyOf(pair)) return first;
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
    for (const StateId state : {pair.s, pair.t}) {
      const StateId id = likeness_.ClassOf(state);
      is_paired_[id] = true;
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
    return result_.pairs.size() < kPairsAlwaysAllowed + kMostPairsPerState * graph_.state_count() ||
           !is_paired_[likeness_.ClassOf(pair.s)] || !is_paired_[likeness_.ClassOf(pair.t)] ||
           Find(pair) != kNone;
  }

  const TargetMatch& Match(ChoiceId first, ChoiceId second) {
    return matcher_.Match(first, second, [&](StateId u, StateId v) { return MayLink({u, v}); });
  }

  void ListChoices(StateId state, std::vector<Own>& choices) const {
    choices.clear();
    for (const ChoiceId choice : graph_.choices(state)) {
      choices.push_back({graph_.action(choice), choice});
    }
    std::ranges::sort(choices, {}, [](Own own) { return std::pair(own.action, own.choice); });
  }

  void Visit(Pair pair) {
    context_.Poll(16);
    if (graph_.label(pair.s) != graph_.label(pair.t)) {
      result_.findings.push_back(
          {.kind = Difference::Kind::kLabel, .pair = present_, .gap = masses_.one()});
    }
    ListChoices(pair.s, firsts_);
    ListChoices(pair.t, seconds_);
    for (auto i = firsts_.begin(), j = seconds_.begin();
         i != firsts_.end() || j != seconds_.end();) {
      const ActionId action =
          std::min(i == firsts_.end() ? kNone : i->action, j == seconds_.end() ? kNone : j->action);
      const auto is_other = [&](Own own) { return own.action != action; };
      const std::span<Own> mine(i, std::find_if(i, firsts_.end(), is_other));
      const std::span<Own> theirs(j, std::find_if(j, seconds_.end(), is_other));
      i += std::ssize(mine);
      j += std::ssize(theirs);
      if (mine.empty() || theirs.empty()) {
        result_.findings.push_back({Difference::Kind::kAction, present_,
                                    mine.empty() ? kNone : mine[0].choice,
                                    theirs.empty() ? kNone : theirs[0].choice, masses_.one()});
      } else if (AreInOrder(mine, theirs)) {
        for (const std::size_t k : Ids(mine.size()))
          Compare(mine[k].choice, theirs[k].choice, true, true);
      } else {
        MatchChoices(mine, theirs);
      }
    }
  }

  // Whether there is just one choice each, or each leads to the namesakes of its opposite's
  // targets, and no other does.
  bool AreInOrder(std::span<const Own> mine, std::span<const Own> theirs) const {
    if (mine.size() != theirs.size() || mine.size() > kMostTriedAgainstAll) return false;
    const auto are_namesakes = [&](Entry a, Entry b) {
      const Similarity similarity = likeness_.Of({a.target, b.target});
      return similarity == Similarity::kClassAndName || similarity == Similarity::kShapeAndName;
    };
    for (const std::size_t i : Ids(mine.size() == 1 ? 0 : mine.size())) {
      for (const std::size_t j : Ids(theirs.size())) {
        const bool agree = std::ranges::equal(graph_.entries(mine[i].choice),
                                              graph_.entries(theirs[j].choice), are_namesakes);
        if (agree != (i == j)) return false;
      }
    }
    return true;
  }

  // Linear in the masses, so that it does not matter how a class's mass is spread.
  std::uint64_t RowOf(ChoiceId choice) const {
    std::uint64_t row = 0;
    for (const auto [target, value] : graph_.entries(choice)) {
      row += Mix(likeness_.ClassOf(target)) * static_cast<std::uint64_t>(masses_[value]);
    }
    return row;
  }

  double CostOf(ChoiceId first, ChoiceId second) {
    const TargetMatch& match = Match(first, second);
    const auto one = static_cast<double>(masses_.one());
    double cost = match.penalty +
                  static_cast<double>(std::max(match.first_excess, match.second_excess)) / one;
    const Entries from = graph_.entries(first);
    for (const auto [i, j] : match.links) {
      const Entry to = graph_.entries(second)[j - from.size()];
      const Pair pair = {from[i].target, to.target};
      if (likeness_.NamesakeOf(pair.t) == pair.s) continue;
      cost += static_cast<double>(std::min(masses_[from[i].value], masses_[to.value])) / one *
              likeness_.Remoteness(pair);
    }
    return cost;
  }

  // Calls visit(i, j) for each askers[i], and the answers[j] nearest to it. Of twins it takes one.
  template <class Visit>
  static void ForNeighbours(std::span<const Own> askers, std::span<const Own> answers,
                            Visit visit) {
    std::vector<std::uint32_t> distinct;
    HashSet<std::uint64_t> rows;
    for (const std::uint32_t j : Ids(answers.size())) {
      if (rows.insert(answers[j].row).second) distinct.push_back(j);
    }
    const auto place_of = [&](std::uint32_t j) { return answers[j].place; };
    std::ranges::stable_sort(distinct, {}, place_of);
    for (const std::uint32_t i : Ids(askers.size())) {
      const auto middle = static_cast<std::size_t>(
          std::ranges::lower_bound(distinct, askers[i].place, {}, place_of) - distinct.begin());
      const std::size_t end = std::min(distinct.size(), middle + kNeighboursTried);
      for (std::size_t k = middle - std::min(middle, kNeighboursTried); k < end; ++k) {
        visit(i, distinct[k]);
      }
    }
  }

  void RankCandidates(std::span<Own> mine, std::span<Own> theirs) {
    const bool tries_all = std::min(mine.size(), theirs.size()) <= kMostTriedAgainstAll;
    for (const std::span<Own> side : {mine, theirs}) {
      for (Own& own : side) {
        own.row = RowOf(own.choice);
        if (!tries_all) own.place = likeness_.PlaceOf(graph_.entries(own.choice));
      }
    }
    candidates_.clear();
    const auto add = [&](std::uint32_t i, std::uint32_t j) {
      candidates_.push_back({CostOf(mine[i].choice, theirs[j].choice), i, j});
    };
    if (tries_all) {
      for (const std::uint32_t i : Ids(mine.size())) {
        for (const std::uint32_t j : Ids(theirs.size())) add(i, j);
      }
    } else {
      ForNeighbours(mine, theirs, add);
      ForNeighbours(theirs, mine, [&](std::uint32_t j, std::uint32_t i) { add(i, j); });
    }
    std::sort(candidates_.begin(), candidates_.end());
  }

  // One to one as far as that goes, with twins counting as one. The rest take their best match.
  void MatchChoices(std::span<Own> mine, std::span<Own> theirs) {
    RankCandidates(mine, theirs);
    HashMap<std::uint64_t, std::uint64_t> partner_of_mine;  // From row to row.
    HashMap<std::uint64_t, std::uint64_t> partner_of_theirs;
    for (const auto [cost, i, j] : candidates_) {
      if (partner_of_mine.contains(mine[i].row) || partner_of_theirs.contains(theirs[j].row)) {
        continue;
      }
      partner_of_mine[mine[i].row] = theirs[j].row;
      partner_of_theirs[theirs[j].row] = mine[i].row;
    }
    const auto suits = [](const auto& partners, Own own, Own other) {
      const auto found = partners.find(own.row);
      return found == partners.end() || found->second == other.row;
    };
    std::vector<bool> mine_done(mine.size());
    std::vector<bool> theirs_done(theirs.size());
    // The second time round is for a twin that was never tried against its partner.
    for (const std::size_t k : Ids(2 * candidates_.size())) {
      const bool any = k >= candidates_.size();
      const auto [cost, i, j] = candidates_[k % candidates_.size()];
      const bool for_mine = !mine_done[i] && (any || suits(partner_of_mine, mine[i], theirs[j]));
      const bool for_theirs =
          !theirs_done[j] && (any || suits(partner_of_theirs, theirs[j], mine[i]));
      if (for_mine) mine_done[i] = true;
      if (for_theirs) theirs_done[j] = true;
      if (for_mine || for_theirs) Compare(mine[i].choice, theirs[j].choice, for_mine, for_theirs);
    }
  }

  // Only a choice that asks must be answered in full: an outweighed one is no difference.
  void Compare(ChoiceId first, ChoiceId second, bool first_asks, bool second_asks) {
    const TargetMatch& match = Match(first, second);
    const double share = 1 / static_cast<double>(seconds_.size());
    if ((first_asks && match.first_excess > 0) || (second_asks && match.second_excess > 0)) {
      result_.findings.push_back({Difference::Kind::kMass, present_, first, second,
                                  std::max(match.first_excess, match.second_excess), share,
                                  result_.groups.size()});
      result_.groups.insert(result_.groups.end(), match.group_of.begin(), match.group_of.end());
    }
    const Entries from = graph_.entries(first);
    const Entries to = graph_.entries(second);
    linked_.assign(to.size(), 0);
    const auto weight = [&](Entry entry) { return 1 + static_cast<double>(masses_[entry.value]); };
    for (const auto [i, j] : match.links) linked_[j - from.size()] += weight(from[i]);
    for (const auto [i, j] : match.links) {
      const Entry target = to[j - from.size()];
      if (likeness_.ClassOf(from[i].target) == likeness_.ClassOf(target.target)) continue;
      const double mass = weight(target) / static_cast<double>(masses_.one());
      result_.walk.steps.push_back({NumberOf({from[i].target, target.target}),
                                    share * mass * weight(from[i]) / linked_[j - from.size()]});
      // The run takes each choice of the second side once, with its own best match.
      if (!second_asks) result_.walk.steps.back().probability = 0;
    }
  }

  const Graph& graph_;
  const MassTable& masses_;
  Likeness& likeness_;
  Context& context_;
  Reservation memory_;
  TargetMatcher matcher_;
  std::vector<std::uint32_t> best_agreement_;  // By class, with any partner.
  std::vector<bool> has_agreed_;  // By class: whether its own step is that of some partner.
  HashSet<Pair> disagreeing_;     // Guessed pairs of classes whose own steps differ.

  // Of the current walk.
  Alignment result_;
  std::vector<std::uint32_t> first_numbers_;  // By state on the second side: its first pair.
  HashMap<Pair, std::uint32_t> numbers_;      // Of the other pairs.
  std::vector<bool> is_paired_;               // By class.
  std::vector<Pair> guesses_;                 // Pairs with neither shape nor name in common.

  // Of the present pair.
  std::uint32_t present_ = 0;
  bool has_refused_ = false;  // Its findings may then be due to an earlier guess.
  std::vector<Own> firsts_;
  std::vector<Own> seconds_;
  std::vector<Candidate> candidates_;
  std::vector<double> linked_;
};

}  // namespace

Alignment Align(const Union& models, Likeness& likeness, Pair start, Context& context) {
  context.Enter("alignment");
  return Aligner(models, likeness, context).Run(start);
}

}  // namespace epsim::internal
