#include "core/planner/coarse_bound.h"

#include <array>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "base/interner.h"
#include "base/number/decimal.h"
#include "core/problem/split_tree.h"

namespace epsim::internal {
namespace {

struct SharedMass {
  BlockId block;
  Mass mass;
};

// States that nothing leads to, such as roots, would only spoil a block. They stay apart, except
// that the asked pair stays together.
std::vector<BlockId> BlocksByLabelsAndActions(const Graph& graph, Pair pair, Context& context) {
  std::vector<StateId> apart_as(graph.states().begin(), graph.states().end());
  for (const StateId state : graph.states()) {
    for (const Entry entry : graph.entries_of_state(state)) apart_as[entry.target] = kNone;
    context.Poll(graph.Width(state));
  }
  apart_as[pair.s] = apart_as[pair.t] = std::max(apart_as[pair.s], apart_as[pair.t]);
  Interner<std::vector<std::uint32_t>> blocks;
  std::vector<BlockId> block_of;
  std::vector<std::uint32_t> key;
  for (const StateId state : graph.states()) {
    key = {graph.label(state)};
    for (const ChoiceId choice : graph.choices(state)) {
      if (key.size() == 1 || key.back() != graph.action(choice))
        key.push_back(graph.action(choice));
    }
    key.push_back(apart_as[state]);
    block_of.push_back(blocks.Intern(key));
    context.Poll(key.size());
  }
  return block_of;
}

// Choices that can answer each other, and the mass that they all give to each block.
struct MutualAnswers {
  std::vector<SharedMass> shared;
  std::uint32_t states = 0;
  StateId last_state = kNone;
};

enum class Grouping { kByAction, kByActionAndHeaviestBlock };

// By block: the mass that a flow surely carries between the choices of any group. It is 0 if a
// member lacks a group. Masses are rounded down, which errs on the safe side.
std::vector<Mass> CarriedMasses(const Problem& problem, std::span<const BlockId> block_of,
                                std::span<const std::uint32_t> sizes, Grouping grouping) {
  const Graph& graph = problem.graph;
  std::map<std::array<std::uint32_t, 3>, MutualAnswers> groups;
  std::vector<Mass> lifted(sizes.size());
  const auto add = [&](StateId state, ChoiceId choice) {
    const Entries entries = graph.entries(choice);
    BlockId heaviest = 0;
    for (const auto [target, value] : entries) {
      lifted[block_of[target]] += problem.masses[value];
      if (grouping != Grouping::kByAction && lifted[block_of[target]] > lifted[heaviest])
        heaviest = block_of[target];
    }
    MutualAnswers& group = groups[{block_of[state], graph.action(choice), heaviest}];
    for (SharedMass& part : group.shared) part.mass = std::min(part.mass, lifted[part.block]);
    for (const Entry entry : entries) {
      const Mass mass = std::exchange(lifted[block_of[entry.target]], 0);
      if (group.states == 0) group.shared.push_back({block_of[entry.target], mass});
    }
    std::erase_if(group.shared, [](SharedMass part) { return part.mass == 0; });
    if (std::exchange(group.last_state, state) != state) ++group.states;
    problem.context.Poll(entries.size());
  };
  for (const StateId state : graph.states()) {
    if (sizes[block_of[state]] == 1) continue;
    for (const ChoiceId choice : graph.choices(state)) add(state, choice);
  }
  std::vector<Mass> carried(sizes.size(), problem.masses.Floor(1));
  for (const auto& [key, group] : groups) {
    Mass sum = 0;
    for (const SharedMass part : group.shared) sum += part.mass;
    carried[key[0]] = std::min(carried[key[0]], group.states == sizes[key[0]] ? sum : 0);
  }
  return carried;
}

}  // namespace

Rational CoarseBound(const Problem& problem, Pair pair) {
  constexpr std::size_t kBytesPerCoarseState = 48;
  const Reservation memory(problem.context, problem.graph.state_count() * kBytesPerCoarseState);
  const std::vector<BlockId> block_of =
      BlocksByLabelsAndActions(problem.graph, pair, problem.context);
  if (block_of[pair.s] != block_of[pair.t]) return 1;
  std::vector<std::uint32_t> sizes(std::ranges::max(block_of) + 1);
  for (const BlockId block : block_of) ++sizes[block];

  const auto coarse = CarriedMasses(problem, block_of, sizes, Grouping::kByAction);
  const auto fine = CarriedMasses(problem, block_of, sizes, Grouping::kByActionAndHeaviestBlock);
  Mass least = problem.masses.Floor(1);
  for (const BlockId block : Ids(sizes.size()))
    least = std::min(least, std::max(coarse[block], fine[block]));
  if (least == 0) return 1;
  const Rational carried = problem.masses.ToRational(least);
  return 1 - ShortDecimalBelow(carried, carried / 10);
}

}  // namespace epsim::internal
