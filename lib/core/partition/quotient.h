// The graph of the classes of bisimilar states. Such states are interchangeable
// in every relation here, so all later work is on the classes.
#ifndef EPSIM_CORE_PARTITION_QUOTIENT_H_
#define EPSIM_CORE_PARTITION_QUOTIENT_H_

#include <vector>

#include "epsim/question.h"
#include "model/totals.h"

namespace epsim::internal {

// Invariant: the LiftedRow of each state, and its labels, are its class's.
struct Quotient {
  Graph graph;
  std::vector<StateId> class_of;  // Classes are numbered in the order of their first states.

  std::size_t Bytes() const { return graph.Bytes() + BytesOf(class_of); }
};

// Turns the classes of a Lumping into a quotient, comparing every row exactly.
// If a hash has collided, it finds the classes again in another way.
Quotient CheckedQuotient(const Graph& graph, MassTable& masses, std::vector<StateId> class_of,
                         Context& context);

// A Lumping and its CheckedQuotient.
Quotient QuotientOf(const Graph& graph, MassTable& masses, Context& context,
                    const Tuning& tuning = {});

// Merges nothing, and only sorts each state's choices.
Quotient TrivialQuotient(const Graph& graph, MassTable& masses, Context& context);

// Goes on to the classes of 0-bisimilarity, and drops outweighed choices. That
// matters only where a state has several sub-distributions under one action.
Quotient WithoutOutweighed(Quotient quotient, MassTable& masses, Context& context);
// The same with combined transitions: it drops the choices that a mixture of others outweighs.
Quotient WithoutMixtures(Quotient quotient, MassTable& masses, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_QUOTIENT_H_
