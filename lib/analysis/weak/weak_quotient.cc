#include "analysis/weak/weak_quotient.h"

#include "analysis/weak/pivots.h"
#include "base/graph/components.h"

namespace epsim::internal {
namespace {

// A round is wasted if it looks at so many times as many states as it moves.
constexpr std::size_t kAffectedPerMoveInWaste = 16;

// Each round looks again only at the states that reach a changed choice by inert ones.
class WeakRefinement {
 public:
  WeakRefinement(const Graph& graph, MassTable& masses, ActionId hidden, const Tuning& tuning,
                 Context& context)
      : graph_(graph),
        uses_pivots_(tuning.pivots),
        context_(context),
        memory_(context),
        classes_(graph, context),
        exits_(masses, hidden),
        choices_(graph, classes_, exits_, hidden, context),
        set_of_(graph.state_count(), kNone),
        place_(graph.state_count(), kNone),
        stays_(graph.choice_count()) {}

  Quotient Run() && {
    for (const StateId state : graph_.states()) Affect(state);
    do {
      while (!choices_.is_settled() || !affected_.empty()) Round();
    } while (KeepMoreExits());
    return Collapse();
  }

 private:
  void Affect(StateId state) {
    if (place_[state] != kNone || classes_.IsAlone(state)) return;
    place_[state] = static_cast<std::uint32_t>(affected_.size());
    affected_.push_back(state);
  }

  void Round() {
    choices_.RefreshAll();
    for (const StateId state : choices_.TakeChanged()) Affect(state);
    // NOLINTNEXTLINE(*-loop-convert): it grows.
    for (std::size_t next = 0; next < affected_.size(); ++next) {
      for (const auto [source, choice] : choices_.inflows(affected_[next])) {
        if (choices_.is_inert(choice)) Affect(source);
      }
    }
    GatherExits();
    for (const StateId state : affected_) place_[state] = kNone;
    const std::span<const StateId> moved =
        classes_.Split([&](StateId state) { return Mix(set_of_[state]); });
    choices_.NoteMoves(moved);
    if (affected_.size() > kAffectedPerMoveInWaste * moved.size()) waste_ += affected_.size();
    affected_.clear();
    memory_.Resize(exits_.Bytes() + choices_.Bytes() + BytesOf(set_of_, place_) +
                   32 * std::size_t{graph_.state_count()});
    // Pivots start with a pass over the graph.
    if (uses_pivots_ && waste_ > graph_.Size()) {
      waste_ = 0;
      context_.statistics().pivot_splits +=
          SplitByPivots(graph_, classes_, choices_, Mix(classes_.block_count()), context_);
    }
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
      if (!choices_.is_inert(choice)) continue;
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
        if (!choices_.is_inert(choice)) gathered_.push_back(choices_.exit(choice));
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
        stays_[choice] = choices_.is_inert(choice) &&
                         std::ranges::all_of(graph_.entries(choice), [&](Entry entry) {
                           return IsInComponent(entry.target);
                         });
        ways_[i] += stays_[choice] ? 1U : 0U;
      }
      if (ways_[i] == 0) lost.push_back(affected_[i]);
    }
    for (std::size_t next = 0; next < lost.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
      for (const auto [source, choice] : choices_.inflows(lost[next])) {
        if (!stays_[choice]) continue;
        stays_[choice] = false;
        if (--ways_[place_[source]] == 0) lost.push_back(source);
      }
    }
    for (const std::uint32_t i : members) {
      for (const ChoiceId choice : graph_.choices(affected_[i])) stays_[choice] = false;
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
      choices_.Update({state, choice});
      gathered_.push_back(choices_.is_inert(choice) ? exits_.divergence() : choices_.exit(choice));
    }
    return exits_.SetOf(gathered_, SIZE_MAX);
  }

  const Graph& graph_;
  bool uses_pivots_;
  Context& context_;
  Reservation memory_;
  StatePartition classes_;
  Exits exits_;
  ChoiceExits choices_;
  std::size_t most_exits_ = 16;
  std::vector<Exits::Set> set_of_;  // By state.
  std::size_t waste_ = 0;           // Since the last pivots.

  // Of the present round.
  std::vector<StateId> affected_;
  // By state: in `affected_`, or kNone. The next four go by place.
  std::vector<std::uint32_t> place_;
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> edges_;
  std::vector<bool> is_done_;
  std::vector<std::uint32_t> ways_;
  std::vector<bool> stays_;  // By choice, within CanDiverge.
  std::vector<Exits::Exit> gathered_;
};

}  // namespace

Quotient WeakQuotientOf(const Graph& graph, MassTable& masses, ActionId hidden,
                        const Tuning& tuning, Context& context) {
  context.Enter("weak quotient");
  return WeakRefinement(graph, masses, hidden, tuning, context).Run();
}

}  // namespace epsim::internal
