#include "analysis/weak/pivots.h"

#include "base/mix.h"

namespace epsim::internal {
namespace {

class Ways {
 public:
  Ways(const Graph& graph, Partition& classes, ChoiceExits& choices, Context& context)
      : graph_(graph),
        classes_(classes),
        choices_(choices),
        context_(context),
        memory_(context, 2 * sizeof(Way) * graph.state_count()),
        ways_(graph.state_count()) {}

  std::uint64_t Run(std::uint64_t seed) {
    choices_.RefreshAll();
    DrawPivots(seed);
    std::uint64_t splits = 0;
    for (std::size_t seen = 0; !orphans_.empty();) {
      FindWays();
      for (const StateId state : orphans_) {
        if (std::exchange(ways_[state].is_orphan, false)) classes_.Touch(state);
      }
      orphans_.clear();
      const std::span<const StateId> moved = classes_.Split([](StateId) { return Mix(0); });
      splits += moved.empty() ? 0U : 1U;
      choices_.NoteMoves(moved);
      for (; seen < choices_.stale().size(); ++seen) {
        const ChoiceExits::Step step = choices_.stale()[seen];
        if (ways_[step.source].choice == step.choice && choices_.Refresh(step)) Orphan(step.source);
      }
    }
    return splits;
  }

 private:
  // Invariant: the states of a class have one pivot. Either all have a way or are orphans, or none.
  struct Way {
    Exits::Exit pivot = 0;
    ChoiceId choice = kNone;  // The pivot itself, or an inert choice towards `next`.
    StateId next = kNone;
    bool is_orphan = false;
  };

  // States may be losing an exit that most have of their own, or one that lies at the end of a
  // line. So half the draws are among choices, and half among distinct exits.
  void DrawPivots(std::uint64_t seed) {
    const auto lot = [&](ChoiceId choice) {
      return Mix(seed + (seed % 2 == 0 ? choice : choices_.exit(choice)));
    };
    std::vector<ChoiceId> drawn(classes_.block_count(), kNone);
    for (const StateId state : graph_.states()) {
      ChoiceId& best = drawn[classes_.block_of(state)];
      for (const ChoiceId choice : graph_.choices(state)) {
        if (!choices_.is_inert(choice) && (best == kNone || lot(choice) < lot(best))) best = choice;
      }
    }
    for (const StateId state : graph_.states()) {
      const ChoiceId choice = drawn[classes_.block_of(state)];
      if (choice == kNone || classes_.IsAlone(state)) continue;
      ways_[state] = {.pivot = choices_.exit(choice), .is_orphan = true};
      orphans_.push_back(state);
    }
  }

  // Takes away the way of the state, and of all whose ways lead through it.
  void Orphan(StateId state) {
    const auto add = [&](StateId orphan) {
      ways_[orphan] = {.pivot = ways_[orphan].pivot, .is_orphan = true};
      orphans_.push_back(orphan);
    };
    std::size_t next = orphans_.size();
    for (add(state); next < orphans_.size(); ++next) {
      for (const auto [source, choice] : choices_.inflows(orphans_[next])) {
        if (ways_[source].next == orphans_[next]) add(source);
      }
    }
  }

  // Breadth first, so that ways are short.
  void FindWays() {
    found_.clear();
    for (const StateId state : orphans_) {
      for (const ChoiceId choice : graph_.choices(state)) choices_.Refresh({state, choice});
      context_.Poll(graph_.Width(state));
      if (const std::optional<Way> way = OwnWay(state)) found_.emplace_back(state, *way);
    }
    for (const auto& [state, way] : found_) ways_[state] = way;
    for (std::size_t i = 0; i < found_.size(); ++i) {  // NOLINT(*-loop-convert): it grows.
      const StateId state = found_[i].first;
      for (const auto [source, choice] : choices_.inflows(state)) {
        if (!ways_[source].is_orphan || !choices_.is_inert(choice)) continue;
        ways_[source] = {ways_[source].pivot, choice, state};
        found_.emplace_back(source, ways_[source]);
      }
    }
  }

  // One that leads through no other orphan.
  std::optional<Way> OwnWay(StateId state) const {
    const Exits::Exit pivot = ways_[state].pivot;
    std::optional<Way> way;
    for (const ChoiceId choice : graph_.choices(state)) {
      if (!choices_.is_inert(choice)) {
        if (choices_.exit(choice) == pivot) return Way{pivot, choice};
        continue;
      }
      for (const Entry entry : graph_.entries(choice)) {
        if (!ways_[entry.target].is_orphan) way = {pivot, choice, entry.target};
      }
    }
    return way;
  }

  const Graph& graph_;
  Partition& classes_;
  ChoiceExits& choices_;
  Context& context_;
  Reservation memory_;
  std::vector<Way> ways_;  // By state.
  std::vector<StateId> orphans_;
  std::vector<std::pair<StateId, Way>> found_;
};

}  // namespace

std::uint64_t SplitByPivots(const Graph& graph, Partition& classes, ChoiceExits& choices,
                            std::uint64_t seed, Context& context) {
  return Ways(graph, classes, choices, context).Run(seed);
}

}  // namespace epsim::internal
