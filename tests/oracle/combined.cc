#include "tests/oracle/combined.h"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace oracle {
namespace {

using Whole = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                            boost::multiprecision::et_off>;
using Triple = std::array<Whole, 3>;  // One figure for each answer.

Whole MassIn(const Step& step, States set) {
  Whole mass = 0;
  for (const auto& [target, share] : step.masses) {
    if ((set >> target & 1U) != 0) mass += Whole(share);
  }
  return mass;
}

// The least, over the mixtures, of the greatest of these linear functions. It lies where two planes
// meet, each of which makes a weight 0 or two functions equal.
Fraction LeastGreatest(const std::set<Triple>& leads) {
  std::vector<Triple> planes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (auto a = leads.begin(); a != leads.end(); ++a) {
    for (auto b = leads.begin(); b != a; ++b)
      planes.push_back({(*a)[0] - (*b)[0], (*a)[1] - (*b)[1], (*a)[2] - (*b)[2]});
  }
  Whole best = 1;
  Whole best_total = 0;
  for (std::size_t i = 0; i < planes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Triple& p = planes[i];
      const Triple& q = planes[j];
      Triple w = {p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]};
      if (w[0] + w[1] + w[2] < 0) w = {-w[0], -w[1], -w[2]};
      const Whole total = w[0] + w[1] + w[2];
      if (total == 0 || std::min({w[0], w[1], w[2]}) < 0) continue;
      Whole greatest = 0;
      for (const Triple& f : leads)
        greatest = std::max(greatest, f[0] * w[0] + f[1] * w[1] + f[2] * w[2]);
      if (greatest * best_total < best * total)
        std::tie(best, best_total) = std::tie(greatest, total);
    }
  }
  return Fraction(best.str()) / Fraction(best_total.str());
}

class Judge {
 public:
  Judge(const Automaton& automaton, Kind kind) : automaton_(automaton), kind_(kind) {}

  Pairs Start() const {
    Pairs pairs = {std::vector<States>(automaton_.size())};
    for (std::size_t s = 0; s < automaton_.size(); ++s) {
      for (std::size_t t = 0; t < automaton_.size(); ++t) {
        if (automaton_.states[s].labels == automaton_.states[t].labels)
          pairs.rows[s] |= States{1} << t;
      }
    }
    return pairs;
  }

  // The pairs that pass one step. Lowers `next` to every deficit that fails.
  Pairs Passing(const Pairs& related, const Fraction& epsilon, Fraction& next) {
    Pairs kept = related;
    for (std::size_t s = 0; s < automaton_.size(); ++s) {
      for (std::size_t t = 0; t < automaton_.size(); ++t) {
        for (const Step& mu : automaton_.states[s].steps) {
          const Fraction deficit = related(s, t) ? Deficit(mu, automaton_.states[t], related) : 0;
          if (deficit <= epsilon) continue;
          next = std::min(next, deficit);
          kept.rows[s] &= ~(States{1} << t);
          if (kind_ == Kind::kBisimulation) kept.rows[t] &= ~(States{1} << s);
        }
      }
    }
    return kept;
  }

  bool Holds(const Pairs& related, std::size_t s, std::size_t t) const {
    return related(s, t) && (kind_ != Kind::kTwoWay || related(t, s));
  }

 private:
  Fraction Deficit(const Step& mu, const Node& answerer, const Pairs& related) {
    std::vector<const Step*> answers;
    for (const Step& nu : answerer.steps) {
      if (nu.action == mu.action) answers.push_back(&nu);
    }
    if (answers.empty()) return 2;
    if (answers.size() > 3) throw std::invalid_argument("the oracle mixes at most three choices");
    answers.resize(3, answers[0]);
    States support = 0;
    for (const auto& entry : mu.masses) support |= States{1} << entry.first;
    std::set<Triple> leads = {{0, 0, 0}};
    for (States set = support; set != 0; set = (set - 1) & support) {
      States image = 0;
      for (const auto& entry : mu.masses)
        image |= (set >> entry.first & 1U) != 0 ? related.rows[entry.first] : 0;
      Triple lead;
      for (std::size_t j = 0; j < 3; ++j) lead[j] = MassIn(mu, set) - MassIn(*answers[j], image);
      if (std::max({lead[0], lead[1], lead[2]}) > 0) leads.insert(lead);
    }
    const auto [known, is_new] = values_.try_emplace(leads);
    if (is_new) known->second = LeastGreatest(leads) / Fraction(automaton_.one.str());
    return known->second;
  }

  const Automaton& automaton_;
  Kind kind_;
  std::map<std::set<Triple>, Fraction> values_;
};

}  // namespace

Pairs CombinedAtOrder(const Automaton& automaton, Kind kind,
                      const std::vector<Fraction>& tolerances) {
  Judge judge(automaton, kind);
  Fraction unused;
  Pairs related = judge.Start();
  for (const Fraction& epsilon : tolerances) related = judge.Passing(related, epsilon, unused);
  Pairs result = {std::vector<States>(automaton.size())};
  for (std::size_t s = 0; s < automaton.size(); ++s) {
    for (std::size_t t = 0; t < automaton.size(); ++t)
      result.rows[s] |= judge.Holds(related, s, t) ? States{1} << t : 0;
  }
  return result;
}

// Below the least deficit that failed, every comparison comes out as before.
Fractions CombinedDistances(const Automaton& automaton, Kind kind) {
  Judge judge(automaton, kind);
  Fractions table(automaton.size(), std::vector<Fraction>(automaton.size(), 1));
  for (Fraction epsilon = 0; epsilon < 1;) {
    Fraction next = 1;
    Pairs related = judge.Start();
    for (Pairs before; before.rows != related.rows;)
      before = std::exchange(related, judge.Passing(related, epsilon, next));
    for (std::size_t s = 0; s < automaton.size(); ++s) {
      for (std::size_t t = 0; t < automaton.size(); ++t) {
        if (judge.Holds(related, s, t)) table[s][t] = std::min(table[s][t], epsilon);
      }
    }
    epsilon = next;
  }
  return table;
}

}  // namespace oracle
