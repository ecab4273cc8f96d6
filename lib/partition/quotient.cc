#include "partition/quotient.h"

#include <algorithm>

#include "model/lifted_row.h"
#include "partition/envelope.h"
#include "partition/lumping.h"
#include "partition/signature_refinement.h"

namespace epsim::internal {
namespace {

enum class Outweighed { kKeep, kDrop };

// Nothing, if the states of some class differ in their rows.
std::optional<Quotient> Collapse(const Graph& graph, MassTable& masses,
                                 std::vector<StateId> class_of, Outweighed outweighed,
                                 Context& context) {
  const Reservation memory(context, graph.Bytes());
  Graph classes;
  classes.Reserve(graph.state_count(), graph.choice_count(), graph.entry_count());
  LiftedRow row(masses);
  for (const StateId state : graph.states()) {
    row.Lift(graph, state, [&](StateId target) { return class_of[target]; });
    if (outweighed == Outweighed::kDrop) row.DropOutweighed();
    if (class_of[state] == classes.state_count()) {
      row.WriteTo(classes, classes.AddState(graph.label(state), 0, 0));
    } else if (!row.Equals(classes, class_of[state])) {
      return std::nullopt;
    }
    context.Poll(1 + row.size());
  }
  return Quotient{std::move(classes), std::move(class_of)};
}

// Slower than a Lumping where states have many transitions, but the masses
// enter the hash by their ids, under a seed that changes until the check passes.
Quotient QuotientByRows(const Graph& graph, MassTable& masses, Outweighed outweighed,
                        Context& context) {
  LiftedRow row(masses);
  for (std::uint64_t seed = 0;; ++seed) {
    SignatureRefinement refinement(graph, context);
    const Partition& blocks = refinement.states();
    const auto signature = [&](StateId state) {
      row.Lift(graph, state, [&](StateId target) { return blocks.block_of(target); });
      if (outweighed == Outweighed::kDrop) row.DropOutweighed();
      return row.Hash(seed);
    };
    while (refinement.Round(signature)) {
    }
    if (auto quotient = Collapse(graph, masses, blocks.Classes(), outweighed, context)) {
      return *std::move(quotient);
    }
  }
}

}  // namespace

Quotient CheckedQuotient(const Graph& graph, MassTable& masses, std::vector<StateId> class_of,
                         Context& context) {
  auto quotient = Collapse(graph, masses, std::move(class_of), Outweighed::kKeep, context);
  return quotient ? *std::move(quotient)
                  : QuotientByRows(graph, masses, Outweighed::kKeep, context);
}

Quotient QuotientOf(const Graph& graph, MassTable& masses, Context& context) {
  std::vector<StateId> class_of = Lumping(graph, masses, context).Run().Classes();
  return CheckedQuotient(graph, masses, std::move(class_of), context);
}

Quotient TrivialQuotient(const Graph& graph, MassTable& masses, Context& context) {
  const IdRange states = graph.states();
  return CheckedQuotient(graph, masses, {states.begin(), states.end()}, context);
}

Quotient WithoutOutweighed(Quotient quotient, MassTable& masses, Context& context) {
  const std::vector<bool> outweighable = OutweighableActions(quotient.graph, masses);
  if (std::ranges::find(outweighable, true) == outweighable.end()) return quotient;
  Quotient coarser = QuotientByRows(quotient.graph, masses, Outweighed::kDrop, context);
  for (StateId& id : quotient.class_of) id = coarser.class_of[id];
  return {std::move(coarser.graph), std::move(quotient.class_of)};
}

}  // namespace epsim::internal
