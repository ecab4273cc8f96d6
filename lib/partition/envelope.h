// A partition that never separates epsilon-bisimilar states.
//
// It is refined like the quotient, but a block of choices is cut only where
// their sorted masses into a block of states leave a gap above epsilon. Any
// prefix of the work is sound. Two states that round r separates fail the
// one-step test over the partition before round r, which is all that an
// explanation needs to know.
#ifndef EPSIM_PARTITION_ENVELOPE_H_
#define EPSIM_PARTITION_ENVELOPE_H_

#include <memory>
#include <optional>
#include <vector>

#include "model/problem.h"
#include "partition/partition.h"

namespace epsim::internal {

// By action: whether a choice might be answered by a heavier one, because
// masses differ and some state has several choices. A gap then proves nothing.
std::vector<bool> OutweighableActions(const Graph& graph, const MassTable& masses);

// Whether the envelope may be used. It is valid for bisimulation, and for every
// relation on a Markov chain of full distributions, where they are all the same.
bool EnvelopeApplies(const Problem& problem, TestKind kind);

class Envelope {
 public:
  enum class Cuts {
    kSound,
    kAll,  // Of outweighable actions too, so that masses within a block are close.
  };

  static std::unique_ptr<Envelope> Create(const Graph& graph, const MassTable& masses,
                                          const Integer& gap, Cuts cuts, Context& context);
  virtual ~Envelope() = default;

  // Follows up all splits, but only until `goal` is separated. If the context
  // stops it, a later call goes on from there.
  virtual void Run(std::optional<Pair> goal) = 0;

  // Makes the next Run try every block again. That can pay, as a cut may open
  // gaps between masses that earlier formed a chain.
  virtual void Revisit(const Integer& gap) = 0;

  virtual const Partition& states() const = 0;
  // The caller may split these further, and Run then follows that up.
  virtual Partition& choices() = 0;

  // Runs and revisits up to `passes` times, while that splits anything.
  void Settle(const Integer& gap, int passes, std::optional<Pair> goal = {});
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_ENVELOPE_H_
