#include "analysis/reach/direct_solution.h"

#include <cmath>

#include "base/graph/exact_game.h"
#include "base/tables.h"

namespace epsim::internal::reach {
namespace {

// Covers the ways from a double to a fraction and back.
constexpr double kErrorOfConversions = 0x1p-49;

// A seeker's moves are challenges, and those of the other player are replies.
class ComponentGame final : public ExactGame {
 public:
  ComponentGame(const ValueTable& table, std::span<const NodeId> component)
      : table_(table), game_(table.game), component_(component) {
    for (const std::uint32_t place : Ids(component.size())) places_[component[place]] = place;
  }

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

  // For a component without choices. The wider exponent keeps more long runs from underflowing.
  std::optional<Solution<double>> SolveAsChain(std::int64_t budget, Context& context) const {
    std::vector<Equation<long double>> equations;
    double error = kErrorOfConversions;
    for (const NodeId node : component_) {
      const MoveId move = game_.moves(node).front();
      if (game_.leak(move) != 0 && game_.leak(move) < ValueTable::kTiny) return std::nullopt;
      auto& [terms, gain, loss] = equations.emplace_back();
      loss = game_.leak(move);
      for (const auto [target, probability] : game_.edges(move)) {
        if (probability < ValueTable::kTiny) return std::nullopt;
        if (const auto inside = places_.find(target); inside != places_.end()) {
          terms.push_back({inside->second, probability});
          continue;
        }
        loss += probability;
        gain += static_cast<long double>(probability) * table_.values[target];
        if (table_.values[target] != 0 && !std::isnormal(gain)) return std::nullopt;
      }
      error += 4 * ValueTable::ErrorOf(game_.edges(move).size());
    }
    const auto solution = SolveByElimination(std::move(equations), budget, context);
    if (!solution || solution->error > kLargestError) return std::nullopt;
    return Solution<double>{{solution->values.begin(), solution->values.end()},
                            error + solution->error};
  }

 private:
  // Errors add up only while they are small.
  static constexpr double kLargestError = 1e-5;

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

std::optional<Solution<double>> SolveDirectly(const ValueTable& table,
                                              std::span<const NodeId> component,
                                              std::int64_t budget, Context& context) {
  ComponentGame game(table, component);
  const auto has_choice = [&](NodeId node) { return table.game.moves(node).size() > 1; };
  if (std::ranges::none_of(component, has_choice)) {
    if (auto solution = game.SolveAsChain(budget, context)) return solution;
  }
  std::vector<Rational> guess;
  for (const NodeId node : component)
    guess.push_back(Rational::FromDouble(table.values[node], NumberRule::kLiteral));
  const auto exact = SolveExactly(game, std::move(guess), budget, context);
  if (!exact) return std::nullopt;
  Solution<double> solution = {{}, kErrorOfConversions};
  for (const Rational& value : *exact) solution.values.push_back(value.ToDouble());
  return solution;
}

}  // namespace epsim::internal::reach
