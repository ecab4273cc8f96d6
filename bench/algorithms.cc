// The distance algorithms against each other, and how their cost grows.
#include <random>

#include "support.h"

namespace epsim::bench {
namespace {

std::uint32_t Argument(const benchmark::State& state, std::size_t index) {
  return static_cast<std::uint32_t>(state.range(index));
}

// Users' files are not numbered alike, and equal numbers would make first guesses too good.
Model Shuffled(const Model& model) {
  std::vector<StateId> new_id(model.state_count());
  std::mt19937_64 random(1);
  ModelBuilder builder;
  for (StateId& id : new_id) {
    id = builder.AddState();
    std::swap(id, new_id[random() % (id + 1)]);
  }
  for (StateId state = 0; state < new_id.size(); ++state) {
    for (const std::string& label : model.Labels(state)) builder.AddLabel(new_id[state], label);
    for (Choice choice : model.Choices(state)) {
      for (Transition& transition : choice.distribution)
        transition.target = new_id[transition.target];
      builder.AddChoice(new_id[state], choice);
    }
  }
  builder.AddInitial(new_id[0]);
  return builder.Build();
}

// A random automaton against a noisy copy, by refinement alone.
void TimeBisection(benchmark::State& state, const RandomOptions& options, const Rational& delta,
                   Tuning tuning) {
  tuning.search = false;
  const Model left = GenerateRandom(options);
  const Model right = Shuffled(AddNoise(left, {.amount = {1, 200}}));
  for ([[maybe_unused]] const auto round : state) {
    state.PauseTiming();
    Solver solver(left, right, {.tuning = tuning});
    solver.Check(0, {.states = StatePair(Left(0), Left(0))});  // Builds the quotient, and no more.
    state.ResumeTiming();
    state.counters["upper"] =
        solver.Distance({}, {.algorithm = Algorithm::kBisection, .delta = delta}).upper.ToDouble();
    Count(state, solver.statistics());
  }
}

constexpr std::uint32_t kDenominator = 1'000'000'000;

// The fewer kinds of states their labels make, the more pairs go within one probe.
void Reuse(benchmark::State& state) {
  const std::uint32_t support = Argument(state, 0);
  TimeBisection(state,
                {.states = support * 3 / 2,
                 .actions = 1,
                 .choices = 1,
                 .support = support,
                 .denominator = kDenominator,
                 .labels = Argument(state, 1) - 1},
                {1, 1'000'000}, {.flow_reuse = state.range(2) != 0});
}
BENCHMARK(Reuse)
    ->ArgNames({"support", "kinds", "reuse"})
    ->ArgsProduct({{32, 128}, {2, 32, 1024}, {1, 0}})
    ->Unit(benchmark::kMillisecond);

void Growth(benchmark::State& state) {
  TimeBisection(state,
                {.states = Argument(state, 0),
                 .actions = 1,
                 .choices = Argument(state, 1),
                 .support = Argument(state, 2),
                 .denominator = kDenominator},
                {1, std::int64_t{1} << state.range(3)}, {});
}
BENCHMARK(Growth)
    ->ArgNames({"states", "choices", "support", "bits"})
    ->ArgsProduct({{32, 64, 128, 256, 512}, {1}, {8}, {20}})
    ->ArgsProduct({{64}, {2, 4, 8, 16}, {8}, {20}})
    ->ArgsProduct({{64}, {1}, {16, 32, 64}, {20}})
    ->ArgsProduct({{64}, {1}, {8}, {2, 5, 10, 30}})
    ->Unit(benchmark::kMillisecond);

void AllPairs(benchmark::State& state, const char* name) {
  const std::optional<ModelPair> pair = RealPair(state, name);
  const auto algorithm = static_cast<Algorithm>(state.range(0));
  for ([[maybe_unused]] const auto round : state) {
    Solver solver(pair->left, pair->right);
    benchmark::DoNotOptimize(solver.AllDistances(1, {}, {algorithm}));
    Count(state, solver.statistics());
  }
}
void ForEachAlgorithm(benchmark::internal::Benchmark* benchmark) {
  for (const Algorithm algorithm :
       {Algorithm::kSweep, Algorithm::kExact, Algorithm::kSteps, Algorithm::kBisection}) {
    benchmark->Arg(static_cast<int>(algorithm));
  }
  benchmark->ArgName("algorithm")->Unit(benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(AllPairs, brp, "brp-small")->Apply(ForEachAlgorithm);
BENCHMARK_CAPTURE(AllPairs, nand, "nand-small")->Apply(ForEachAlgorithm);

// Even weights and an odd target near half their sum: no subset exists, and no bound shows it.
void SubsetSum(benchmark::State& state) {
  std::vector<std::uint64_t> weights;
  std::uint64_t total = 0;
  for (std::uint64_t i = 1; i <= Argument(state, 0); ++i) {
    total += weights.emplace_back(2 * (1'000'000 + i * i * 7919 % 1'000'000));
  }
  const Model model = GenerateSubsetSum(weights, total / 2 | 1U);
  const Question question = {
      state.range(1) != 0 ? Relation::kAprioriSimulation : Relation::kSimulation,
      StatePair(Left(*model.FindState("s")), Left(*model.FindState("t")))};
  for ([[maybe_unused]] const auto round : state) {
    state.counters["related"] = Solver(model).Check(0, question).related() ? 1 : 0;
  }
}
BENCHMARK(SubsetSum)
    ->ArgNames({"weights", "apriori"})
    ->ArgsProduct({{8, 12, 16, 20, 24, 28}, {1, 0}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace epsim::bench
