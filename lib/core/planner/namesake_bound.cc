#include "core/planner/namesake_bound.h"

#include <deque>

#include "core/align/namesakes.h"
#include "core/step/step_rule.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kStatesPerTask = 1 << 14;

struct Partnership {
  std::span<const StateId> partners;

  bool operator()(StateId u, StateId v) const { return partners[u] == v; }
  std::uint64_t Arcs(StateId u, Entries entries) const {
    const auto found = std::ranges::lower_bound(entries, partners[u], {}, &Entry::target);
    const bool is_there = found != entries.end() && found->target == partners[u];
    return is_there ? BitOf(static_cast<std::size_t>(found - entries.begin())) : 0;
  }
};

// Whether the two have just the same choices, up to namesakes. Most states of an edited copy do.
bool AreTwins(const Graph& graph, Pair pair, std::span<const StateId> partners) {
  const auto is_twin = [&](Entry a, Entry b) {
    return a.value == b.value && partners[a.target] == b.target;
  };
  return std::ranges::equal(graph.choices(pair.s), graph.choices(pair.t), [&](auto c, auto d) {
    return graph.heading(c) == graph.heading(d) &&
           std::ranges::equal(graph.entries(c), graph.entries(d), is_twin);
  });
}

bool IsSortedByAction(const Graph& graph, StateId state) {
  return std::ranges::is_sorted(graph.choices(state), {},
                                [&](ChoiceId choice) { return graph.action(choice); });
}

// Gives `state` of `sorted` the choices that it has in `graph`.
void CopySorted(const Graph& graph, StateId state, Graph& sorted, std::vector<ChoiceId>& choices) {
  while (sorted.state_count() <= state) sorted.AddState(graph.label(sorted.state_count()), 0, 0);
  choices.assign(graph.choices(state).begin(), graph.choices(state).end());
  std::ranges::sort(choices, {}, [&](ChoiceId c) { return std::pair(graph.action(c), c); });
  const ChoiceId first = sorted.choice_count();
  for (const ChoiceId choice : choices)
    sorted.AddChoice(graph.heading(choice), graph.entries(choice));
  sorted.SetChoices(state, first, sorted.choice_count());
  sorted.SetLabel(state, graph.label(state));
}

}  // namespace

NamesakeBound::NamesakeBound(const Union& models, const Tuning& tuning, TestKind kind, Pair pair,
                             Context& context)
    : models_(models),
      tuning_(tuning),
      kind_(kind),
      pair_(pair),
      context_(context),
      memory_(context, models.graph().state_count() * sizeof(StateId)),
      partners_(Namesakes(models)) {
  const Graph& graph = models.graph();
  for (const StateId state : Ids(partners_.size())) {
    if (partners_[state] != kNone && graph.label(state) != graph.label(partners_[state]))
      partners_[state] = kNone;
  }
  const auto is_sorted = [&](StateId state) { return IsSortedByAction(graph, state); };
  if (!applies() || std::ranges::all_of(graph.states(), is_sorted)) return;
  memory_.Resize(memory_.bytes() + graph.Bytes());
  sorted_.emplace().Reserve(graph.state_count(), graph.choice_count(), graph.entry_count());
  std::vector<ChoiceId> choices;
  for (const StateId state : graph.states()) CopySorted(graph, state, *sorted_, choices);
}

auto NamesakeBound::LargestDeficit() const -> Largest {
  const Problem problem = this->problem();
  const Partnership is_partner = {partners_};
  const Tolerance any = problem.AtMost(1);
  std::deque<StepRule> rules;
  while (rules.size() < context_.threads())
    rules.emplace_back(problem, kind_).flows().pulse().SetShared(true);
  std::vector<Largest> largest(rules.size());
  for (std::size_t begin = 0; begin < partners_.size() && largest[0].deficit < 1;
       begin += rules.size() * kStatesPerTask) {
    context_.Parallel(rules.size(), [&](std::size_t i) {
      Mass units = problem.masses.Floor(largest[i].deficit);
      const std::size_t end = std::min(partners_.size(), begin + (i + 1) * kStatesPerTask);
      for (std::size_t state = begin + i * kStatesPerTask; state < end; ++state) {
        const Pair pair = {static_cast<StateId>(state), partners_[state]};
        if (pair.t == kNone || !IsFirst(pair.s) || AreTwins(problem.graph, pair, partners_))
          continue;
        if (rules[i].Test(pair, is_partner, any, units).deficit <= units) continue;
        const Rational deficit = rules[i].Deficit(pair, is_partner, largest[i].deficit);
        if (deficit > largest[i].deficit) largest[i] = {deficit, pair.s};
        units = problem.masses.Floor(deficit);
      }
    });
    largest.assign(largest.size(), std::ranges::max(largest, {}, &Largest::deficit));
    for (StepRule& rule : rules) rule.flows().Report(context_.statistics());
    context_.Poll(rules.size() * kStatesPerTask);
  }
  return largest[0];
}

Rational NamesakeBound::Upper() {
  if (!largest_) {
    above_.clear();
    untested_.clear();
    largest_ = LargestDeficit();
  }
  StepRule rule(problem(), kind_);
  for (; !untested_.empty(); untested_.pop_back()) {
    const StateId state = untested_.back();
    const Rational deficit =
        rule.Deficit({state, partners_[state]}, Partnership{partners_}, largest_->deficit);
    above_.erase(state);
    if (deficit > largest_->deficit) above_[state] = deficit;
  }
  rule.flows().Report(context_.statistics());
  Rational upper = largest_->deficit;
  for (const Rational& deficit : above_ | std::views::values) upper = std::max(upper, deficit);
  return std::min<Rational>(upper, 1);
}

bool NamesakeBound::Follow(std::span<const StateId> edited) {
  const Graph& graph = models_.graph();
  partners_.resize(graph.state_count(), kNone);
  std::vector<ChoiceId> choices;
  while (sorted_ && sorted_->state_count() < graph.state_count())
    CopySorted(graph, sorted_->state_count(), *sorted_, choices);
  for (const StateId state : edited) {
    if (!sorted_ && !IsSortedByAction(graph, state)) return false;
    if (sorted_) CopySorted(graph, state, *sorted_, choices);
    if (partners_[state] == kNone) continue;
    untested_.push_back(IsFirst(state) ? state : partners_[state]);
    // The others are known only to be no larger.
    if (largest_ && largest_->state == untested_.back()) largest_.reset();
  }
  return true;
}

}  // namespace epsim::internal
