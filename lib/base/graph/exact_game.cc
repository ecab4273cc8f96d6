#include "base/graph/exact_game.h"

#include "base/ids.h"

namespace epsim::internal {
namespace {

class StrategyImprovement {
 public:
  StrategyImprovement(ExactGame& game, std::vector<Rational> guess, std::int64_t budget,
                      Context& context)
      : game_(game),
        budget_(budget),
        context_(context),
        values_(std::move(guess)),
        strategy_(values_.size()) {}

  // What a strategy secures is at most the least fixed point, and is one if it cannot improve.
  std::optional<std::vector<Rational>> Run() && {
    ImproveStrategy();
    do {
      if (!Defend()) return std::nullopt;
    } while (ImproveStrategy());
    if (budget_ < 0) return std::nullopt;
    return std::move(values_);
  }

 private:
  std::pair<ExactGame::Reply, Rational> Play(std::uint32_t node, std::size_t challenge,
                                             std::span<const Rational> values) {
    ExactGame::Reply reply = game_.BestReply(node, challenge, values);
    Rational value = ValueOfReply(reply, values);
    // Finding a reply takes several times the work of valuing it.
    const std::int64_t work = 8 * (1 + std::ssize(reply.terms)) * WorkWith(value);
    budget_ -= work;
    context_.Poll(static_cast<std::uint64_t>(work));
    return {std::move(reply), std::move(value)};
  }

  bool ImproveStrategy() {
    bool has_improved = false;
    for (std::uint32_t node = 0; node < values_.size() && budget_ >= 0; ++node) {
      const std::size_t count = game_.ChallengeCount(node);
      if (count == 1) continue;
      const std::size_t old = strategy_[node];
      Rational best = Play(node, old, values_).second;
      for (std::size_t challenge = 0; challenge < count; ++challenge) {
        if (challenge == old) continue;
        if (Rational value = Play(node, challenge, values_).second; value > best) {
          best = std::move(value);
          strategy_[node] = challenge;
          has_improved = true;
        }
      }
    }
    return has_improved;
  }

  // By node: 0 where the defender need never pay, and else 1.
  std::vector<Rational> MustPay() {
    std::vector<Rational> must_pay(values_.size());
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (std::uint32_t node = 0; node < values_.size() && budget_ >= 0; ++node) {
        if (must_pay[node] != 0 || Play(node, strategy_[node], must_pay).second == 0) continue;
        must_pay[node] = 1;
        has_grown = true;
      }
    }
    return must_pay;
  }

  // Finds the values of the best defence against the strategy. Once the nodes of value 0 are set
  // aside, every defence ends, and so has just one solution.
  bool Defend() {
    const std::vector<Rational> must_pay = MustPay();
    for (const std::uint32_t node : Ids(values_.size())) {
      if (must_pay[node] == 0) values_[node] = 0;
    }
    for (;;) {
      std::vector<ExactGame::Reply> defence(values_.size(), {.loss = 1});
      bool is_best = true;
      for (std::uint32_t node = 0; node < values_.size() && budget_ >= 0; ++node) {
        if (must_pay[node] == 0) continue;
        auto [reply, value] = Play(node, strategy_[node], values_);
        defence[node] = std::move(reply);
        is_best &= value == values_[node];
      }
      if (budget_ < 0 || is_best) return budget_ >= 0;
      auto solution = SolveByElimination(std::move(defence), budget_, context_);
      if (!solution) return false;
      values_ = std::move(solution->values);
    }
  }

  ExactGame& game_;
  std::int64_t budget_;
  Context& context_;
  std::vector<Rational> values_;
  std::vector<std::size_t> strategy_;  // The challenger's, by node.
};

}  // namespace

Rational ValueOfReply(const ExactGame::Reply& reply, std::span<const Rational> values) {
  Rational value = reply.gain;
  for (const auto& [target, probability] : reply.terms)
    value = value + probability * values[target];
  return value;
}

std::optional<std::vector<Rational>> SolveExactly(ExactGame& game, std::vector<Rational> guess,
                                                  std::int64_t budget, Context& context) {
  return StrategyImprovement(game, std::move(guess), budget, context).Run();
}

}  // namespace epsim::internal
