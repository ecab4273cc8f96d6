#include "analysis/weak/weak_quotient.h"

#include "analysis/weak/exits.h"
#include "base/graph/components.h"
#include "core/partition/partition.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

// Each round looks again only at the choices whose source or targets have moved, and then at the
// states that reach a changed one by inert choices.
class WeakRefinement {
 public:
  WeakRefinement(const Graph& graph, MassTable& masses, ActionId hidden, Context& context)
      : graph_(graph),
        hidden_(hidden),
        context_(context),
        memory_(context),
        classes_(graph, context),
        inflows_(graph, graph.states(), context,
                 [](StateId source, ChoiceId choice, Entry) {
                   return Step{source, choice};
                 }),
        exits_(masses, hidden),
        exit_of_(graph.choice_count()),
        marks_(graph.choice_count()),
        set_of_(graph.state_count(), kNone),
        place_(graph.state_count(), kNone) {}

  Quotient Run() && {
    for (const StateId state : graph_.states()) Reconsider(state);
    do {
      while (!stale_.empty() || !affected_.empty()) Round();
    } while (KeepMoreExits());
    return Collapse();
  }

 private:
  struct Step {
    StateId source;
    ChoiceId choice;
  };
  struct Marks {
    bool is_inert : 1;
    bool is_stale : 1;
    bool stays : 1;  // Within CanDiverge.
  };

  void Reconsider(StateId state) {
    for (const ChoiceId choice : graph_.choices(state)) MarkStale({state, choice});
    Affect(state);
  }

  // A state that is alone in its class can wait until the end.
  void MarkStale(Step step) {
    if (marks_[step.choice].is_stale || classes_.IsAlone(step.source)) return;
    marks_[step.choice].is_stale = true;
    stale_.push_back(step);
  }

  void Affect(StateId state) {
    if (place_[state] != kNone || classes_.IsAlone(state)) return;
    place_[state] = static_cast<std::uint32_t>(affected_.size());
    affected_.push_back(state);
  }

  // Returns whether the choice has changed.
  bool Update(Step step) {
    const StateId own = classes_.block_of(step.source);
    bool is_inert = graph_.action(step.choice) == hidden_;
    row_.clear();
    for (const auto [target, value] : graph_.entries(step.choice)) {
      row_.push_back({classes_.block_of(target), value});
      is_inert &= row_.back().target == own;
    }
    context_.Poll(8 * row_.size());
    const Exits::Exit exit = is_inert ? 0 : exits_.Of(graph_.action(step.choice), row_, own);
    const bool was_inert = marks_[step.choice].is_inert;
    const bool has_changed = exit != exit_of_[step.choice] || is_inert != was_inert;
    exit_of_[step.choice] = exit;
    marks_[step.choice] = {is_inert, false, false};
    return has_changed;
  }

  void Round() {
    for (const Step step : stale_) {
      if (Update(step)) Affect(step.source);
    }
    stale_.clear();
    // NOLINTNEXTLINE(*-loop-convert): it grows.
    for (std::size_t next = 0; next < affected_.size(); ++next) {
      for (const Step step : inflows_[affected_[next]]) {
        if (marks_[step.choice].is_inert) Affect(step.source);
      }
    }
    GatherExits();
    for (const StateId state : affected_) place_[state] = kNone;
    affected_.clear();
    for (const StateId moved : classes_.Split([&](StateId state) { return Mix(set_of_[state]); })) {
      for (const ChoiceId choice : graph_.choices(moved)) MarkStale({moved, choice});
      for (const Step step : inflows_[moved]) MarkStale(step);
    }
    memory_.Resize(exits_.Bytes() + BytesOf(exit_of_, marks_, set_of_, place_) +
                   32 * std::size_t{graph_.state_count()});
  }

  // Successors first, along the inert choices among the affected states.
  void GatherExits() {
    ends_.assign(1, 0);
    edges_.clear();
    for (const StateId state : affected_) {
      ForEachInertTarget(state, [&](StateId target) {
        if (place_[target] != kNone) edges_.push_back(place_[target]);
      });
      ends_.push_back(static_cast<std::uint32_t>(edges_.size()));
    }
    is_done_.assign(affected_.size(), false);
    ForEachComponent(
        affected_.size(), Ids(affected_.size()), [](std::uint32_t) { return true; },
        [&](std::uint32_t i) {
          return std::span(edges_).subspan(ends_[i], ends_[i + 1] - ends_[i]);
        },
        std::identity(), context_,
        [&](std::span<const std::uint32_t> members) {
          const Exits::Set set = ExitsOfComponent(members);
          for (const std::uint32_t i : members) {
            is_done_[i] = true;
            if (std::exchange(set_of_[affected_[i]], set) != set) classes_.Touch(affected_[i]);
          }
        });
  }

  template <class Visit>
  void ForEachInertTarget(StateId state, Visit visit) const {
    for (const ChoiceId choice : graph_.choices(state)) {
      if (!marks_[choice].is_inert) continue;
      for (const Entry entry : graph_.entries(choice)) visit(entry.target);
    }
  }

  // For a target of an inert choice of the present component.
  bool IsInComponent(StateId state) const {
    return place_[state] != kNone && !is_done_[place_[state]];
  }

  Exits::Set ExitsOfComponent(std::span<const std::uint32_t> members) {
    gathered_.clear();
    Exits::Set inherited = kNone;  // The last one; most states just pass on a single set.
    bool has_cycle = false;
    const auto gather_inherited = [&] {
      if (inherited != kNone)
        gathered_.insert(gathered_.end(), exits_[inherited].begin(), exits_[inherited].end());
    };
    for (const std::uint32_t i : members) {
      for (const ChoiceId choice : graph_.choices(affected_[i])) {
        if (!marks_[choice].is_inert) gathered_.push_back(exit_of_[choice]);
      }
      ForEachInertTarget(affected_[i], [&](StateId target) {
        has_cycle |= IsInComponent(target);
        if (IsInComponent(target) || set_of_[target] == inherited) return;
        gather_inherited();
        inherited = set_of_[target];
      });
    }
    if (has_cycle && CanDiverge(members)) gathered_.push_back(exits_.divergence());
    if (gathered_.empty() && inherited != kNone) return inherited;
    gather_inherited();
    return exits_.SetOf(gathered_, most_exits_);
  }

  // Whether some of the component's states each have an inert choice that stays among them.
  bool CanDiverge(std::span<const std::uint32_t> members) {
    std::vector<StateId> lost;
    ways_.resize(affected_.size());
    for (const std::uint32_t i : members) {
      ways_[i] = 0;
      for (const ChoiceId choice : graph_.choices(affected_[i])) {
        marks_[choice].stays = marks_[choice].is_inert &&
                               std::ranges::all_of(graph_.entries(choice), [&](Entry entry) {
                                 return IsInComponent(entry.target);
                               });
        ways_[i] += marks_[choice].stays ? 1U : 0U;
      }
      if (ways_[i] == 0) lost.push_back(affected_[i]);
    }
    for (std::size_t next = 0; next < lost.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
      for (const auto [source, choice] : inflows_[lost[next]]) {
        if (!marks_[choice].stays) continue;
        marks_[choice].stays = false;
        if (--ways_[place_[source]] == 0) lost.push_back(source);
      }
    }
    for (const std::uint32_t i : members) {
      for (const ChoiceId choice : graph_.choices(affected_[i])) marks_[choice].stays = false;
    }
    return lost.size() < members.size();
  }

  // Coarse classes of a noisy model could gather all its exits in each state. A few of them split
  // the classes as soundly, so more are kept only once those are stable.
  bool KeepMoreExits() {
    for (const StateId state : graph_.states()) {
      if (!classes_.IsAlone(state) && exits_[set_of_[state]].size() >= most_exits_) Affect(state);
    }
    most_exits_ *= 8;
    return !affected_.empty();
  }

  Quotient Collapse() {
    Quotient quotient = {.graph = {}, .class_of = classes_.Classes()};
    std::vector<StateId> class_of_block(classes_.block_count());
    for (const StateId state : graph_.states())
      class_of_block[classes_.block_of(state)] = quotient.class_of[state];
    for (const StateId state : graph_.states()) {
      if (quotient.class_of[state] != quotient.graph.state_count()) continue;
      const ChoiceId first = quotient.graph.choice_count();
      for (const Exits::Exit exit :
           exits_[classes_.IsAlone(state) ? OwnExits(state) : set_of_[state]])
        exits_.AddChoice(
            exit, classes_.block_of(state), [&](StateId block) { return class_of_block[block]; },
            quotient.graph);
      quotient.graph.AddState(graph_.label(state), first, quotient.graph.choice_count());
    }
    return quotient;
  }

  // Of a state that is alone in its class.
  Exits::Set OwnExits(StateId state) {
    gathered_.clear();
    for (const ChoiceId choice : graph_.choices(state)) {
      Update({state, choice});
      gathered_.push_back(marks_[choice].is_inert ? exits_.divergence() : exit_of_[choice]);
    }
    return exits_.SetOf(gathered_, SIZE_MAX);
  }

  const Graph& graph_;
  ActionId hidden_;
  Context& context_;
  Reservation memory_;
  StatePartition classes_;
  Predecessors<Step> inflows_;
  Exits exits_;
  std::size_t most_exits_ = 16;
  std::vector<Exits::Exit> exit_of_;  // By choice, unless it is inert.
  std::vector<Marks> marks_;          // By choice.
  std::vector<Exits::Set> set_of_;    // By state.

  // Of the present round.
  std::vector<Step> stale_;
  std::vector<StateId> affected_;
  // By state: in `affected_`, or kNone. The next four go by place.
  std::vector<std::uint32_t> place_;
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> edges_;
  std::vector<bool> is_done_;
  std::vector<std::uint32_t> ways_;
  std::vector<Entry> row_;
  std::vector<Exits::Exit> gathered_;
};

}  // namespace

Quotient WeakQuotientOf(const Graph& graph, MassTable& masses, ActionId hidden, Context& context) {
  context.Enter("weak quotient");
  return WeakRefinement(graph, masses, hidden, context).Run();
}

}  // namespace epsim::internal
