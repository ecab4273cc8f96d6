#include "tests/oracle/kantorovich_answers.h"

#include <algorithm>

#include "tests/oracle/kantorovich.h"

namespace epsim::test {
namespace {

using oracle::Fraction;

Fraction FractionOf(const Rational& value) { return Fraction(value.ToString()); }

Rational RationalOf(const Fraction& value) {
  const auto words = [](const boost::multiprecision::mpz_int& number) {
    BigInteger result = {.words = std::vector<std::uint64_t>(mpz_size(number.backend().data()))};
    mpz_export(result.words.data(), nullptr, -1, sizeof(std::uint64_t), 0, 0,
               number.backend().data());
    return result;
  };
  return Rational::FromIntegers(words(numerator(value)), words(denominator(value)));
}

oracle::Move MoveOf(const std::string& action, const Rational& reward, const Distribution& masses) {
  oracle::Move move = {action, FractionOf(reward), {}};
  for (const auto& [target, probability] : masses) move.masses[target] += FractionOf(probability);
  return move;
}

// The last state is the root. A state that lacks one of `actions` gets an empty move for it.
oracle::Process ProcessOf(const Model& model, const Observation& observation,
                          const std::set<std::string>& actions) {
  const auto seen = [&](const Rewards& rewards) {
    const bool has = !observation.rewards.empty() && rewards.contains(observation.rewards[0]);
    return has ? rewards.at(observation.rewards[0]) : Rational();
  };
  oracle::Process process(model.state_count() + 1);
  for (StateId s = 0; s < model.state_count(); ++s) {
    for (const std::string& label : model.Labels(s)) {
      if (label != "deadlock") process[s].labels.insert(label);
    }
    const Rational own = seen(model.StateRewards(s));
    std::set<std::string> lacking = actions;
    for (const Choice& choice : model.Choices(s)) {
      process[s].moves.push_back(
          MoveOf(choice.action, own + seen(choice.rewards), choice.distribution));
      lacking.erase(choice.action);
    }
    for (const std::string& action : lacking) process[s].moves.push_back(MoveOf(action, own, {}));
  }
  process.back() = {{"the root"}, {}, true};
  for (const Distribution& initial : model.initial_distributions())
    process.back().moves.push_back(MoveOf("", 0, initial));
  return process;
}

Fraction RangeOfRewards(const oracle::Process& first, const oracle::Process& second) {
  std::set<Fraction> rewards = {Fraction(0)};
  for (const oracle::Process* const process : {&first, &second}) {
    for (const oracle::Place& place : *process) {
      for (const oracle::Move& move : place.moves) rewards.insert(move.reward);
    }
  }
  return *rewards.rbegin() - *rewards.begin();
}

}  // namespace

KantorovichAnswers::KantorovichAnswers(const Model& left, const Model& right,
                                       const KantorovichOptions& options)
    : delta(options.delta) {
  std::set<std::string> actions;
  if (options.observation.missing == MissingAction::kZero) {
    for (const Model& model : {left, right}) {
      for (const std::string& action : model.ActionNames()) actions.insert(action);
    }
  }
  const oracle::Process ours = ProcessOf(left, options.observation, actions);
  const oracle::Process theirs = ProcessOf(right, options.observation, actions);
  oracle::Rules rules = {options.relation == Relation::kBisimulation, FractionOf(options.gamma), 1};
  if (rules.gamma < 1)
    rules.top = std::max(rules.top, RangeOfRewards(ours, theirs) / (1 - rules.gamma));
  top = RationalOf(rules.top);

  const oracle::Fractions forth = Kantorovich(ours, theirs, rules);
  const oracle::Fractions back = options.relation == Relation::kTwoWay
                                     ? Kantorovich(theirs, ours, rules)
                                     : oracle::Fractions();
  const auto at = [&](std::size_t s, std::size_t t) {
    return RationalOf(back.empty() ? forth[s][t] : std::max(forth[s][t], back[t][s]));
  };
  of_models = at(left.state_count(), right.state_count());
  for (StateId s = 0; s < left.state_count(); ++s) {
    for (StateId t = 0; t < right.state_count(); ++t) {
      pairs.emplace_back(Left(s), Right(t));
      distances.push_back(at(s, t));
    }
  }
}

std::string KantorovichAnswers::WrongBounds(const Bounds& bounds, const Rational& distance) const {
  const bool is_sound = bounds.lower <= distance && distance <= bounds.upper;
  if (is_sound && bounds.upper - bounds.lower <= delta && !bounds.interruption) return "";
  const bool is_too_fine =
      bounds.interruption && bounds.interruption->kind() == ErrorKind::kTooLarge;
  if (is_sound && is_too_fine && may_be_too_fine) return "";
  return bounds.lower.ToString() + " to " + bounds.upper.ToString() +
         (is_sound ? " is too wide for " : " leaves out ") + std::to_string(distance.ToDouble()) +
         (bounds.interruption ? std::string(": ") + bounds.interruption->what() : "");
}

std::string KantorovichAnswers::WrongAnswers(KantorovichSolver& solver) const {
  if (solver.top() != top) return "the top is " + solver.top().ToString();
  // So that a question without end fails.
  const Limits limits = {.time = std::chrono::minutes(1)};
  const Bounds whole = solver.Distance({}, limits);
  std::string wrong = WrongBounds(whole, of_models);
  // Each question would try in vain again, which is slow.
  if (whole.interruption) return wrong;
  for (std::size_t i = 0; i < pairs.size() && wrong.empty(); ++i) {
    wrong = WrongBounds(solver.Distance(pairs[i], limits), distances[i]);
    if (!wrong.empty()) wrong += ", at pair " + std::to_string(i);
  }
  return wrong;
}

std::vector<double> DiscountedValuesOf(const Model& model, const KantorovichOptions& options) {
  return DiscountedValues(ProcessOf(model, options.observation, {}), options.gamma.ToDouble());
}

}  // namespace epsim::test
