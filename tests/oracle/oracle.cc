#include "tests/oracle/oracle.h"

#include <algorithm>

namespace oracle {
namespace {

States Only(std::size_t state) { return States{1} << state; }

Int MassOf(const Step& step, States set) {
  Int mass = 0;
  for (const auto& [target, share] : step.masses) {
    if ((set & Only(target)) != 0) mass += share;
  }
  return mass;
}

// The least epsilon at which `mu` is answered. A state outside its support adds
// nothing to mu(E), so only subsets of the support are tried.
Int Deficit(const Automaton& automaton, const Step& mu, const Node& answerer, const Pairs& related,
            bool apriori) {
  std::vector<const Step*> answers;
  for (const Step& nu : answerer.steps) {
    if (nu.action == mu.action) answers.push_back(&nu);
  }
  if (answers.empty()) return automaton.one + 1;
  States support = 0;
  for (const auto& entry : mu.masses) support |= Only(entry.first);

  std::vector<Int> worst_set(answers.size(), 0);  // By answer.
  Int worst_with_best_answer = 0;
  for (States set = support; set != 0; set = (set - 1) & support) {
    States image = 0;
    for (const auto& entry : mu.masses) {
      if ((set & Only(entry.first)) != 0) image |= related.rows[entry.first];
    }
    const Int asked = MassOf(mu, set);
    Int best = asked;
    for (std::size_t i = 0; i < answers.size(); ++i) {
      const Int lead = asked - MassOf(*answers[i], image);
      worst_set[i] = std::max(worst_set[i], lead);
      best = std::min(best, lead);
    }
    worst_with_best_answer = std::max(worst_with_best_answer, best);
  }
  return apriori ? worst_with_best_answer : *std::min_element(worst_set.begin(), worst_set.end());
}

Pairs EqualLabels(const Automaton& automaton) {
  Pairs pairs = {std::vector<States>(automaton.size())};
  for (std::size_t s = 0; s < automaton.size(); ++s) {
    for (std::size_t t = 0; t < automaton.size(); ++t) {
      if (automaton.states[s].labels == automaton.states[t].labels) pairs.rows[s] |= Only(t);
    }
  }
  return pairs;
}

// The pairs that pass one step. Lowers `next` to every deficit that fails.
Pairs Passing(const Automaton& automaton, Kind kind, const Pairs& related, const Int& epsilon,
              Int& next) {
  const bool apriori = kind == Kind::kAprioriSimulation || kind == Kind::kAprioriBisimulation;
  const bool symmetric = kind == Kind::kBisimulation || kind == Kind::kAprioriBisimulation;
  Pairs kept = related;
  for (std::size_t s = 0; s < automaton.size(); ++s) {
    for (std::size_t t = 0; t < automaton.size(); ++t) {
      if (!related(s, t)) continue;
      for (const Step& mu : automaton.states[s].steps) {
        const Int deficit = Deficit(automaton, mu, automaton.states[t], related, apriori);
        if (deficit <= epsilon) continue;
        next = std::min(next, deficit);
        kept.rows[s] &= ~Only(t);
        if (symmetric) kept.rows[t] &= ~Only(s);
      }
    }
  }
  return kept;
}

Pairs Finished(Kind kind, const Pairs& pairs) {
  Pairs both = pairs;
  for (std::size_t s = 0; kind == Kind::kTwoWay && s < pairs.rows.size(); ++s) {
    for (std::size_t t = 0; t < pairs.rows.size(); ++t) {
      if (!pairs(t, s)) both.rows[s] &= ~Only(t);
    }
  }
  return both;
}

Pairs Largest(const Automaton& automaton, Kind kind, const Int& epsilon, Int& next) {
  for (Pairs related = EqualLabels(automaton);;) {
    const Pairs kept = Passing(automaton, kind, related, epsilon, next);
    if (kept.rows == related.rows) return Finished(kind, kept);
    related = kept;
  }
}

}  // namespace

Pairs Related(const Automaton& automaton, Kind kind, const Int& epsilon) {
  Int unused = 0;
  return Largest(automaton, kind, epsilon, unused);
}

Pairs RelatedAtOrder(const Automaton& automaton, Kind kind, const std::vector<Int>& tolerances) {
  Int unused = 0;
  Pairs related = EqualLabels(automaton);
  for (const Int& epsilon : tolerances)
    related = Passing(automaton, kind, related, epsilon, unused);
  return Finished(kind, related);
}

// Below the least deficit that failed, every comparison comes out as before.
Table Distances(const Automaton& automaton, Kind kind) {
  Table table(automaton.size(), std::vector<Int>(automaton.size(), automaton.one));
  for (Int epsilon = 0; epsilon < automaton.one;) {
    Int next = automaton.one;
    const Pairs related = Largest(automaton, kind, epsilon, next);
    for (std::size_t s = 0; s < automaton.size(); ++s) {
      for (std::size_t t = 0; t < automaton.size(); ++t) {
        if (related(s, t)) table[s][t] = std::min(table[s][t], epsilon);
      }
    }
    epsilon = next;
  }
  return table;
}

std::vector<double> Reachability(const Automaton& automaton, const std::string& label, int steps,
                                 bool greatest) {
  const std::vector<double> later = steps == 0
                                        ? std::vector<double>(automaton.size())
                                        : Reachability(automaton, label, steps - 1, greatest);
  std::vector<double> now;
  for (const Node& state : automaton.states) {
    std::set<double> options;
    for (const Step& step : state.steps) {
      double sum = 0;
      for (const auto& [target, mass] : step.masses) {
        sum += later[target] * mass.convert_to<double>() / automaton.one.convert_to<double>();
      }
      options.insert(sum);
    }
    if (state.labels.contains(label)) options = {1};
    if (options.empty()) options = {0};
    now.push_back(greatest ? *options.rbegin() : *options.begin());
  }
  return now;
}

}  // namespace oracle
