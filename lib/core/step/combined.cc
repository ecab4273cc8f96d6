#include "core/step/combined.h"

#include "base/tables.h"
#include "core/flow/exact_flow.h"
#include "core/flow/matrix_game.h"

namespace epsim::internal {
namespace {

// Trying all 31 sets of five targets still takes less than the smallest linear program.
constexpr std::size_t kMostTargetsForLoneSets = 5;
// About ten megabytes for each thread.
constexpr std::size_t kMostChallengesWithKeptSets = 1 << 16;

using TargetSet = std::vector<std::uint32_t>;  // Positions among the targets of the challenge.

// One challenge over one relation. Its sinks are the entries of all the answers, one after another.
class Contest {
 public:
  Contest(const Graph& graph, const MassTable& masses) : graph_(graph), masses_(masses) {}

  void Start(const Challenge& challenge, Related related, Pulse& pulse) {
    answers_ = challenge.answers;
    sources_ = graph_.entries(challenge.choice);
    sinks_ = {graph_.entries(answers_.front()).data(),
              std::to_address(graph_.entries(answers_.back()).end())};
    words_ = WordsFor(sinks_.size());
    arcs_.assign(sources_.size() * words_, 0);
    const auto is_arc = challenge.From(related);
    for (const std::uint32_t i : Ids(sources_.size())) {
      for (const std::uint32_t k : Ids(sinks_.size()))
        arcs_[i * words_ + k / 64] |= is_arc(sources_[i].target, sinks_[k].target) ? BitOf(k) : 0;
      pulse.Beat(sinks_.size());
    }
  }

  Entries sources() const { return sources_; }
  Entries sinks() const { return sinks_; }
  IdRange answers() const { return answers_; }
  std::uint64_t ArcsOf(std::uint32_t source, std::size_t word) const {
    return arcs_[source * words_ + word];
  }

  // Calls visit(lead) with what the set has over each answer. amount(value) gives a probability.
  template <class Amount, class Visit>
  void ForEachLead(const TargetSet& set, Amount amount, Visit visit) {
    reached_.assign(words_, 0);
    std::decay_t<decltype(amount(0))> mass = 0;
    for (const std::uint32_t i : set) {
      mass = mass + amount(sources_[i].value);
      for (const std::size_t word : Ids(words_)) reached_[word] |= ArcsOf(i, word);
    }
    for (std::size_t k = 0; const ChoiceId answer : answers_) {
      auto lead = mass;
      for (const Entry entry : graph_.entries(answer)) {
        if (HasBit(reached_, k++)) lead = lead - amount(entry.value);
      }
      visit(lead);
    }
  }

  // What the set has over every answer.
  Estimate LeastLead(const TargetSet& set) {
    Mass least = masses_.never();
    ForEachLead(
        set, [&](ValueId id) { return masses_[id]; },
        [&](Mass lead) { least = std::min(least, lead); });
    const bool is_exact = AreWhole(sources_, masses_) && AreWhole(sinks_, masses_);
    return {least, is_exact ? 0 : std::ssize(sources_) + std::ssize(sinks_)};
  }

 private:
  const Graph& graph_;
  const MassTable& masses_;
  IdRange answers_;
  Entries sources_;
  Entries sinks_;
  std::size_t words_ = 0;
  Bits arcs_;  // A row of sinks for each source.
  Bits reached_;
};

class CombinedRule final : public JointRule {
 public:
  CombinedRule(const Problem& problem, Pulse& pulse, Statistics& counters)
      : problem_(problem),
        pulse_(pulse),
        counters_(counters),
        contest_(problem.graph, problem.masses),
        network_(pulse) {}

  JointAnswer Answer(const Challenge& challenge, Related related,
                     const Tolerance& tolerance) override {
    contest_.Start(challenge, related, pulse_);
    if (const std::optional<Estimate> lead = BestLoneSet();
        lead && tolerance.SurelyRejects(*lead)) {
      ++counters_.lone_sets;
      return {.deficit = lead, .sets = {{1, EntriesOf(lone_set_)}}};
    }
    return Solve(
        challenge,
        [&](const Interval& deficit) {
          return tolerance.Admits(deficit.upper) || !tolerance.Admits(deficit.lower);
        },
        &tolerance);
  }

  Rational Deficit(const Challenge& challenge, Related related, const Interval& known) override {
    contest_.Start(challenge, related, pulse_);
    if (const std::optional<Estimate> lead = BestLoneSet();
        lead && problem_.masses.ToRational(lead->lower()) >= known.upper) {
      ++counters_.lone_sets;
      return known.upper;
    }
    Solve(
        challenge, [&](const Interval& deficit) { return deficit.upper <= known.lower; }, nullptr);
    return deficit_.upper;
  }

  JointAnswer Best(const Challenge& challenge, Related related) override {
    contest_.Start(challenge, related, pulse_);
    return Solve(
        challenge, [](const Interval&) { return false; }, nullptr);
  }

 private:
  // Most challenges that no single answer meets have one set that beats them all.
  std::optional<Estimate> BestLoneSet() {
    const std::size_t count = contest_.sources().size();
    if (!problem_.tuning.lone_sets || count > kMostTargetsForLoneSets) return std::nullopt;
    std::optional<Estimate> best;
    for (std::uint64_t members = 1; members < BitOf(count); ++members) {
      trial_.clear();
      ForEachBit({&members, 1},
                 [&](std::size_t i) { trial_.push_back(static_cast<std::uint32_t>(i)); });
      const Estimate lead = contest_.LeastLead(trial_);
      if (best && best->value >= lead.value) continue;
      best = lead;
      std::swap(lone_set_, trial_);
    }
    return best;
  }

  // Narrows the deficit until it is a point, or `is_enough`.
  template <class IsEnough>
  JointAnswer Solve(const Challenge& challenge, IsEnough is_enough, const Tolerance* tolerance) {
    ++counters_.linear_programs;
    const std::uint64_t key = Pair{challenge.choice, challenge.answers.front()}.Key();
    sets_.clear();
    payoffs_.clear();
    AddSet({});
    if (const auto kept = kept_sets_.find(key); kept != kept_sets_.end()) {
      for (const TargetSet& set : kept->second) {
        // An edit may have given the number to another choice.
        if (set.back() < contest_.sources().size()) AddSet(set);
      }
      counters_.kept_sets += sets_.size() - 1;
    }
    deficit_ = {};
    GameSolution game;
    for (bool has_flow = false; !has_flow || !(deficit_.is_point() || is_enough(deficit_));) {
      if (has_flow) AddSet(MinimumCut());
      game = SolveMatrixGame(payoffs_, challenge.answers.size(), pulse_);
      deficit_ = {game.value, 2};
      if (is_enough(deficit_)) break;
      deficit_.upper = FlowTo(game.columns);
      has_flow = true;
    }
    Keep(key, game.rows);
    const bool passed = tolerance == nullptr || tolerance->Admits(deficit_.lower);
    return AnswerOf(challenge, std::move(game), passed);
  }

  void AddSet(TargetSet set) {
    contest_.ForEachLead(
        set, [&](ValueId id) { return problem_.masses.exact(id); },
        [&](const Rational& lead) { payoffs_.push_back(lead); });
    sets_.push_back(std::move(set));
  }

  // Returns the deficit of a maximum flow to the mixture.
  Rational FlowTo(std::span<const Rational> mixture) {
    const MassTable& masses = problem_.masses;
    std::vector<Rational> amounts;
    for (const Entry entry : contest_.sources()) amounts.push_back(masses.exact(entry.value));
    for (std::size_t j = 0; const ChoiceId answer : contest_.answers()) {
      for (const Entry entry : problem_.graph.entries(answer))
        amounts.push_back(mixture[j] * masses.exact(entry.value));
      ++j;
    }
    denominator_ = 1;
    for (const Rational& amount : amounts) denominator_ = Lcm(denominator_, Denominator(amount));
    // It asks for the sources and then the sinks, in order.
    auto next = amounts.begin();
    network_.Reset(contest_.sources(), contest_.sinks(),
                   [&](Entry) { return FloorTimes(*next++, denominator_); });
    Integer supplied;
    for (const std::uint32_t i : Ids(contest_.sources().size())) supplied += network_.supply(i);
    network_.Augment(
        [&](std::uint32_t source, std::uint32_t word, std::uint64_t) {
          return ArcWord{~std::uint64_t{0}, contest_.ArcsOf(source, word)};
        },
        supplied);
    return Ratio(supplied - network_.flow(), denominator_);
  }

  TargetSet MinimumCut() const {
    TargetSet set;
    for (const std::uint32_t i : Ids(contest_.sources().size())) {
      if (network_.InCut(i)) set.push_back(i);
    }
    return set;
  }

  // While the relation shrinks, the same sets tend to decide.
  void Keep(std::uint64_t key, std::span<const Rational> weights) {
    if (!problem_.tuning.kept_sets) return;
    if (kept_sets_.size() >= kMostChallengesWithKeptSets) kept_sets_.clear();
    std::vector<TargetSet>& kept = kept_sets_[key];
    kept.clear();
    for (std::size_t i = 1; i < sets_.size(); ++i) {
      if (weights[i] > 0 || sets_.size() <= 2 * std::size_t{contest_.answers().size()})
        kept.push_back(sets_[i]);
    }
  }

  std::vector<Entry> EntriesOf(const TargetSet& set) const {
    std::vector<Entry> entries;
    for (const std::uint32_t i : set) entries.push_back(contest_.sources()[i]);
    return entries;
  }

  JointAnswer AnswerOf(const Challenge& challenge, GameSolution game, bool passed) const {
    const Rational& bound = passed ? deficit_.upper : deficit_.lower;
    const MassTable& masses = problem_.masses;
    JointAnswer answer = {
        .passed = passed,
        .deficit = Estimate{masses.Floor(bound) + (passed && !masses.IsWhole(bound) ? 1 : 0)},
        .bound = bound};
    for (std::size_t i = 1; i < sets_.size(); ++i) {
      if (game.rows[i] > 0) answer.sets.push_back({game.rows[i], EntriesOf(sets_[i])});
    }
    if (!passed) return answer;
    answer.mixture = std::move(game.columns);
    network_.ForEachFlow([&](std::uint32_t source, std::uint32_t sink, const Integer& mass) {
      answer.support.push_back(
          challenge.InOrder(contest_.sources()[source].target, contest_.sinks()[sink].target));
      answer.flows.push_back(Ratio(mass, denominator_));
    });
    return answer;
  }

  Problem problem_;
  Pulse& pulse_;
  Statistics& counters_;
  Contest contest_;
  Network<Integer> network_;
  Integer denominator_;  // Of its amounts.
  TargetSet trial_;
  TargetSet lone_set_;
  std::vector<TargetSet> sets_;  // The first is empty.
  std::vector<Rational> payoffs_;
  Interval deficit_;
  HashMap<std::uint64_t, std::vector<TargetSet>> kept_sets_;  // By the choice and its first answer.
};

}  // namespace

std::unique_ptr<JointRule> MakeCombinedRule(const Problem& problem, Pulse& pulse,
                                            Statistics& counters) {
  return std::make_unique<CombinedRule>(problem, pulse, counters);
}

bool CanMix(const Graph& graph, StateId state) {
  if (graph.choices(state).size() < 2) return false;
  boost::container::small_vector<ActionId, 16> actions;
  for (const ChoiceId choice : graph.choices(state)) actions.push_back(graph.action(choice));
  std::ranges::sort(actions);
  return std::ranges::adjacent_find(actions) != actions.end();
}

}  // namespace epsim::internal
