#include "core/partition/trap.h"

#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

bool LookAlike(const Graph& graph, Pair pair) {
  return graph.label(pair.s) == graph.label(pair.t) &&
         ForEachAction(graph, pair, [](IdRange mine, IdRange theirs) {
           return !mine.empty() && !theirs.empty();
         });
}

// Starts from all states that look like the pair's, and drops those that leak too much.
class TrapFinder {
 public:
  TrapFinder(const Problem& problem, const Tolerance& tolerance)
      : graph_(problem.graph),
        masses_(problem.masses),
        context_(problem.context),
        tolerance_(tolerance),
        memory_(context_,
                graph_.choice_count() * sizeof(Mass) + graph_.state_count() * std::size_t{8}),
        is_inside_(graph_.state_count()),
        kept_(graph_.choice_count()) {}

  std::optional<Trap> Find(Pair pair) {
    const auto holds_pair = [&] { return is_inside_[pair.s] && is_inside_[pair.t]; };
    for (const StateId state : graph_.states())
      is_inside_[state] = LookAlike(graph_, {pair.s, state});
    if (!holds_pair()) return std::nullopt;
    const Predecessors<Inflow> inflows(graph_, graph_.states(), context_, Inflow::Of);
    ForEachChoiceInside([&](StateId, ChoiceId choice) {
      for (const auto [target, value] : graph_.entries(choice))
        kept_[choice] += is_inside_[target] ? masses_[value] : 0;
    });
    ForEachChoiceInside([&](StateId state, ChoiceId choice) { DropIfLeaking(state, choice); });
    while (!dropped_.empty() && holds_pair()) {
      const StateId target = dropped_.back();
      dropped_.pop_back();
      for (const auto [source, choice, value] : inflows[target]) {
        kept_[choice] -= masses_[value];
        DropIfLeaking(source, choice);
      }
      context_.Poll(1 + inflows[target].size());
    }
    return holds_pair() ? std::optional(List()) : std::nullopt;
  }

 private:
  template <class Visit>
  void ForEachChoiceInside(Visit visit) {
    context_.Poll(graph_.Size());
    for (const StateId state : graph_.states()) {
      if (!is_inside_[state]) continue;
      for (const ChoiceId choice : graph_.choices(state)) visit(state, choice);
    }
  }

  Estimate LeakOf(ChoiceId choice) const {
    return {masses_.one() - kept_[choice],
            masses_.all_whole() ? 0 : std::ssize(graph_.entries(choice))};
  }

  Rational ExactLeakOf(ChoiceId choice) const {
    Rational leak = 1;
    for (const auto [target, value] : graph_.entries(choice)) {
      if (is_inside_[target]) leak = leak - masses_.exact(value);
    }
    return leak;
  }

  void DropIfLeaking(StateId state, ChoiceId choice) {
    if (!is_inside_[state] || tolerance_.SurelyAdmits(LeakOf(choice))) return;
    if (!tolerance_.SurelyRejects(LeakOf(choice)) && tolerance_.Admits(ExactLeakOf(choice))) return;
    is_inside_[state] = false;
    dropped_.push_back(state);
  }

  Trap List() {
    Trap trap;
    for (const StateId state : graph_.states()) {
      if (is_inside_[state]) trap.states.push_back(state);
    }
    Mass largest = 0;
    ForEachChoiceInside([&](StateId, ChoiceId choice) {
      if (LeakOf(choice).upper() <= largest) return;
      trap.leak = std::max(trap.leak, ExactLeakOf(choice));
      largest = masses_.Floor(trap.leak);
    });
    return trap;
  }

  const Graph& graph_;
  const MassTable& masses_;
  Context& context_;
  const Tolerance& tolerance_;
  Reservation memory_;
  std::vector<bool> is_inside_;
  std::vector<Mass> kept_;        // By choice: its mass in the states inside, and in `dropped_`.
  std::vector<StateId> dropped_;  // Those whose sources have yet to hear of it.
};

}  // namespace

std::optional<Trap> FindTrap(const Problem& problem, Pair pair, const Tolerance& tolerance) {
  problem.context.Enter("trap");
  return TrapFinder(problem, tolerance).Find(pair);
}

}  // namespace epsim::internal
