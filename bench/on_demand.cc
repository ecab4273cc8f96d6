// For figures.py: what it costs to give two finite models on demand, or with no files, how much of
// two infinite ones is explored. Prints one JSON object.
#include <exception>
#include <iostream>

#include "epsim/io.h"
#include "timing.h"

namespace epsim::bench {
namespace {

StateDescription Describe(const Model& model, StateId state) {
  return {model.Labels(state), model.Choices(state)};
}

OnDemand HostOf(const Model& model) {
  return {model.initial_distributions(),
          [&model](StateId state) { return Describe(model, state); }};
}

// From the same function.
Model BuiltWhole(const Model& model) {
  ModelBuilder builder;
  for (StateId state = 0; state < model.state_count(); ++state) builder.AddState();
  for (StateId state = 0; state < model.state_count(); ++state) {
    const StateDescription description = Describe(model, state);
    for (const std::string& label : description.labels) builder.AddLabel(state, label);
    for (const Choice& choice : description.choices) builder.AddChoice(state, choice);
  }
  for (const Distribution& initial : model.initial_distributions())
    builder.AddInitialDistribution(initial);
  return builder.Build();
}

void PrintTimes(const Model& left, const Model& right) {
  Rational distance;
  const auto on_demand = [&](const Tuning& tuning) {
    return SecondsOf([&] {
      const Bounds found = Solver(HostOf(left), HostOf(right), {.tuning = tuning})
                               .Distance({}, {}, {.time = std::chrono::seconds(20)});
      RequireAgreement(found.lower <= distance && distance <= found.upper);
    });
  };
  std::cout << R"({"whole": )" << SecondsOf([&] {
    distance = Solver(BuiltWhole(left), BuiltWhole(right)).Distance().upper;
  }) << R"(, "on_demand": )"
            << on_demand({})  //
            << R"(, "without_look_ahead": )" << on_demand({.look_ahead = false}) << "}\n";
}

// Two queues in a row, without a limit. The first server works slowly or fast, by choice.
constexpr StateId kSecondQueue = 1 << 16;
OnDemand Tandem(std::int64_t second_percent) {
  return {
      0, [second_percent](StateId state) {
        StateDescription description;
        if (state == 0) description.labels = {"empty"};
        for (const auto& [action, first_percent] : {std::pair("slow", 25), {"fast", 35}}) {
          description.choices.push_back(
              {action,
               {{state + 1, {20, 100}},
                {state % kSecondQueue > 0 ? state - 1 + kSecondQueue : state, {first_percent, 100}},
                {state >= kSecondQueue ? state - kSecondQueue : state, {second_percent, 100}},
                {state, {80 - first_percent - second_percent, 100}}}});
        }
        return description;
      }};
}

void PrintExploredStates() {
  KantorovichOptions options = {.gamma = {9, 10}, .delta = {1, 10'000}};
  const auto explored = [&](const Limits& limits) -> std::optional<std::uint64_t> {
    KantorovichSolver solver(Tandem(30), Tandem(31), options);
    if (solver.Distance({}, limits).interruption) return std::nullopt;
    return solver.statistics().explored_states;
  };
  std::uint64_t by_chance = 0;
  const double seconds = SecondsOf([&] { by_chance = explored({}).value(); });
  options.tuning.focus = false;
  // Within d steps lie the states with x + 2y <= d, for the lengths x and y of the queues.
  std::size_t within = 0;
  for (std::size_t depth = 0; within == 0 || !explored({.states = within}); ++depth)
    within += 2 * (depth / 2 + 1);
  std::cout << R"({"seconds": )" << seconds << R"(, "by_chance": )" << by_chance  //
            << R"(, "by_depth": )" << explored({}).value() << R"(, "least_by_depth": )" << within
            << "}\n";
}

}  // namespace
}  // namespace epsim::bench

int main(int argc, char** argv) {
  try {
    if (argc != 1 && argc != 3) throw std::invalid_argument("usage: bench_on_demand [A B]");
    argc == 1 ? epsim::bench::PrintExploredStates()
              : epsim::bench::PrintTimes(epsim::ReadModel(argv[1]), epsim::ReadModel(argv[2]));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
