#include "algorithms/shortcut.h"

#include <deque>

#include "algorithms/thresholds.h"
#include "search/namesakes.h"
#include "search/search.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kStatesPerTask = 1 << 14;

class PartnerGuide final : public Guide {
 public:
  explicit PartnerGuide(std::span<const StateId> partners) : partners_(partners) {}

  bool AreAlike(StateId u, StateId v) const override { return partners_[u] == v; }

 private:
  std::span<const StateId> partners_;
};

struct Partnership {
  std::span<const StateId> partners;

  bool operator()(StateId u, StateId v) const { return partners[u] == v; }
  std::uint64_t Arcs(StateId u, Entries entries) const {
    const auto found = std::ranges::lower_bound(entries, partners[u], {}, &Entry::target);
    const bool is_there = found != entries.end() && found->target == partners[u];
    return is_there ? BitOf(static_cast<std::size_t>(found - entries.begin())) : 0;
  }
};

// The search looks at every arc between two choices, and cannot stop within one.
bool HasWideChoice(const Graph& graph, std::size_t most_arcs) {
  return std::ranges::any_of(Ids(graph.choice_count()), [&](ChoiceId choice) {
    return graph.entries(choice).size() * graph.entries(choice).size() > most_arcs;
  });
}

// Nothing, if each state's choices are sorted by action as they are.
std::optional<Graph> SortedByAction(const Graph& graph) {
  const auto action_of = [&](ChoiceId choice) { return graph.action(choice); };
  const auto is_sorted = [&](StateId s) {
    return std::ranges::is_sorted(graph.choices(s), {}, action_of);
  };
  if (std::ranges::all_of(graph.states(), is_sorted)) return std::nullopt;
  Graph sorted;
  sorted.Reserve(graph.state_count(), graph.choice_count(), graph.entry_count());
  std::vector<ChoiceId> choices;
  for (const StateId state : graph.states()) {
    choices.assign(graph.choices(state).begin(), graph.choices(state).end());
    std::ranges::sort(choices, {}, [&](ChoiceId c) { return std::pair(action_of(c), c); });
    const ChoiceId first = sorted.choice_count();
    for (const ChoiceId choice : choices)
      sorted.AddChoice(graph.action(choice), graph.entries(choice));
    sorted.AddState(graph.label(state), first, sorted.choice_count());
  }
  return sorted;
}

// Of the pairs whose first state is on the same side as `first`.
Rational LargestDeficit(const Problem& problem, TestKind kind, std::span<const StateId> partners,
                        StateId first) {
  Context& context = problem.context;
  const Partnership is_partner = {partners};
  const bool ascends = first < partners[first];
  const Tolerance any = problem.AtMost(1);
  std::deque<StepRule> rules;
  while (rules.size() < context.threads())
    rules.emplace_back(problem, kind).flows().pulse().SetShared(true);
  std::vector<Rational> largest(rules.size());
  for (std::size_t begin = 0; begin < partners.size() && largest[0] < 1;
       begin += rules.size() * kStatesPerTask) {
    context.Parallel(rules.size(), [&](std::size_t i) {
      Mass units = problem.masses.Floor(largest[i]);
      const std::size_t end = std::min(partners.size(), begin + (i + 1) * kStatesPerTask);
      for (std::size_t state = begin + i * kStatesPerTask; state < end; ++state) {
        const Pair pair = {static_cast<StateId>(state), partners[state]};
        if (pair.t == kNone || (pair.s < pair.t) != ascends) continue;
        if (rules[i].Test(pair, is_partner, any, units).deficit <= units) continue;
        largest[i] = rules[i].Deficit(pair, is_partner, largest[i]);
        units = problem.masses.Floor(largest[i]);
      }
    });
    largest.assign(largest.size(), std::ranges::max(largest));
    for (StepRule& rule : rules) rule.flows().Report(context.statistics());
    context.Poll(rules.size() * kStatesPerTask);
  }
  return largest[0];
}

}  // namespace

void TryShortcut(const Union& models, const Tuning& tuning, TestKind kind, Pair pair,
                 Context& context, Interval& bounds) {
  if (!tuning.shortcut || !tuning.namesakes || !tuning.search || !kind.is_strong() ||
      models.graph().Size() < threshold::kLeastSizeForShortcut) {
    return;
  }
  context.Enter("namesakes");
  Reservation memory(context, models.graph().state_count() * sizeof(StateId));
  std::vector<StateId> partners = Namesakes(models);
  if (partners.empty()) return;
  for (const StateId state : Ids(partners.size())) {
    if (partners[state] != kNone &&
        models.graph().label(state) != models.graph().label(partners[state])) {
      partners[state] = kNone;
    }
  }
  if (partners[pair.s] != pair.t) return;
  const std::optional<Graph> sorted = SortedByAction(models.graph());
  if (sorted) memory.Resize(memory.bytes() + sorted->Bytes());
  const Problem problem = {sorted ? *sorted : models.graph(), models.masses(), tuning, context};

  bounds.Intersect({.upper = LargestDeficit(problem, kind, partners, pair.s)});
  if (!bounds.is_point() && bounds.upper < 1 &&
      !HasWideChoice(problem.graph, problem.graph.Size() / 16)) {
    RemovalLog log(problem, kind);
    const Budget budget = {
        .work = problem.graph.Size() / threshold::kEntriesPerArcOfShortcut,
        .waste = problem.graph.Size() / threshold::kEntriesPerWastedArcOfShortcut};
    Search search(problem, kind, log);
    if (search.Probe(pair, problem.Below(bounds.upper), PartnerGuide(partners), budget).holds ==
        false) {
      bounds.lower = bounds.upper;
    }
  }
  context.statistics().shortcuts += bounds.is_point() ? 1U : 0U;
}

}  // namespace epsim::internal
