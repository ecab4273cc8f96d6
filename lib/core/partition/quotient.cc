#include "core/partition/quotient.h"

#include <algorithm>

#include "core/partition/envelope.h"
#include "core/partition/lifted_row.h"
#include "core/partition/lumping.h"
#include "core/partition/signature_refinement.h"

namespace epsim::internal {
namespace {

// Which choices count as outweighed.
enum class Outweighed { kNone, kBySingleChoices, kByMixtures };

void Drop(Outweighed outweighed, LiftedRow& row, Context& context) {
  if (outweighed == Outweighed::kBySingleChoices) row.DropOutweighed();
  if (outweighed != Outweighed::kByMixtures) return;
  Pulse pulse(context);
  row.DropMixtures(pulse);
}

constexpr std::size_t kRowsPerTask = std::size_t{1} << 16U;

// Calls visit(state, row) for the given states, until it returns false.
template <class Table, class Wanted, class Visit>
bool ForEachRow(const Graph& graph, Table& masses, std::span<const StateId> class_of,
                Outweighed outweighed, IdRange states, Context& context, Wanted wanted,
                Visit visit) {
  LiftedRow row(masses);
  for (const StateId state : states) {
    if (!wanted(state)) continue;
    row.Lift(graph, state, [&](StateId target) { return class_of[target]; });
    Drop(outweighed, row, context);
    if (!visit(state, row)) return false;
  }
  return true;
}

// Whether `theirs` is `mine` with its targets lifted, in any order, and with no two of them joined.
bool IsRelabelling(Entries mine, std::span<const StateId> class_of, Entries theirs) {
  if (mine.size() != theirs.size()) return false;
  std::uint32_t matched = 0;
  for (const auto [target, value] : mine) {
    const Entry lifted = {class_of[target], value};
    for (std::size_t i = 0; i < theirs.size(); ++i) matched |= (theirs[i] == lifted ? 1U : 0U) << i;
  }
  return matched + 1 == 1U << theirs.size();
}

// The same where targets may be joined, if all masses are whole.
bool IsLifting(Entries mine, std::span<const StateId> class_of, Entries theirs,
               const MassTable& masses) {
  std::size_t matched = 0;
  for (const Entry joined : theirs) {
    Mass missing = masses[joined.value];
    for (const auto [target, value] : mine) {
      const Mass is_member = class_of[target] == joined.target ? 1 : 0;
      missing -= is_member * masses[value];
      matched += static_cast<std::size_t>(is_member);
    }
    if (missing != 0) return false;
  }
  return matched == mine.size();
}

// Proves, for most states of narrow classes and without sorting, that the lifted row is that of the
// class.
bool PlainlyHasRowOfClass(const Graph& graph, StateId state, std::span<const StateId> class_of,
                          const Graph& classes, const MassTable& masses) {
  constexpr std::size_t kWidest = 24;
  const StateId home = class_of[state];
  if (classes.label(home) != graph.label(state) || classes.Width(home) > kWidest) return false;
  const auto lifts_to = [&](ChoiceId mine, ChoiceId theirs) {
    if (graph.heading(mine) != classes.heading(theirs)) return false;
    const Entries from = graph.entries(mine);
    const Entries to = classes.entries(theirs);
    if (from.size() == 1)
      return to.size() == 1 && to[0] == Entry{class_of[from[0].target], from[0].value};
    return masses.all_whole() ? IsLifting(from, class_of, to, masses)
                              : IsRelabelling(from, class_of, to);
  };
  const IdRange own = graph.choices(state);
  const IdRange theirs = classes.choices(home);
  if (own.size() == 1) return theirs.size() == 1 && lifts_to(own[0], theirs[0]);
  std::uint32_t matched = 0;
  for (const ChoiceId mine : own) {
    const auto match =
        std::ranges::find_if(theirs, [&](ChoiceId choice) { return lifts_to(mine, choice); });
    if (match == theirs.end()) return false;
    matched |= 1U << (match - theirs.begin());
  }
  return matched + 1 == 1U << theirs.size();
}

// Each class gets the row of its first state. Nothing, if another state's differs.
std::optional<Quotient> Collapse(const Graph& graph, MassTable& masses,
                                 std::vector<StateId> class_of, Outweighed outweighed,
                                 Context& context) {
  const Reservation memory(context, graph.Bytes());
  Graph classes;
  classes.Reserve(graph.state_count(), graph.choice_count(), graph.entry_count());
  Bits is_first(WordsFor(graph.state_count()));
  ForEachRow(
      graph, masses, class_of, outweighed, graph.states(), context,
      [&](StateId state) { return class_of[state] == classes.state_count(); },
      [&](StateId state, const LiftedRow& row) {
        AssignBit(is_first, state, true);
        row.WriteTo(classes, classes.AddState(graph.label(state), 0, 0));
        context.Poll(1 + row.size());
        return true;
      });

  // Dropping choices compares their sums, so these must be in the table, and one thread adds them.
  const std::size_t count = graph.state_count();
  const std::size_t workers = std::clamp<std::size_t>(
      count / kRowsPerTask, 1, outweighed != Outweighed::kNone ? 1 : context.threads());
  std::atomic<bool> all_equal = true;
  for (std::size_t begin = 0; begin < count && all_equal; begin += workers * kRowsPerTask) {
    const auto border = [&](std::size_t i) {
      return static_cast<StateId>(std::min(count, begin + i * kRowsPerTask));
    };
    context.Parallel(workers, [&](std::size_t i) {
      const auto compare = [&](auto& table) {
        return ForEachRow(
            graph, table, class_of, outweighed, IdsBetween(border(i), border(i + 1)), context,
            [&](StateId state) {
              return !HasBit(is_first, state) &&
                     !PlainlyHasRowOfClass(graph, state, class_of, classes, masses);
            },
            [&](StateId state, const LiftedRow& row) {
              return classes.label(class_of[state]) == graph.label(state) &&
                     row.Equals(classes, class_of[state]);
            });
      };
      if (!(workers == 1 ? compare(masses) : compare(std::as_const(masses)))) all_equal = false;
    });
    context.Poll(border(workers) - begin);
  }
  if (!all_equal) return std::nullopt;
  return Quotient{std::move(classes), std::move(class_of)};
}

// Slower than a Lumping where states have many transitions, but the masses
// enter the hash by their ids, under a seed that changes until the check passes.
Quotient QuotientByRows(const Graph& graph, MassTable& masses, Outweighed outweighed,
                        Context& context) {
  LiftedRow row(masses);
  for (std::uint64_t seed = 0;; ++seed) {
    SignatureRefinement refinement(graph, context);
    const Partition& blocks = refinement.blocks();
    std::size_t work = 0;
    auto signature = [&](StateId state) {
      row.Lift(graph, state, [&](StateId target) { return blocks.block_of(target); });
      Drop(outweighed, row, context);
      work += graph.Width(state);
      return row.Hash(seed);
    };
    for (; !refinement.done(); context.Poll(std::exchange(work, 0)))
      refinement.Round(std::span<decltype(signature)>(&signature, 1));
    if (auto quotient = Collapse(graph, masses, blocks.Classes(), outweighed, context)) {
      return *std::move(quotient);
    }
  }
}

Quotient Coarsened(Quotient quotient, MassTable& masses, Outweighed outweighed, Context& context) {
  Quotient coarser = QuotientByRows(quotient.graph, masses, outweighed, context);
  for (StateId& id : quotient.class_of) id = coarser.class_of[id];
  return {std::move(coarser.graph), std::move(quotient.class_of)};
}

}  // namespace

Quotient CheckedQuotient(const Graph& graph, MassTable& masses, std::vector<StateId> class_of,
                         Context& context) {
  auto quotient = Collapse(graph, masses, std::move(class_of), Outweighed::kNone, context);
  return quotient ? *std::move(quotient)
                  : QuotientByRows(graph, masses, Outweighed::kNone, context);
}

Quotient QuotientOf(const Graph& graph, MassTable& masses, Context& context, const Tuning& tuning) {
  std::vector<StateId> class_of = Lumping(graph, masses, context, tuning).Run();
  return CheckedQuotient(graph, masses, std::move(class_of), context);
}

Quotient TrivialQuotient(const Graph& graph, MassTable& masses, Context& context) {
  const IdRange states = graph.states();
  return CheckedQuotient(graph, masses, {states.begin(), states.end()}, context);
}

Quotient WithoutOutweighed(Quotient quotient, MassTable& masses, Context& context) {
  const std::vector<bool> outweighable = OutweighableActions(quotient.graph, masses);
  if (std::ranges::find(outweighable, true) == outweighable.end()) return quotient;
  return Coarsened(std::move(quotient), masses, Outweighed::kBySingleChoices, context);
}

Quotient WithoutMixtures(Quotient quotient, MassTable& masses, Context& context) {
  return Coarsened(std::move(quotient), masses, Outweighed::kByMixtures, context);
}

}  // namespace epsim::internal
