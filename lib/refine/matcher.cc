#include "refine/matcher.h"

#include <algorithm>
#include <optional>

#include "flow/apriori.h"
#include "flow/closed_form.h"
#include "refine/router.h"

namespace epsim::internal {
namespace {

// With more answers than this, the first good one is taken, not the best.
constexpr std::size_t kFewAnswers = 16;

template <class Mass>
class MatcherIn final : public Matcher {
 public:
  explicit MatcherIn(const PairGraph& pairs)
      : pairs_(pairs),
        graph_(pairs.problem().graph),
        masses_(pairs.problem().masses),
        router_(pairs, masses_) {}

  void Prepare(const Integer& epsilon, const Integer& aim) override {
    masses_.CatchUp(pairs_.problem().masses);
    epsilon_ = Narrow<Mass>(epsilon);
    aim_ = Narrow<Mass>(aim);
    aim_floats_ = aim == 0;
  }

  const Match& Test(Pair pair) override {
    ++pairs_.problem().context.statistics().pairs_visited;
    const bool symmetric = pairs_.kind().symmetric;
    match_.needs.clear();
    match_.work = 1;
    slack_ = 0;
    match_.passed = ForEachAction(graph_, pair, [&](IdRange mine, IdRange theirs) {
      covered_.assign(theirs.size(), 0);
      for (const ChoiceId choice : mine) {
        if (!Answer(choice, theirs)) return false;
        if (symmetric) Cover(theirs);
      }
      return !symmetric || std::ranges::all_of(Ids(theirs.size()), [&](std::uint32_t j) {
        return covered_[j] != 0 || Answer(theirs[j], mine);
      });
    });
    if (match_.passed) {
      match_.level = Integer(slack_);
      if (aim_floats_) aim_ = std::max(aim_, slack_);
    }
    return match_;
  }

 private:
  // The flow that answered a choice often serves the other direction as well.
  void Cover(IdRange answers) {
    if (best_answer_ == kNone) return;
    const Mass deficit = TotalMass(graph_.entries(best_answer_), masses_) - best_.flow;
    if (deficit > std::max(aim_, slack_)) return;
    covered_[best_answer_ - answers[0]] = 1;
    slack_ = std::max(slack_, deficit);
  }

  std::uint32_t Likeness(const Routing<Mass>& routing) const {
    std::uint32_t least = kNone;
    if (routing.rank != Rank::kOther) return least;
    for (const auto [u, v] : routing.arcs)
      least = std::min(least, pairs_.shape().SeparationRound(u, v));
    return least;
  }

  bool IsBetter(const Routing<Mass>& a, const Routing<Mass>& b, const Mass& wanted) const {
    if (const auto order = Likeness(a) <=> Likeness(b); order != 0) return order > 0;
    if (std::min(a.flow, wanted) != std::min(b.flow, wanted)) return a.flow > b.flow;
    return a.rank != b.rank ? a.rank < b.rank : a.flow > b.flow;
  }

  // Leaves the best answer with arcs up to `widest` in `best_`, if one passes.
  // Returns the largest flow it saw.
  Mass TryAnswers(ChoiceId choice, IdRange answers, Rank widest,
                  const typename Router<Mass>::Goals& goals) {
    const Rank good_enough = answers.size() > kFewAnswers ? Rank::kAlike : Rank::kAssumed;
    Mass largest = 0;
    for (const ChoiceId answer : answers) {
      match_.work += router_.Route(choice, answer, widest, goals, trial_);
      largest = std::max(largest, trial_.flow);
      if (trial_.flow < goals.needed) continue;
      if (best_answer_ != kNone && !IsBetter(trial_, best_, goals.wanted)) continue;
      std::swap(best_, trial_);
      best_answer_ = answer;
      if (best_.flow >= goals.wanted && best_.rank <= good_enough) break;
    }
    pairs_.problem().context.Poll(answers.size());
    return largest;
  }

  bool Answer(ChoiceId choice, IdRange answers) {
    const Mass mass = TotalMass(graph_.entries(choice), masses_);
    const typename Router<Mass>::Goals goals = {.needed = mass - epsilon_, .wanted = mass - aim_};
    best_answer_ = kNone;
    Mass largest = TryAnswers(choice, answers, Rank::kAlike, goals);
    if (best_answer_ == kNone) largest = TryAnswers(choice, answers, Rank::kOther, goals);
    if (best_answer_ != kNone) {
      slack_ = std::max<Mass>(slack_, mass - best_.flow);
      match_.needs.insert(match_.needs.end(), best_.arcs.begin(), best_.arcs.end());
      return true;
    }
    if (pairs_.kind().apriori && answers.size() > 1) return AnswerEachSet(choice, answers);
    match_.level = Integer(answers.empty() ? masses_.never() : mass - largest);
    LowerToFirstRevival(choice, answers);
    return false;
  }

  // The a-priori test has no flow to point at, so it needs every arc it was given.
  bool AnswerEachSet(ChoiceId choice, IdRange answers) {
    const auto related = [&](StateId u, StateId v) {
      return pairs_.RankOf(u, v) != Rank::kExcluded;
    };
    if (FindBeatingSet(pairs_.problem(), masses_, choice, answers, epsilon_, related)) {
      match_.level = Integer(epsilon_) + 1;
      return false;
    }
    ForEachArc(choice, answers, [&](Pair arc) {
      if (arc.s != arc.t && related(arc.s, arc.t)) match_.needs.push_back(arc);
    });
    slack_ = epsilon_;
    return true;
  }

  // The failure stands as long as all the excluded arcs do.
  void LowerToFirstRevival(ChoiceId choice, IdRange answers) {
    LevelId last = kNeverLevel;
    ForEachArc(choice, answers, [&](Pair arc) {
      const LevelId lower = pairs_.KnownDeath(arc, pairs_.current_envelope()).lower;
      if (pairs_.IsAbove(lower) && std::exchange(last, lower) != lower) {
        match_.level = std::min(match_.level, pairs_.level(lower));
      }
    });
  }

  template <class Visit>
  void ForEachArc(ChoiceId choice, IdRange answers, Visit visit) const {
    for (const Entry from : graph_.entries(choice)) {
      for (const ChoiceId answer : answers) {
        for (const Entry to : graph_.entries(answer)) visit(Pair{from.target, to.target});
      }
    }
  }

  const PairGraph& pairs_;
  const Graph& graph_;
  Masses<Mass> masses_;
  Router<Mass> router_;
  Mass epsilon_ = 0;
  Mass aim_ = 0;
  bool aim_floats_ = false;

  Match match_;
  Mass slack_ = 0;
  std::vector<std::uint8_t> covered_;  // By answer: it needs no answer of its own.
  Routing<Mass> trial_;
  Routing<Mass> best_;
  ChoiceId best_answer_ = kNone;
};

}  // namespace

std::unique_ptr<Matcher> Matcher::Create(const PairGraph& pairs) {
  return WithWidth(pairs.problem().one(), [&]<class Mass>(const Mass&) -> std::unique_ptr<Matcher> {
    return std::make_unique<MatcherIn<Mass>>(pairs);
  });
}

}  // namespace epsim::internal
