#include "tests/oracle/samples.h"

#include <cstdlib>
#include <numeric>
#include <sstream>
#include <stdexcept>

#include "epsim/io.h"

namespace epsim::test {
namespace {

using oracle::Automaton;
using oracle::Int;

constexpr std::size_t kParts = 24;

// Moves one part, or the finest mass there is, to another target or out of the step.
void Nudge(Dice& dice, const Automaton& automaton, const SampleShape& shape, oracle::Step& step) {
  if (step.masses.empty()) return;
  const auto any = [&] { return std::next(step.masses.begin(), dice.Below(step.masses.size())); };
  const auto giver = any();
  const Int amount = dice.OneIn(2) ? Int(automaton.one / kParts) : Int(kSubunits);
  if (giver->second <= amount) return;
  giver->second -= amount;
  if (dice.OneIn(4)) {
    step.masses[dice.Below(automaton.size())] += amount;
  } else if (shape.full || !dice.OneIn(4)) {
    any()->second += amount;
  }
}

constexpr std::array<int, 5> kPrimes = {53, 59, 61, 1'000'003, 998'244'353};

void Shift(oracle::Step& step, std::size_t from, std::size_t to, const Int& amount) {
  if (step.masses[from] <= amount) return;
  step.masses[from] -= amount;
  step.masses[to] += amount;
}

constexpr std::string_view kRate = "rate ";

// Of the steps for rates, the delay is the fastest that has all its mass.
void AddSteps(ModelBuilder& builder, const Automaton& automaton, StateId s) {
  Choice delay;
  for (const oracle::Step& step : automaton.states[s].steps) {
    if (!step.action.starts_with(kRate)) {
      builder.AddChoice(s, ChoiceOf(automaton, step));
      continue;
    }
    Int total = 0;
    for (const auto& entry : step.masses) total += entry.second;
    const Rational rate = Rational::Parse(step.action.substr(kRate.size()));
    if (total < automaton.one || rate < delay.exit_rate) continue;
    delay = {.distribution = ChoiceOf(automaton, step).distribution, .exit_rate = rate};
  }
  if (delay.exit_rate > 0) builder.AddChoice(s, delay);
}

Model WithActionsFor(const Model& model, const std::set<Rational>& rates) {
  ModelBuilder builder;
  for (StateId s = 0; s < model.state_count(); ++s) builder.AddState();
  for (StateId s = 0; s < model.state_count(); ++s) {
    for (const std::string& label : model.Labels(s)) builder.AddLabel(s, label);
    for (const Choice& choice : model.Choices(s)) {
      if (choice.exit_rate == 0) builder.AddChoice(s, choice);
      for (const Rational& rate : choice.exit_rate == 0 ? std::set<Rational>() : rates) {
        Choice thinned = {std::string(kRate) + rate.ToString(), choice.distribution};
        for (auto& [target, mass] : thinned.distribution)
          mass = mass * std::min<Rational>(1, choice.exit_rate / rate);
        builder.AddChoice(s, thinned);
      }
    }
  }
  for (const Distribution& start : model.initial_distributions())
    builder.AddInitialDistribution(start);
  return builder.Build();
}

}  // namespace

std::vector<std::uint64_t> Seeds(std::uint64_t count) {
  const char* const effort = std::getenv("EPSIM_TEST_EFFORT");
  std::vector<std::uint64_t> seeds(count * (effort == nullptr ? 1 : std::stoul(effort)));
  std::iota(seeds.begin(), seeds.end(), 1);
  return seeds;
}

oracle::Step SampleStep(Dice& dice, const Automaton& automaton, const SampleShape& shape) {
  oracle::Step step = {dice.OneIn(6) ? "b" : "a", {}};
  const std::size_t count =
      std::min(automaton.size(),
               shape.least_targets + dice.Below(shape.most_targets - shape.least_targets + 1));
  while (step.masses.size() < count)
    step.masses[dice.Below(automaton.size())] = automaton.one / kParts;
  const std::size_t parts = shape.full || !dice.OneIn(3) ? kParts : dice.Below(kParts);
  for (std::size_t part = count; part < parts; ++part) {
    std::next(step.masses.begin(), dice.Below(count))->second += automaton.one / kParts;
  }
  if (parts == 0) step.masses.clear();
  return step;
}

Automaton Sample(std::uint64_t seed, const SampleShape& shape) {
  constexpr std::array<unsigned, 3> kPowers = {1, 30, 50};
  Dice dice(seed);
  Automaton automaton = {pow(Int(7), kPowers[seed % 3]) * kParts * kSubunits,
                         std::vector<oracle::Node>(shape.states)};
  for (std::size_t s = 0; s < shape.states; ++s) {
    oracle::Node& state = automaton.states[s];
    if (s >= 2 && !dice.OneIn(3)) {
      state = automaton.states[dice.Below(s)];
      for (oracle::Step& step : state.steps) {
        if (!dice.OneIn(3)) Nudge(dice, automaton, shape, step);
      }
      if (dice.OneIn(6) && state.steps.size() < shape.most_choices) {
        state.steps.push_back(SampleStep(dice, automaton, shape));
      }
      continue;
    }
    if (dice.OneIn(4)) state.labels.insert("goal");
    for (std::size_t left = dice.OneIn(8) ? 0 : 1 + dice.Below(shape.most_choices); left > 0;
         --left) {
      state.steps.push_back(SampleStep(dice, automaton, shape));
    }
  }
  return automaton;
}

Automaton ChainSample(std::uint64_t seed) {
  Automaton chain = Sample(seed, {.states = 10, .most_choices = 1, .full = true});
  for (std::size_t state = 0; state < chain.size(); ++state) {
    chain.states[state].steps.resize(1, {"a", {{state, chain.one}}});
  }
  return chain;
}

Automaton Timed(Automaton automaton, std::uint64_t seed) {
  Dice dice(seed);
  const Int usual = 20 * pow(Int(10), dice.Below(11));
  const Int unit = 200'000'000 * pow(Int(2), 66);
  // The last is a near tie, which rounding cannot tell from the first.
  const std::array<Int, 5> rates = {usual << 66, usual / 20 * 21 << 66, usual / 5 * 6 << 66,
                                    20 * pow(Int(10), dice.Below(11)) << 66,
                                    (usual << 66) + (seed % 5 < 2 ? usual : 0)};
  Int scale = 1;
  for (const Int& rate : rates) scale = lcm(scale, rate / gcd(rates[4], Int(1) << 66));
  automaton = Refined(std::move(automaton), scale);
  for (std::size_t s = 0; s < automaton.size(); ++s) {
    std::vector<oracle::Step>& steps = automaton.states[s].steps;
    if (seed % 2 == 0 && !steps.empty()) steps.resize(1);
    if (steps.empty() || (seed % 2 == 1 && dice.OneIn(5))) continue;
    oracle::Step jumps = steps.front();
    steps.erase(steps.begin());
    Int missing = automaton.one;
    for (const auto& entry : jumps.masses) missing -= entry.second;
    if (missing > 0) jumps.masses[s] += missing;
    const Int& own = rates[dice.OneIn(3) ? 0 : dice.Below(rates.size())];
    for (const Int& rate : std::set(rates.begin(), rates.end())) {
      steps.push_back(jumps);
      steps.back().action =
          std::string(kRate) + Rational::Parse(rate.str() + "/" + unit.str()).ToString();
      const Int common = gcd(own, rate);
      for (auto& [target, mass] : steps.back().masses)
        mass = rate > own ? Int(mass / (rate / common) * (own / common)) : mass;
    }
  }
  return automaton;
}

std::vector<Model> WithoutDelays(const std::vector<Model>& models) {
  std::set<Rational> rates;
  for (const Model& model : models) {
    for (StateId s = 0; s < model.state_count(); ++s) {
      for (const Choice& choice : model.Choices(s)) rates.insert(choice.exit_rate);
    }
  }
  rates.erase(0);
  std::vector<Model> discrete;
  discrete.reserve(models.size());
  for (const Model& model : models) discrete.push_back(WithActionsFor(model, rates));
  return discrete;
}

Automaton WideSample(std::uint64_t seed) {
  return Sample(
      seed, {.states = 10, .most_choices = 1 + seed % 2, .least_targets = 8, .most_targets = 8});
}

void ShiftAwkwardly(Dice& dice, const Automaton& automaton, oracle::Step& step) {
  if (step.masses.empty()) return;
  const std::array<Int, 7> denominators = {
      53, 59, Int(1) << 30, Int(1) << 60, Int(1) << 70, pow(Int(10), 18), pow(Int(10), 30)};
  Shift(step, step.masses.begin()->first,
        dice.OneIn(4) ? dice.Below(automaton.size()) : step.masses.rbegin()->first,
        automaton.one / denominators[dice.Below(denominators.size())]);
}

Automaton Refined(Automaton automaton, const Int& scale) {
  automaton.one *= scale;
  for (oracle::Node& state : automaton.states) {
    for (oracle::Step& step : state.steps) {
      for (auto& entry : step.masses) entry.second *= scale;
    }
  }
  return automaton;
}

Automaton NearTieSample(std::uint64_t seed, const SampleShape& shape) {
  Int scale = pow(Int(10), 30) << 40;
  for (const int prime : kPrimes) scale *= prime;
  Automaton automaton = Refined(Sample(3 * seed, shape), scale);
  Dice dice(seed);
  for (oracle::Node& state : automaton.states) {
    for (oracle::Step& step : state.steps) {
      if (step.masses.empty()) continue;
      // Near copies have the same targets, and so the same denominator.
      const std::size_t first = step.masses.begin()->first;
      const std::size_t last = step.masses.rbegin()->first;
      Shift(step, last, first, automaton.one / kPrimes[(first + last) % kPrimes.size()]);
      while (dice.OneIn(2)) ShiftAwkwardly(dice, automaton, step);
    }
  }
  return automaton;
}

Rational ValueOf(const Automaton& automaton, const Int& units) {
  return Rational::Parse(units.str() + "/" + automaton.one.str());
}

Int UnitsOf(const Automaton& automaton, const Rational& value) {
  const std::string units = (value * Rational::Parse(automaton.one.str())).ToString();
  if (units.find('/') != std::string::npos) throw std::runtime_error("too fine: " + units);
  return Int(units);
}

Choice ChoiceOf(const Automaton& automaton, const oracle::Step& step) {
  Choice choice = {step.action};
  for (const auto& [target, mass] : step.masses) {
    choice.distribution.push_back({static_cast<StateId>(target), ValueOf(automaton, mass)});
  }
  return choice;
}

Model ModelOf(const Automaton& automaton, StateId initial) {
  ModelBuilder builder;
  for (std::size_t s = 0; s < automaton.size(); ++s) builder.AddState();
  for (StateId s = 0; s < automaton.size(); ++s) {
    for (const std::string& label : automaton.states[s].labels) builder.AddLabel(s, label);
    AddSteps(builder, automaton, s);
  }
  builder.AddInitial(initial);
  return builder.Build();
}

std::size_t Append(Automaton& automaton, const Model& model) {
  const std::size_t offset = automaton.size();
  for (StateId s = 0; s < model.state_count(); ++s) {
    oracle::Node& state = automaton.states.emplace_back();
    for (const std::string& label : model.Labels(s)) state.labels.insert(label);
    for (const Choice& choice : model.Choices(s)) {
      state.steps.push_back({choice.action, {}});
      for (const auto& [target, probability] : choice.distribution) {
        state.steps.back().masses[offset + target] = UnitsOf(automaton, probability);
      }
    }
  }
  return offset;
}

std::vector<Int> Thresholds(const Automaton& automaton, Relation relation) {
  constexpr std::size_t kMost = 4;
  std::set<Int> distances;
  for (const std::vector<Int>& row : Distances(automaton, KindOf(relation))) {
    distances.insert(row.begin(), row.end());
  }
  std::vector<Int> thresholds;
  for (std::size_t i = 0; const Int& distance : distances) {
    if (i++ % (distances.size() / kMost + 1) != 0) continue;
    thresholds.push_back(distance);
    if (distance > 0) thresholds.emplace_back(distance - (i % 3 == 0 ? 1 : kSubunits));
  }
  return thresholds;
}

Model Parsed(const std::string& pa_text) {
  std::istringstream in(pa_text);
  return ReadModel(in, "text", {.format = Format::kPa});
}

std::vector<std::pair<StateId, StateId>> AllPairs(std::size_t states) {
  std::vector<std::pair<StateId, StateId>> pairs;
  for (StateId s = 0; s < states; ++s) {
    for (StateId t = 0; t < states; ++t) pairs.emplace_back(s, t);
  }
  return pairs;
}

}  // namespace epsim::test
