#include "tests/oracle/twins.h"

#include <numeric>

namespace epsim::test {
namespace {

Rational JustBelow(const Twins& twins, const Rational& distance) {
  return distance - ValueOf(twins.both, 1);
}

bool Distinguishes(const Twins& twins, StatePair states, const Explanation& why) {
  if (!why.holds_in_first) std::swap(states.first, states.second);
  const auto holds = [&](State state, const Rational& epsilon) -> bool {
    return Evaluate(state.side == Side::kLeft ? twins.left : twins.right, why.formula, {epsilon})
        .holds[state.id];
  };
  return holds(states.first, 0) && !holds(states.second, why.epsilon);
}

}  // namespace

Twins TwinsOf(const oracle::Automaton& original, std::uint64_t seed, bool renumbered) {
  Dice dice(seed);
  std::vector<StateId> copy_of(original.size());
  std::iota(copy_of.begin(), copy_of.end(), 0);
  for (std::size_t i = 1; renumbered && i < copy_of.size(); ++i)
    std::swap(copy_of[i], copy_of[dice.Below(i + 1)]);

  oracle::Automaton copy = original;
  for (std::size_t s = 0; s < original.size(); ++s) {
    copy.states[copy_of[s]] = original.states[s];
    for (oracle::Step& step : copy.states[copy_of[s]].steps) {
      for (const auto& [target, mass] : std::exchange(step.masses, {}))
        step.masses[copy_of[target]] = mass;
      const oracle::Int noise = original.one / 96 * dice.Below(3);
      if (step.masses.empty() || step.masses.begin()->second <= noise) continue;
      step.masses.begin()->second -= noise;
      step.masses.rbegin()->second += noise;
    }
  }
  Twins twins = {ModelOf(original), ModelOf(copy, copy_of[0]), original, copy_of};
  Append(twins.both, twins.right);
  return twins;
}

std::vector<Case> CasesOf(const Twins& twins, Relation relation, const oracle::Table& distances,
                          StateId count) {
  std::vector<Case> cases;
  for (StateId s = 0; s < count; ++s) {
    for (const StateId t : {s, 2 * s + 1}) {
      const StatePair states = {Left(s), Right(twins.copy_of[t % twins.copy_of.size()])};
      cases.push_back(
          {{relation, states}, ValueOf(twins.both, distances[s][twins.IndexOf(states.second)])});
    }
  }
  return cases;
}

std::string WrongAnswer(Solver& solver, const Twins& twins, const Case& known) {
  const auto& [question, distance] = known;
  const Bounds bounds = solver.Distance(question);
  if (!bounds.exact() || bounds.upper != distance)
    return "distance " + bounds.upper.ToString() + " for " + distance.ToString();
  if (distance < 1 && !solver.Check(distance, question).related()) return "not related";
  if (distance > 0 && solver.Check(JustBelow(twins, distance), question).related())
    return "related below the distance";
  return "";
}

std::string WrongEvidence(Solver& solver, const Twins& twins, const Case& known) {
  const auto& [question, distance] = known;
  const Rational below = distance > 0 ? JustBelow(twins, distance) : 0;
  for (const std::optional<Explanation>& why :
       {solver.Explain(below, question), solver.ExplainDistance(question)}) {
    if (why.has_value() != (distance > 0)) return "explained, or not, against the oracle";
    if (why && !Distinguishes(twins, question.states.value(), *why))
      return "no difference in " + why->formula.ToString();
  }
  const std::array certificates = {solver.CertifyDistance(question),
                                   solver.Certify(distance, question),
                                   solver.Certify(below, question)};
  if (certificates[0].claim().value != distance) return "another distance is certified";
  for (const Certificate& certificate : certificates) {
    const auto outcome = Verify(certificate, twins.left, twins.right);
    if (!outcome.valid) return "invalid: " + outcome.reason;
  }
  return "";
}

std::string WrongTable(Solver& solver, const Twins& twins, Relation relation,
                       const oracle::Table& distances, const Rational& epsilon) {
  const DistanceTable table = solver.AllDistances(1, {relation});
  const RelatedPairs related = solver.AllRelated(epsilon, {relation});
  const oracle::Int limit = UnitsOf(twins.both, epsilon);
  const auto count = static_cast<StateId>(twins.copy_of.size());
  const auto state = [&](StateId i) { return i < count ? Left(i) : Right(i - count); };
  std::map<oracle::Int, Rational> values;
  for (const auto& [s, t] : AllPairs(distances.size())) {
    const auto [value, is_new] = values.try_emplace(distances[s][t]);
    if (is_new) value->second = ValueOf(twins.both, value->first);
    if (table.At(state(s), state(t)) != value->second ||
        (epsilon < 1 && related.Contains(state(s), state(t)) != (value->first <= limit))) {
      return "the pair " + std::to_string(s) + ", " + std::to_string(t);
    }
  }
  return "";
}

}  // namespace epsim::test
