#include "tests/oracle/kantorovich.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace oracle {
namespace {

// A flow of least cost, by shortest augmenting paths. Node 0 is the source, and 1 the sink.
class CheapestFlow {
 public:
  explicit CheapestFlow(std::size_t nodes) : nodes_(nodes) {}

  std::size_t Add(std::size_t from, std::size_t to, const Fraction& room, const Fraction& cost) {
    arcs_.push_back({from, to, room, cost});
    arcs_.push_back({to, from, 0, -cost});
    return arcs_.size() - 2;
  }
  const Fraction& FlowOn(std::size_t arc) const { return arcs_[arc + 1].room; }

  bool Augment() {
    std::vector<std::optional<Fraction>> cost(nodes_);
    std::vector<std::size_t> last_arc(nodes_);
    cost[0] = 0;
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t i = 0; i < arcs_.size(); ++i) {
        const std::optional<Fraction>& before = cost[arcs_[i].from];
        std::optional<Fraction>& after = cost[arcs_[i].to];
        if (arcs_[i].room == 0 || !before) continue;
        const Fraction through = *before + arcs_[i].cost;
        if (after && *after <= through) continue;
        after = through;
        last_arc[arcs_[i].to] = i;
        changed = true;
      }
    }
    if (!cost[1]) return false;
    Fraction amount = 1;
    for (std::size_t node = 1; node != 0; node = arcs_[last_arc[node]].from)
      amount = std::min(amount, arcs_[last_arc[node]].room);
    for (std::size_t node = 1; node != 0; node = arcs_[last_arc[node]].from) {
      arcs_[last_arc[node]].room -= amount;
      arcs_[last_arc[node] ^ 1U].room += amount;
    }
    return true;
  }

 private:
  struct Arc {
    std::size_t from;
    std::size_t to;
    Fraction room;
    Fraction cost;
  };

  std::size_t nodes_;
  std::vector<Arc> arcs_;
};

using Values = std::vector<Fraction>;  // By pair.

struct Affine {
  Fraction constant = 0;
  std::map<std::size_t, Fraction> weights = {};  // By pair.

  Fraction At(const Values& values) const {
    Fraction sum = constant;
    for (const auto& [pair, weight] : weights) sum += weight * values[pair];
    return sum;
  }
};

// The x with x[i] = rows[i].At(x). There must be just one.
Values FixedPointOf(std::vector<Affine> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (const auto loop = rows[i].weights.extract(i)) {
      rows[i].constant /= 1 - loop.mapped();
      for (auto& [pair, weight] : rows[i].weights) weight /= 1 - loop.mapped();
    }
    for (std::size_t j = i + 1; j < rows.size(); ++j) {
      const auto term = rows[j].weights.extract(i);
      if (!term) continue;
      rows[j].constant += term.mapped() * rows[i].constant;
      for (const auto& [pair, weight] : rows[i].weights)
        rows[j].weights[pair] += term.mapped() * weight;
    }
  }
  Values values(rows.size());
  for (std::size_t i = rows.size(); i-- > 0;) values[i] = rows[i].At(values);
  return values;
}

class KantorovichGame {
 public:
  KantorovichGame(const Process& first, const Process& second, const Rules& rules)
      : first_(first), second_(second), rules_(rules), strategy_(first.size() * second.size()) {}

  // The values of a strategy are at most the least fixed point, and are one if it cannot improve.
  Values Run() {
    Values values;
    do {
      values = ValuesOfStrategy();
    } while (Improve(values));
    return values;
  }

 private:
  struct Challenge {
    const Move* move = nullptr;  // Null to pass.
    bool by_second = false;
  };

  const Place& FirstOf(std::size_t pair) const { return first_[pair / second_.size()]; }
  const Place& SecondOf(std::size_t pair) const { return second_[pair % second_.size()]; }

  // The cost of the cheapest way to move the challenge onto the answer, or to drop it.
  Affine Moving(const Challenge& challenge, const Move& answer, const Values& values) const {
    CheapestFlow flow(2 + challenge.move->masses.size() + answer.masses.size());
    std::map<std::size_t, std::size_t> arc_of_pair;
    std::vector<std::size_t> drops;
    std::size_t from = 2 + answer.masses.size();
    for (const auto& [u, mass] : challenge.move->masses) {
      flow.Add(0, from, mass, 0);
      for (std::size_t to = 2; const auto& [v, room] : answer.masses) {
        const std::size_t pair =
            challenge.by_second ? v * second_.size() + u : u * second_.size() + v;
        arc_of_pair[pair] = flow.Add(from, to++, 1, values[pair]);
      }
      drops.push_back(flow.Add(from++, 1, 1, rules_.top));
    }
    for (std::size_t to = 2; const auto& [v, room] : answer.masses) flow.Add(to++, 1, room, 0);
    while (flow.Augment()) {
    }
    Affine cost;
    for (const std::size_t arc : drops) cost.constant += flow.FlowOn(arc) * rules_.top;
    for (const auto& [pair, arc] : arc_of_pair) {
      if (flow.FlowOn(arc) != 0) cost.weights[pair] = flow.FlowOn(arc);
    }
    return cost;
  }

  // The defender may also give up, at the cost `top`.
  Affine BestReply(std::size_t pair, const Challenge& challenge, const Values& values) const {
    Affine best = {rules_.top};
    if (FirstOf(pair).labels != SecondOf(pair).labels) return best;
    if (challenge.move == nullptr) return {};
    const Fraction gamma = FirstOf(pair).is_root ? 1 : rules_.gamma;
    for (const Move& answer : (challenge.by_second ? FirstOf(pair) : SecondOf(pair)).moves) {
      if (answer.action != challenge.move->action) continue;
      Affine reply = Moving(challenge, answer, values);
      const Fraction gap = challenge.move->reward - answer.reward;
      reply.constant *= gamma;
      reply.constant += std::max(gap, rules_.both_challenge ? -gap : Fraction(0));
      for (auto& [next, weight] : reply.weights) weight *= gamma;
      if (reply.At(values) < best.At(values)) best = reply;
    }
    return best;
  }

  // 0 for the pairs at which the defender need never pay, and else `top`.
  Values ZerosOfStrategy() const {
    Values values(strategy_.size());
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t pair = 0; pair < values.size(); ++pair) {
        if (values[pair] != 0 || BestReply(pair, strategy_[pair], values).At(values) == 0) continue;
        values[pair] = rules_.top;
        changed = true;
      }
    }
    return values;
  }

  // Without the zeros no defence goes on for ever, so each has just one solution.
  Values ValuesOfStrategy() const {
    for (Values values = ZerosOfStrategy();;) {
      std::vector<Affine> defence(values.size());
      bool is_best = true;
      for (std::size_t pair = 0; pair < values.size(); ++pair) {
        if (values[pair] != 0) defence[pair] = BestReply(pair, strategy_[pair], values);
        is_best &= defence[pair].At(values) == values[pair];
      }
      if (is_best) return values;
      values = FixedPointOf(defence);
    }
  }

  bool Improve(const Values& values) {
    bool improved = false;
    for (std::size_t pair = 0; pair < values.size(); ++pair) {
      std::vector<Challenge> challenges;
      for (const Move& move : FirstOf(pair).moves) challenges.push_back({&move, false});
      for (const Move& move : SecondOf(pair).moves) {
        if (rules_.both_challenge) challenges.push_back({&move, true});
      }
      for (Fraction best = values[pair]; const Challenge& challenge : challenges) {
        const Fraction value = BestReply(pair, challenge, values).At(values);
        if (value <= best) continue;
        best = value;
        strategy_[pair] = challenge;
        improved = true;
      }
    }
    return improved;
  }

  const Process& first_;
  const Process& second_;
  const Rules& rules_;
  std::vector<Challenge> strategy_;  // The challenger's, by pair.
};

}  // namespace

Fractions Kantorovich(const Process& first, const Process& second, const Rules& rules) {
  const Values values = KantorovichGame(first, second, rules).Run();
  Fractions table(first.size());
  for (std::size_t pair = 0; pair < values.size(); ++pair)
    table[pair / second.size()].push_back(values[pair]);
  return table;
}

std::vector<double> DiscountedValues(const Process& process, double gamma) {
  std::vector<double> values(process.size());
  for (int sweep = 0; std::pow(gamma, sweep) > 1e-14; ++sweep) {
    for (std::size_t s = 0; s < process.size(); ++s) {
      std::vector<double> gains;
      for (const Move& move : process[s].moves) {
        double& gain = gains.emplace_back(move.reward.convert_to<double>());
        for (const auto& [t, mass] : move.masses)
          gain += gamma * mass.convert_to<double>() * values[t];
      }
      if (!gains.empty()) values[s] = std::ranges::max(gains);
    }
  }
  return values;
}

}  // namespace oracle
