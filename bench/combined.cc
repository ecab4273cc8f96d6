// What combined transitions cost and save, on real models whose actions are ignored.
#include "support.h"

namespace epsim::bench {
namespace {

const Observation kWithoutActions = {.ignore_actions = true};

void CombinedDistance(benchmark::State& state, const char* name) {
  const std::optional<ModelPair> pair = RealPair(state, name);
  for ([[maybe_unused]] const auto once : state) {
    Solver solver(pair->left, pair->right, {kWithoutActions});
    benchmark::DoNotOptimize(solver.Distance({.combined = state.range(0) != 0}));
    state.counters["linear_programs"] = static_cast<double>(solver.statistics().linear_programs);
  }
}

void CombinedQuotient(benchmark::State& state, const char* name) {
  const std::optional<Model> model = RealModel(state, std::string(name) + ".a");
  for ([[maybe_unused]] const auto once : state) {
    const Minimized small =
        Minimize(*model, {.observation = kWithoutActions, .combined = state.range(0) != 0});
    state.counters["states"] = static_cast<double>(small.model.state_count());
    state.counters["choices"] = static_cast<double>(small.model.choice_count());
  }
}

const bool kCombinedRegistered = [] {
  for (const char* name : kLargeModels) {
    for (const auto& [family, run] : {std::pair("CombinedDistance/", &CombinedDistance),
                                      std::pair("CombinedQuotient/", &CombinedQuotient)}) {
      benchmark::RegisterBenchmark((std::string(family) + name).c_str(), run, name)
          ->Unit(benchmark::kMillisecond)
          ->ArgName("combined")
          ->DenseRange(0, 1);
    }
  }
  return true;
}();

}  // namespace
}  // namespace epsim::bench
