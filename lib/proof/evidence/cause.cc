// Finds the cause of a distance d.
//
// A pair at distance d has a choice that fails below d, over the pairs that were not removed before
// it. If that choice still misses by d over the whole relation at d, it is the cause. If not, its
// flow uses a pair that is related at d and was removed earlier, and the walk goes on from there.
// So it ends, and it mostly needs no more than the witness and the log that proved the distance.
#include <algorithm>

#include "algorithms/local.h"
#include "proof/evidence/trace.h"

namespace epsim::internal {
namespace {

// Each look beyond a cause costs a distance.
constexpr int kMostLooksForMissingAction = 4;

Rational ExactDistance(Planner& planner, Pair pair) {
  Interval bounds;
  LocalDistance(planner, pair, {}, bounds);
  return bounds.upper;
}

class CauseFinder {
 public:
  CauseFinder(Planner& planner, Pair start)
      : planner_(planner),
        problem_(planner.problem()),
        start_(start),
        distance_(ExactDistance(planner, start)),
        at_(problem_.AtMost(distance_)),
        below_(problem_.Below(distance_)),
        rule_(problem_, planner.kind()),
        memory_(problem_.context) {}

  Trace Run() {
    Trace trace = {.distance = distance_};
    if (distance_ < 1) {
      Witness witness = planner_.WitnessOf(start_, at_);
      for (const Pair pair : witness.pairs) related_[Key(pair)] = true;
      if (witness.largest) largest_.emplace(*std::move(witness.largest));
    }
    for (Pair pair = start_;;) {
      problem_.context.Enter("cause");
      problem_.context.Poll(16 * problem_.graph.Width(pair.s));
      memory_.Resize(32 * related_.size() + 2 * BytesOf(trace.legs));
      log_ = &planner_.Refutation(pair, below_);
      const Challenge challenge = FailingChallenge(pair);
      if (const auto leg = distance_ < 1 ? AlongFlow(pair, challenge) : AlongLabels(challenge)) {
        trace.legs.push_back(*leg);
        pair = leg->reached;
      } else if (const auto ending = EndingAt(challenge)) {
        trace.ending = *ending;
        return trace;
      }
    }
  }

  // A step from the cause to two targets of equal mass that would lessen its deficit, were they
  // related.
  std::optional<Trace::Leg> Beyond(const Trace::Ending& ending) {
    if (ending.lacks_action || distance_ == 1) return std::nullopt;
    const Mixture parts = PartsOf(ending);
    const Challenge challenge = {ending.move.choice,
                                 IdsBetween(parts.front().answer, parts.back().answer + 1),
                                 ending.move.by_second};
    for (const MixedAnswer& part : parts) {
      if (const std::optional<Pair> arc = HelpfulArc(challenge, ending.set, part.answer))
        return Trace::Leg{{challenge.by_second, challenge.choice, part.answer}, *arc};
    }
    return std::nullopt;
  }

 private:
  Pair Key(Pair pair) const { return planner_.kind().Canonical(pair); }
  bool HaveEqualLabels(Pair pair) const {
    return problem_.graph.label(pair.s) == problem_.graph.label(pair.t);
  }
  RemovalLog::Time TimeOf(Pair pair) const {
    return pair.s == pair.t ? RemovalLog::Time() : log_->TimeOf(pair, below_);
  }

  bool IsKnownRelated(Pair pair) const {
    if (pair.s == pair.t) return true;
    if (largest_) return largest_->Contains(pair);
    const auto found = related_.find(Key(pair));
    return found != related_.end() && found->second;
  }
  bool IsRelated(Pair pair) {
    if (largest_) return IsKnownRelated(pair);
    if (pair.s == pair.t || distance_ == 1 || log_->LowerBound(pair).Covers(at_)) {
      return pair.s == pair.t;
    }
    if (const auto found = related_.find(Key(pair)); found != related_.end()) return found->second;
    const bool holds = planner_.Holds(pair, at_);
    return related_[Key(pair)] = holds;
  }

  // One whose deficit is below the distance, or kNone.
  ChoiceId PassingAnswer(const Challenge& challenge, Related related) {
    for (const ChoiceId answer : challenge.answers) {
      if (rule_.FlowTo(answer, challenge, related).SourceDeficit() < distance_) return answer;
    }
    return kNone;
  }

  bool MayMix(const Challenge& challenge) const {
    return planner_.kind().rule->make_joint_rule != nullptr && challenge.answers.size() > 1;
  }
  bool Passes(const Challenge& challenge, Related related) {
    return PassingAnswer(challenge, related) != kNone ||
           (MayMix(challenge) && rule_.BestMixture(challenge, related).bound.value() < distance_);
  }

  static Mixture PartsOf(const Trace::Ending& ending) {
    return ending.mixture.empty() ? Mixture{{ending.move.answer, 1}} : ending.mixture;
  }

  std::optional<Pair> HelpfulArc(const Challenge& challenge, std::span<const StateId> set,
                                 ChoiceId answer) {
    for (const Entry from : problem_.graph.entries(challenge.choice)) {
      if (!std::ranges::binary_search(set, from.target)) continue;
      problem_.context.Poll(problem_.graph.entries(answer).size());
      for (const Entry to : problem_.graph.entries(answer)) {
        const Pair arc = challenge.InOrder(from.target, to.target);
        if (from.value != to.value || !HaveEqualLabels(arc) || IsRelated(arc)) continue;
        const auto with_arc = [&](StateId u, StateId v) {
          return Pair{u, v} == arc || IsRelated({u, v});
        };
        if (Passes(challenge, with_arc)) return arc;
      }
    }
    return std::nullopt;
  }

  // One without any answer comes first.
  Challenge FailingChallenge(Pair pair) {
    const RemovalLog::Time time = TimeOf(pair);
    const auto was_left = [&](StateId u, StateId v) { return TimeOf({u, v}) >= time; };
    std::optional<Challenge> failing;
    ForEachChallenge(problem_.graph, problem_.masses.rates(), pair, planner_.kind().symmetric,
                     [&](const Challenge& c) {
                       if (c.answers.empty() || (!failing && !Passes(c, was_left))) failing = c;
                       return !c.answers.empty();
                     });
    return failing.value();
  }

  // The pair that was removed first is the nearest to a cause.
  std::optional<Trace::Leg> AlongFlow(Pair pair, const Challenge& challenge) {
    const auto known = [&](StateId u, StateId v) { return IsKnownRelated({u, v}); };
    const ChoiceId answer = PassingAnswer(challenge, known);
    if (answer == kNone) return MayMix(challenge) ? AlongMixture(challenge, known) : std::nullopt;
    const Entries from = problem_.graph.entries(challenge.choice);
    const Entries to = problem_.graph.entries(answer);
    Pair first = pair;
    for (const ExactFlow::Arc& arc : rule_.FlowTo(answer, challenge, known).Arcs()) {
      const Pair used = challenge.InOrder(from[arc.source].target, to[arc.sink].target);
      if (TimeOf(used) < TimeOf(first)) first = used;
    }
    return Trace::Leg{{challenge.by_second, challenge.choice, answer}, first};
  }

  std::optional<Trace::Leg> AlongMixture(const Challenge& challenge, Related known) {
    const JointAnswer best = rule_.BestMixture(challenge, known);
    if (best.bound.value() >= distance_) return std::nullopt;
    const Pair first = std::ranges::min(best.support, {}, [&](Pair used) { return TimeOf(used); });
    const StateId target = challenge.by_second ? first.s : first.t;
    const Mixture mixture = MixtureOf(challenge, best);
    const auto part = std::ranges::find_if(mixture, [&](const MixedAnswer& each) {
      return std::ranges::count(problem_.graph.entries(each.answer), target, &Entry::target) > 0;
    });
    return Trace::Leg{{challenge.by_second, challenge.choice, part->answer}, first};
  }

  // At distance 1 no mass flows at all, so any two targets with equal labels were removed earlier.
  std::optional<Trace::Leg> AlongLabels(const Challenge& challenge) const {
    std::optional<Trace::Leg> best;
    std::pair<Mass, RemovalLog::Time> least;
    for (const ChoiceId answer : challenge.answers) {
      for (const Entry from : problem_.graph.entries(challenge.choice)) {
        problem_.context.Poll(problem_.graph.entries(answer).size());
        for (const Entry to : problem_.graph.entries(answer)) {
          const Pair arc = challenge.InOrder(from.target, to.target);
          if (!HaveEqualLabels(arc)) continue;
          const std::pair remoteness(
              std::abs(problem_.masses[from.value] - problem_.masses[to.value]), TimeOf(arc));
          if (best && remoteness >= least) continue;
          best = {{challenge.by_second, challenge.choice, answer}, arc};
          least = remoteness;
        }
      }
    }
    return best;
  }

  // Nothing, if more pairs have turned out to be related, and the choice is no cause.
  std::optional<Trace::Ending> EndingAt(const Challenge& challenge) {
    Trace::Ending ending = {{challenge.by_second, challenge.choice}, challenge.answers.empty()};
    if (ending.lacks_action) return ending;
    const auto related = [&](StateId u, StateId v) { return IsRelated({u, v}); };
    const Entries from = problem_.graph.entries(challenge.choice);
    for (const ChoiceId answer : challenge.answers) {
      const ExactFlow& flow = rule_.FlowTo(answer, challenge, related);
      if (flow.SourceDeficit() < distance_) return std::nullopt;
      if (flow.SourceDeficit() > distance_ || ending.move.answer != kNone) continue;
      ending.move.answer = answer;
      for (const std::uint32_t i : Ids(from.size())) {
        if (!flow.InCut(i)) continue;
        ending.set.push_back(from[i].target);
        ending.mass = ending.mass + problem_.masses.exact(from[i].value);
      }
    }
    if (MayMix(challenge)) {
      const JointAnswer best = rule_.BestMixture(challenge, related);
      if (best.bound.value() < distance_) return std::nullopt;
      if (ending.move.answer == kNone) EndAtMixture(challenge, best, ending);
    }
    ending.answered = ending.mass - distance_;
    ending.answering = AnsweringTargets(challenge, ending);
    return ending;
  }

  // Each set with a weight leads the best mixture by just the deficit.
  void EndAtMixture(const Challenge& challenge, const JointAnswer& best,
                    Trace::Ending& ending) const {
    const std::vector<Entry>& set =
        std::ranges::max_element(best.sets, {}, &JointAnswer::WeightedSet::weight)->targets;
    for (const Entry entry : set) ending.set.push_back(entry.target);
    ending.mass = ExactTotal(set, problem_.masses);
    ending.mixture = MixtureOf(challenge, best);
  }

  std::vector<StateId> AnsweringTargets(const Challenge& challenge, const Trace::Ending& ending) {
    std::vector<StateId> targets;
    for (const MixedAnswer& part : PartsOf(ending)) {
      for (const Entry to : problem_.graph.entries(part.answer)) {
        const auto reaches = [&](StateId u) { return IsRelated(challenge.InOrder(u, to.target)); };
        if (std::ranges::any_of(ending.set, reaches)) targets.push_back(to.target);
      }
    }
    std::ranges::sort(targets);
    return targets;
  }

  Planner& planner_;
  Problem problem_;
  Pair start_;
  Rational distance_;
  Tolerance at_;
  Tolerance below_;
  StepRule rule_;
  Reservation memory_;
  const RemovalLog* log_ = nullptr;
  HashMap<Pair, bool> related_;             // At the distance, as far as that is known.
  std::optional<LargestRelation> largest_;  // In its place, if refinement found the distance.
};

}  // namespace

Trace TraceOfCause(Planner& planner, Pair pair) {
  std::optional<CauseFinder> finder(std::in_place, planner, pair);
  Trace trace = finder->Run();
  Trace longer = trace;
  for (int looks = 0; looks < kMostLooksForMissingAction; ++looks) {
    const std::optional<Trace::Leg> leg = finder->Beyond(longer.ending);
    if (!leg) break;
    const Trace rest = finder.emplace(planner, leg->reached).Run();
    longer.legs.push_back(*leg);
    longer.legs.insert(longer.legs.end(), rest.legs.begin(), rest.legs.end());
    longer.ending = rest.ending;
    if (longer.ending.lacks_action) return longer;
  }
  return trace;
}

}  // namespace epsim::internal
