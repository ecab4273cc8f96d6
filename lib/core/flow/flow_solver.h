// Deficits between the choices of one graph, each by the cheapest means: a closed form, a kept
// flow or a new network. One serves one thread.
#ifndef EPSIM_CORE_FLOW_FLOW_SOLVER_H_
#define EPSIM_CORE_FLOW_FLOW_SOLVER_H_

#include <algorithm>
#include <utility>

#include "core/flow/closed_form.h"
#include "core/flow/exact_flow.h"
#include "core/flow/flow_cache.h"
#include "core/problem/tolerance.h"
#include "epsim/question.h"

namespace epsim::internal {

// A relation is a function of two states. If it has Arcs(state, entries), which gives as bits the
// entries that the state is related to, a network takes its arcs 64 at a time.
template <class Relation>
auto ArcsOf(const Relation& related, Entries from, Entries to) {
  if constexpr (requires { related.Arcs(StateId{}, to); }) {
    return [&related, from, to](std::uint32_t source, std::uint32_t word, std::uint64_t) {
      const Entries rest = to.subspan(word * std::size_t{64});
      return ArcWord{
          ~std::uint64_t{0},
          related.Arcs(from[source].target, rest.first(std::min<std::size_t>(64, rest.size())))};
    };
  } else {
    return OneByOne([&related, from, to](std::uint32_t source, std::uint32_t sink) {
      return related(from[source].target, to[sink].target);
    });
  }
}

class FlowSolver {
 public:
  // `cache` may be null, and may be shared with other threads.
  FlowSolver(const Graph& graph, const MassTable& masses, const Tuning& tuning, Context& context,
             FlowCache* cache)
      : graph_(graph),
        masses_(masses),
        use_closed_forms_(tuning.closed_forms),
        cache_(tuning.flow_reuse ? cache : nullptr),
        pulse_(context),
        network_(pulse_),
        exact_(masses, pulse_) {}
  FlowSolver(const FlowSolver&) = delete;
  FlowSolver& operator=(const FlowSolver&) = delete;

  const MassTable& masses() const { return masses_; }
  Pulse& pulse() { return pulse_; }
  Statistics& counters() { return counters_; }
  // Moves the counters into `total`.
  void Report(Statistics& total);

  // Must be called whenever the relation has changed.
  void StartPair() {
    last_.from = kNone;
    ++counters_.pairs_visited;
  }

  // How far a deficit between the two can be off.
  Mass ErrorOf(Entries from, Entries to, Thinning thinning = {}) const {
    if (thinning.applies()) return 2 * (std::ssize(from) + std::ssize(to));
    return AreWhole(from, masses_) && AreWhole(to, masses_) ? 0 : std::ssize(from) + std::ssize(to);
  }

  // What a maximum flow leaves over of `from`, or of `to`. If upper() is at most `floor`, the flow
  // may not have been maximal, and lower() means nothing.
  template <class Relation>
  Estimate SourceDeficit(ChoiceId from, ChoiceId to, const Relation& related, Mass floor) {
    return Deficit(from, from, to, related, floor);
  }
  template <class Relation>
  Estimate SinkDeficit(ChoiceId from, ChoiceId to, const Relation& related, Mass floor) {
    return Deficit(to, from, to, related, floor);
  }

  // `to` is the answer. The result holds until the next call.
  template <class Relation>
  const ExactFlow& Exactly(ChoiceId from, ChoiceId to, const Relation& related) {
    ++counters_.exact_flows;
    exact_.Solve(graph_.entries(from), graph_.entries(to),
                 ExactThinningOf(graph_, masses_, from, to),
                 ArcsOf(related, graph_.entries(from), graph_.entries(to)));
    return exact_;
  }

 private:
  struct Flow {
    ChoiceId from = kNone;
    ChoiceId to = kNone;
    Mass value = 0;
    bool is_maximal = false;
  };

  template <class Relation>
  Estimate Deficit(ChoiceId asking, ChoiceId from, ChoiceId to, const Relation& related,
                   Mass floor) {
    if (masses_.rates().any_differ()) [[unlikely]] {
      const Thinning thinning = ThinningOf(graph_, masses_, asking, asking == from ? to : from);
      if (thinning.applies()) return ThinnedDeficit(from, to, asking == to, thinning, related);
    }
    const Mass mass = TotalMass(graph_.entries(asking), masses_);
    const Mass error = ErrorOf(graph_.entries(from), graph_.entries(to));
    const Mass goal = mass + error - floor;
    if (goal <= 0) return {mass, error};
    // One flow serves both directions.
    if (last_.from != from || last_.to != to || (!last_.is_maximal && last_.value < goal)) {
      last_ = MaximumFlow(from, to, related, goal);
    }
    return {mass - last_.value, error};
  }

  // Kept flows are between plain masses, so it neither uses nor leaves one.
  Estimate ThinnedDeficit(ChoiceId c, ChoiceId d, bool thins_first, Thinning thinning,
                          absl::FunctionRef<bool(StateId, StateId)> related);

  // A flow that is maximal, or else at least `goal`.
  template <class Relation>
  Flow MaximumFlow(ChoiceId c, ChoiceId d, const Relation& related, Mass goal) {
    const Entries from = graph_.entries(c);
    const Entries to = graph_.entries(d);
    if (use_closed_forms_ && HasClosedForm(from, to)) {
      ++counters_.closed_forms;
      return {c, d, ClosedFormFlow(from, to, masses_.units(), related), true};
    }
    const KeptFlow kept =
        cache_ != nullptr && FlowCache::IsWorthKeeping(from, to) ? cache_->Find(c, d) : KeptFlow();
    const bool keeps = kept.is_asked_again;
    ++(kept.arcs.empty() ? counters_.networks_built : counters_.networks_reused);
    const auto has_arc = [&](std::uint32_t source, std::uint32_t sink) {
      return related(from[source].target, to[sink].target);
    };
    goal = std::min(goal, kept.ceiling);
    if (const Mass left = kept.MassOn(has_arc); left >= goal)
      return {c, d, left, left == kept.ceiling};
    network_.Reset(from, to, [&](Entry entry) { return masses_[entry.value]; });
    kept.ResumeIn(network_, has_arc);
    // The last part of the mass is cheap now, and would take another visit later.
    network_.Augment(ArcsOf(related, from, to), goal, /*all_direct=*/keeps);
    const Mass ceiling = network_.flow() < goal ? network_.flow() : kept.ceiling;
    if (keeps) cache_->Put(c, d, network_, ceiling);
    return {c, d, network_.flow(), network_.flow() == ceiling};
  }

  const Graph& graph_;
  const MassTable& masses_;
  bool use_closed_forms_;
  FlowCache* cache_;
  Pulse pulse_;
  Network<Mass> network_;
  ExactFlow exact_;
  Flow last_;
  Statistics counters_;
  std::vector<Entry> thinned_entries_;  // Their values index the next.
  std::vector<Mass> thinned_masses_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_FLOW_FLOW_SOLVER_H_
