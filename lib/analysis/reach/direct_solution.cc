#include "analysis/reach/direct_solution.h"

#include <cmath>
#include <limits>

#include "base/graph/exact_game.h"
#include "base/tables.h"

namespace epsim::internal::reach {
namespace {

// Covers the ways from a double to a fraction and back.
constexpr double kErrorOfConversions = 0x1p-49;
// A sweep looks at this many edges in the time of one step of the work in fractions.
constexpr std::int64_t kEdgesPerStep = 4;

HashMap<NodeId, std::uint32_t> PlacesIn(std::span<const NodeId> component) {
  HashMap<NodeId, std::uint32_t> places;
  for (const std::uint32_t place : Ids(component.size())) places[component[place]] = place;
  return places;
}

// A seeker's moves are challenges, and those of the other player are replies.
class ComponentGame final : public ExactGame {
 public:
  ComponentGame(const ValueTable& table, std::span<const NodeId> component)
      : table_(table), game_(table.game), component_(component), places_(PlacesIn(component)) {}

  std::size_t ChallengeCount(std::uint32_t place) override {
    return Seeks(place) ? game_.moves(component_[place]).size() : 1;
  }

  Reply BestReply(std::uint32_t place, std::size_t challenge,
                  std::span<const Rational> values) override {
    const IdRange moves = game_.moves(component_[place]);
    if (Seeks(place)) return ExactEquation(moves.front() + static_cast<MoveId>(challenge));
    std::vector<Reply> replies;
    for (const MoveId move : moves) replies.push_back(ExactEquation(move));
    return std::ranges::min(replies, {},
                            [&](const Reply& reply) { return ValueOfReply(reply, values); });
  }

 private:
  bool Seeks(std::uint32_t place) const { return game_.seeks(component_[place], table_.aims); }

  Reply ExactEquation(MoveId move) const {
    Reply reply = {.loss = 1};
    for (const auto& [target, probability] : game_.ExactEdges(move)) {
      if (const auto inside = places_.find(target); inside != places_.end()) {
        reply.terms.push_back({inside->second, probability});
        reply.loss = reply.loss - probability;
      } else {
        reply.gain = reply.gain + probability * Rational::FromDouble(table_.values[target],
                                                                     NumberRule::kLiteral);
      }
    }
    return reply;
  }

  const ValueTable& table_;
  const Game& game_;
  std::span<const NodeId> component_;
  HashMap<NodeId, std::uint32_t> places_;
};

}  // namespace

// The wider exponent keeps more long runs from underflowing.
std::optional<Solution<double>> SolveChain(const ValueTable& table,
                                           std::span<const NodeId> component, std::int64_t budget,
                                           Context& context) {
  const Game& game = table.game;
  const HashMap<NodeId, std::uint32_t> places = PlacesIn(component);
  std::vector<Equation<long double>> equations;
  double error = kErrorOfConversions;
  bool is_too_small = false;
  for (const NodeId node : component) {
    const MoveId move = game.moves(node).front();
    auto& [terms, gain, loss] = equations.emplace_back();
    loss = game.leak(move);
    is_too_small |= loss != 0 && loss < ValueTable::kTiny;
    for (const auto [target, probability] : game.edges(move)) {
      is_too_small |= probability < ValueTable::kTiny;
      if (const auto inside = places.find(target); inside != places.end()) {
        terms.push_back({inside->second, probability});
        continue;
      }
      loss += probability;
      gain += static_cast<long double>(probability) * table.values[target];
      is_too_small |= table.values[target] != 0 && !std::isnormal(gain);
    }
    error += 4 * ValueTable::ErrorOf(game.edges(move).size());
  }
  if (is_too_small) return Solution<double>{{}, std::numeric_limits<double>::infinity()};
  const auto solution = SolveByElimination(std::move(equations), budget, context);
  if (!solution) return std::nullopt;
  return Solution<double>{{solution->values.begin(), solution->values.end()},
                          error + solution->error};
}

std::optional<Solution<double>> SolveInFractions(const ValueTable& table,
                                                 std::span<const NodeId> component,
                                                 std::int64_t budget, Context& context) {
  ComponentGame game(table, component);
  std::vector<Rational> guess;
  for (const NodeId node : component)
    guess.push_back(Rational::FromDouble(table.values[node], NumberRule::kLiteral));
  const auto exact = SolveExactly(game, std::move(guess), budget / kEdgesPerStep, context);
  if (!exact) return std::nullopt;
  Solution<double> solution = {{}, kErrorOfConversions};
  for (const Rational& value : *exact) solution.values.push_back(value.ToDouble());
  return solution;
}

}  // namespace epsim::internal::reach
