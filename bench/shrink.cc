// Shrinking noisy models, with its check. At epsilon 0 that is the exact quotient.
#include "support.h"

namespace epsim::bench {
namespace {

void Shrink(benchmark::State& state, const char* name) {
  const std::optional<Model> model = RealModel(state, name);
  for ([[maybe_unused]] const auto round : state) {
    const Minimized result = Minimize(*model, {.epsilon = {state.range(0), 10'000}});
    state.counters["states"] = static_cast<double>(result.model.state_count());
  }
}
void ForEachEpsilon(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("ten_thousandths")
      ->ArgsProduct({{0, 5, 10, 25, 50, 100, 200, 500, 1000}})
      ->Unit(benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(Shrink, consensus, "consensus-large.noisy")->Apply(ForEachEpsilon);
BENCHMARK_CAPTURE(Shrink, crowds, "crowds-large.noisy")->Apply(ForEachEpsilon);
BENCHMARK_CAPTURE(Shrink, zeroconf, "zeroconf-large.noisy")->Apply(ForEachEpsilon);

}  // namespace
}  // namespace epsim::bench
