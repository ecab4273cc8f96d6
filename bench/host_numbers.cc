// What a host pays for handing over its numbers.
#include <numeric>
#include <random>
#include <vector>

#include "support.h"

namespace epsim::bench {
namespace {

constexpr std::size_t kHostRowWidth = 3;

// A chain whose rows are random weights over their sum, as a host computes them.
struct HostChain {
  HostChain(std::size_t states, std::uint64_t distinct_weights) {
    std::mt19937_64 random(states);
    for (std::size_t state = 0; state < states; ++state) {
      std::array<double, kHostRowWidth> weights = {};
      for (double& weight : weights) weight = static_cast<double>(1 + random() % distinct_weights);
      const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
      const std::size_t first = random() % (states - kHostRowWidth);
      for (std::size_t i = 0; i < kHostRowWidth; ++i) {
        targets.push_back(static_cast<StateId>(first + i));
        values.push_back(weights[i] / total);
      }
      starts.push_back(targets.size());
    }
  }

  Model Convert() const {
    return FromSparseRows({.choice_starts = starts}, [this](std::size_t i) {
      return SparseEntry<double>{targets[i], values[i]};
    });
  }

  std::vector<std::uint64_t> starts = {0};
  std::vector<StateId> targets;
  std::vector<double> values;
};

constexpr std::uint64_t kUnrelatedWeights = std::uint64_t{1} << 50U;

// The time is that of the unrelated doubles. The other side has a few distinct values.
void SparseRowsOfDoubles(benchmark::State& state) {
  const HostChain few(1'000'000, 3);
  const HostChain unrelated(1'000'000, kUnrelatedWeights);
  double few_ms = 0;
  double unrelated_ms = 0;
  for ([[maybe_unused]] const auto round : state) {
    few_ms += MillisecondsOf([&] { few.Convert(); });
    const double ms = MillisecondsOf([&] { unrelated.Convert(); });
    unrelated_ms += ms;
    state.SetIterationTime(ms / 1000);
  }
  state.counters["few_ms"] = {few_ms, benchmark::Counter::kAvgIterations};
  state.counters["ratio"] = unrelated_ms / few_ms;
}
BENCHMARK(SparseRowsOfDoubles)->UseManualTime()->Iterations(5)->Unit(benchmark::kMillisecond);

void OneDouble(benchmark::State& state) {
  const HostChain chain(100'000, kUnrelatedWeights);
  std::size_t next = 0;
  for ([[maybe_unused]] const auto round : state) {
    benchmark::DoNotOptimize(Rational::FromDouble(chain.values[next]));
    next = next + 1 == chain.values.size() ? 0 : next + 1;
  }
}
BENCHMARK(OneDouble);

void RowOfThreeDoubles(benchmark::State& state) {
  const HostChain chain(100'000, kUnrelatedWeights);
  std::size_t next = 0;
  for ([[maybe_unused]] const auto round : state) {
    benchmark::DoNotOptimize(
        DistributionFromDoubles(std::span(chain.targets).subspan(next, kHostRowWidth),
                                std::span(chain.values).subspan(next, kHostRowWidth)));
    next = (next + kHostRowWidth) % chain.values.size();
  }
}
BENCHMARK(RowOfThreeDoubles);

void RowOfThreeCounts(benchmark::State& state) {
  const std::array<StateId, kHostRowWidth> targets = {0, 1, 2};
  std::array<std::uint64_t, kHostRowWidth> counts = {1000, 2000, 3000};
  for ([[maybe_unused]] const auto round : state) {
    ++counts[0];
    benchmark::DoNotOptimize(DistributionFromCounts(targets, counts));
  }
}
BENCHMARK(RowOfThreeCounts);

}  // namespace
}  // namespace epsim::bench
