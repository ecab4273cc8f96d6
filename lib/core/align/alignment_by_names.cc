#include "core/align/alignment_by_names.h"

#include "base/mix.h"
#include "core/align/alignment_writer.h"

namespace epsim::internal {
namespace {

// A choice whose targets have changed is tried against at most so many others.
constexpr std::size_t kMostTriedByName = 32;

class NameAligner {
 public:
  NameAligner(const Union& models, std::span<const StateId> namesakes,
              std::span<const StateId> class_of, const Earnings& earnings, Context& context)
      : graph_(models.graph()),
        masses_(models.masses()),
        namesakes_(namesakes),
        class_of_(class_of),
        earnings_(earnings),
        context_(context),
        memory_(context),
        numbers_(graph_.state_count(), kNone),
        writer_(models, earnings, result_) {}

  Alignment Run(std::span<const StateId> starts) && {
    for (const StateId start : starts) NumberOf(start);
    for (std::uint32_t next = 0; next < result_.pairs.size(); ++next) {
      const Pair pair = result_.pairs[next];
      if (next % 256 == 0) memory_.Resize(2 * result_.Bytes());
      context_.Poll(4 * graph_.Width(pair.t));
      if (pair.s != pair.t)
        writer_.Visit(next, [&](Choices mine, Choices theirs) { Match(mine, theirs); });
      const double share =
          1 / static_cast<double>(std::max<std::size_t>(graph_.choices(pair.t).size(), 1)) /
          static_cast<double>(masses_.one());
      for (const auto [target, value] : graph_.entries_of_state(pair.t)) {
        if (const std::uint32_t number = NumberOf(target); number != kNone)
          result_.walk.steps.push_back(
              {number, share * static_cast<double>(std::max<Mass>(masses_[value], 1))});
      }
      result_.walk.ends.push_back(result_.walk.steps.size());
    }
    context_.statistics().pairs_visited += result_.pairs.size();
    return std::move(result_);
  }

 private:
  using Choices = std::span<const ChoiceId>;
  using Keyed = std::vector<std::pair<std::uint64_t, ChoiceId>>;

  StateId NameOf(StateId state) const { return std::min(state, namesakes_[state]); }
  bool DiffersFromNamesake(StateId state) const {
    return namesakes_[state] == kNone || class_of_[namesakes_[state]] != class_of_[state];
  }

  std::uint32_t NumberOf(StateId second) {
    if (numbers_[second] == kNone && DiffersFromNamesake(second)) {
      numbers_[second] = static_cast<std::uint32_t>(result_.pairs.size());
      result_.pairs.push_back({namesakes_[second] == kNone ? second : namesakes_[second], second});
    }
    return numbers_[second];
  }

  // Sorted by a hash of the names of their targets and, if `whole`, of their numbers too.
  Keyed ByHash(Choices choices, bool whole) const {
    Keyed keyed;
    for (const ChoiceId choice : choices) {
      std::uint64_t hash = whole ? earnings_.Of(kNone, choice) : 0;
      for (const auto [target, value] : graph_.entries(choice))
        hash += Mix(Mix(NameOf(target)) + (whole ? value : 0));
      keyed.emplace_back(hash, choice);
    }
    std::ranges::sort(keyed);
    return keyed;
  }

  static Keyed::const_iterator Find(const Keyed& keyed, std::uint64_t hash) {
    const auto found = std::ranges::lower_bound(keyed, std::pair(hash, ChoiceId{0}));
    return found != keyed.end() && found->first == hash ? found : keyed.end();
  }

  // First the choices that are the same, then those with the same targets, and then the rest.
  void Match(Choices mine, Choices theirs) {
    if (mine.size() == 1 && theirs.size() == 1) return Compare({mine[0], theirs[0]});
    const Keyed firsts = ByHash(mine, true);
    const Keyed seconds = ByHash(theirs, true);
    std::vector<ChoiceId> lost;
    std::vector<ChoiceId> gained;
    for (const auto& [hash, choice] : firsts) {
      if (Find(seconds, hash) == seconds.end()) lost.push_back(choice);
    }
    for (const auto& [hash, choice] : seconds) {
      const auto same = Find(firsts, hash);
      same == firsts.end() ? gained.push_back(choice) : Compare({same->second, choice});
    }
    if (lost.empty() && gained.empty()) return;
    MatchSameTargets(lost, gained);
    for (const ChoiceId second : gained) {
      const ChoiceId first =
          Closest(lost.empty() ? mine : lost, [&](ChoiceId c) { return Gap(c, second); });
      Compare({first, second, std::erase(lost, first) > 0, true});
    }
    for (const ChoiceId first : lost)
      Compare({first, Closest(theirs, [&](ChoiceId d) { return Gap(first, d); }), true, false});
  }

  // Takes them out of the lists.
  void MatchSameTargets(std::vector<ChoiceId>& lost, std::vector<ChoiceId>& gained) {
    const Keyed firsts = ByHash(std::exchange(lost, {}), false);
    auto first = firsts.begin();
    for (const auto& [hash, second] : ByHash(std::exchange(gained, {}), false)) {
      for (; first != firsts.end() && first->first < hash; ++first) lost.push_back(first->second);
      if (first != firsts.end() && first->first == hash) {
        Compare({(first++)->second, second});
      } else {
        gained.push_back(second);
      }
    }
    for (; first != firsts.end(); ++first) lost.push_back(first->second);
    std::ranges::sort(lost);
    std::ranges::sort(gained);
  }

  template <class GapTo>
  static ChoiceId Closest(Choices choices, GapTo gap_to) {
    std::pair<Mass, ChoiceId> closest(INT64_MAX, kNone);
    for (const ChoiceId choice : choices.first(std::min(choices.size(), kMostTriedByName)))
      closest = std::min(closest, {gap_to(choice), choice});
    return closest.second;
  }

  // Namesakes that differ form a group. Any other target goes with those that are bisimilar to it.
  Mass Gap(ChoiceId first, ChoiceId second) {
    const Entries from = graph_.entries(first);
    const Entries to = graph_.entries(second);
    context_.Poll(8 * (from.size() + to.size()));
    keys_.clear();
    for (const auto& [own, other] : {std::pair(from, to), std::pair(to, from)}) {
      for (const Entry entry : own) {
        const bool by_name =
            DiffersFromNamesake(entry.target) &&
            std::ranges::binary_search(other, namesakes_[entry.target], {}, &Entry::target);
        const std::uint64_t key =
            by_name ? kNone + std::uint64_t{NameOf(entry.target)} : class_of_[entry.target];
        keys_.emplace_back(key, static_cast<std::uint32_t>(keys_.size()));
      }
    }
    std::ranges::sort(keys_);
    match_.Clear();
    match_.group_of.resize(keys_.size());
    for (const auto& [key, target] : keys_) match_.group_of[target] = Find(keys_, key)->second;
    match_.MeasureExcess(masses_, from, to);
    return std::max(match_.first_excess, match_.second_excess);
  }

  void Compare(Couple couple) {
    Gap(couple.first, couple.second);
    writer_.Note(couple, match_, [&](Pair pair) {
      return class_of_[pair.s] == class_of_[pair.t] ? kNone : NumberOf(pair.t);
    });
  }

  const Graph& graph_;
  const MassTable& masses_;
  std::span<const StateId> namesakes_;
  std::span<const StateId> class_of_;
  const Earnings& earnings_;
  Context& context_;
  Reservation memory_;
  std::vector<std::uint32_t> numbers_;  // By state of the second side.
  Alignment result_;
  AlignmentWriter writer_;
  Keyed keys_;  // Of the targets of the last two choices.
  TargetMatch match_;
};

}  // namespace

Alignment AlignByNames(const Union& models, std::span<const StateId> namesakes,
                       std::span<const StateId> class_of, const Earnings& earnings,
                       std::span<const StateId> second_starts, Context& context) {
  context.Enter("alignment");
  return NameAligner(models, namesakes, class_of, earnings, context).Run(second_starts);
}

}  // namespace epsim::internal
