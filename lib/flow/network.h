// Parametric maximum flow between two choices (Zhang, Hermanns, Eisenbrand and
// Jansen, "Flow Faster", 2007).
//
// Sources are the targets of one choice and sinks those of the other, by their
// positions; an arc of unbounded capacity joins each related pair. While the
// relation shrinks the network only loses arcs, so its flow is kept, not redone.
//
// The network holds no copy of the relation. It asks about an arc when it wants
// to use it, and remembers only a no. So each arc is refused at most once.
#ifndef EPSIM_FLOW_NETWORK_H_
#define EPSIM_FLOW_NETWORK_H_

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "model/graph.h"

namespace epsim::internal {

// Whether the arc from a source to a sink, each by its position, is present.
using HasArc = absl::FunctionRef<bool(std::uint32_t, std::uint32_t)>;

// What a search for paths needs, shared by all the networks of one worker.
struct PathScratch {
  struct Step {
    std::uint32_t source;
    std::uint32_t sink;    // That the source would withdraw from.
    std::uint32_t before;  // The step that would fill that sink instead.
  };

  std::vector<Step> steps;
  std::vector<std::uint8_t> reached;     // By source.
  std::vector<std::uint64_t> unvisited;  // Sinks, as bits.
  std::vector<std::uint32_t> visited;
  std::uint64_t augmentations = 0;
  Context* context = nullptr;  // To poll, if this is the calling thread.
};

// A network at rest: all that it has found out, in little space.
template <class Mass>
struct KeptFlow {
  struct Arc {
    std::uint32_t source;
    std::uint32_t sink;
    Mass mass;
  };

  static std::size_t BytesFor(std::size_t sources, std::size_t sinks) {
    return 128 + (sources + sinks) * sizeof(Arc) + sources * ((sinks + 63) / 64 * 8);
  }

  Mass value = 0;
  std::vector<Arc> arcs;
  std::vector<std::uint64_t> refused;  // Must be cleared whenever the relation has grown.
};

template <class Mass>
class Network {
 public:
  // Starts again, without any flow.
  void Reset(Entries from, Entries to, const Masses<Mass>& masses);

  // Forgets which arcs were refused. Needed whenever the relation has grown.
  void Reopen();

  // After Reset: goes on from `kept`, without the flow on the arcs that are gone.
  void Resume(const KeptFlow<Mass>& kept, HasArc has_arc);
  KeptFlow<Mass> Kept() const;

  // Routes mass until the flow is at least `goal`, or else maximal. The flow
  // must use only arcs that are present. With `all_direct`, whatever needs no
  // rerouting is routed beyond the goal too.
  void Augment(HasArc has_arc, const Mass& goal, PathScratch& scratch, bool all_direct = false);

  // Routes what it can along one arc, which must be present.
  void Route(std::uint32_t source, std::uint32_t sink);

  const Mass& flow() const { return flow_; }
  const Mass& supply(std::uint32_t source) const { return supply_[source]; }
  const Mass& demand(std::uint32_t sink) const { return demand_[sink]; }

  // visit(source, sink, mass) for each arc that carries some.
  template <class Visit>
  void ForEachFlow(Visit&& visit) const {
    for (const std::uint32_t sink : Ids(feeds_.size())) {
      for (const Feed& feed : feeds_[sink]) visit(feed.source, sink, feed.mass);
    }
  }

  // After an Augment that fell short of its goal: whether a source is in the
  // smallest set E of a minimum cut. The deficit is mu(E) - nu(R(E)).
  static bool InCut(std::uint32_t source, const PathScratch& scratch) {
    return scratch.reached[source] != 0;
  }

 private:
  struct Feed {
    std::uint32_t source;
    Mass mass;
  };
  using Feeds = boost::container::small_vector<Feed, 2>;

  template <class Visit>
  bool AnyArc(std::uint32_t source, const std::vector<std::uint64_t>& sinks, HasArc has_arc,
              Visit visit);
  bool FindPath(std::uint32_t source, HasArc has_arc, PathScratch& scratch);
  void Push(const PathScratch& scratch, std::uint32_t last_sink);
  Feed* FindFeed(std::uint32_t source, std::uint32_t sink);
  void Add(std::uint32_t source, std::uint32_t sink, const Mass& mass);
  void Settle(std::uint32_t source, std::uint32_t sink, const Mass& mass);

  // Invariant: the feeds are positive and form a feasible flow of value `flow_`,
  // which need not be maximal. `supply_` and `demand_` are what it leaves over,
  // and `hungry_` has the bits of the sinks with demand. Leaving out an arc
  // returns its mass to both ends, which keeps the flow feasible.
  Mass flow_ = 0;
  std::vector<Mass> supply_;
  std::vector<Mass> demand_;
  std::vector<Feeds> feeds_;  // By sink.
  std::vector<std::uint64_t> hungry_;
  std::vector<std::uint64_t> refused_;  // A row of bits for each source.
};

}  // namespace epsim::internal

#endif  // EPSIM_FLOW_NETWORK_H_
