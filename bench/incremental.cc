// What a solver saves by keeping its work. Each benchmark runs once, and its
// results are its counters, in milliseconds where they are times.
#include <malloc.h>

#include <algorithm>
#include <random>

#include "random_edits.h"
#include "support.h"

namespace epsim::bench {
namespace {

void Checks(benchmark::State& state, const char* name) {
  const std::optional<ModelPair> pair = RealPair(state, name);
  for ([[maybe_unused]] const auto once : state) {
    const Rational distance = Solver(pair->left, pair->right).Distance().upper;
    std::mt19937_64 random(1);
    Solver solver(pair->left, pair->right);
    double together = 0;
    double dearest = 0;
    double pairs_apart = 0;
    for (int i = 0; i < 100; ++i) {
      const Rational epsilon =
          2 * distance * Rational(static_cast<std::int64_t>(random() % (kShares + 1)), kShares);
      const auto check = [&](Solver& any) {
        if (any.Check(epsilon).related() != (epsilon >= distance))
          state.SkipWithError("a check is wrong");
      };
      Solver alone(pair->left, pair->right);
      together += MillisecondsOf([&] { check(solver); });
      dearest = std::max(dearest, MillisecondsOf([&] { check(alone); }));
      pairs_apart += static_cast<double>(alone.statistics().pairs_visited);
    }
    state.counters["together"] = together;
    state.counters["dearest"] = dearest;
    state.counters["pairs"] = static_cast<double>(solver.statistics().pairs_visited);
    state.counters["pairs_apart"] = pairs_apart;
  }
}

double HeapMegabytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6;
}

// The greatest size of the heap in each half of the rounds. Most ask only for
// a bound that must hold, which keeps the run to minutes.
void Rounds(benchmark::State& state, const char* name) {
  constexpr int kRounds = 10'000;
  const std::optional<ModelPair> pair = RealPair(state, name);
  for ([[maybe_unused]] const auto once : state) {
    Solver solver(pair->left, pair->right);
    const Rational distance = solver.Distance().upper;
    std::mt19937_64 random(1);
    for (int round = 0; round < kRounds; ++round) {
      solver.Push();
      MoveMass({solver, pair->right, 2 * distance, random});
      if (round % 50 == 0) {
        benchmark::DoNotOptimize(solver.Distance());
      } else if (!solver.Check(std::min<Rational>(1, 3 * distance)).related()) {
        state.SkipWithError("a check is wrong");
      }
      solver.Pop();
      double& greatest =
          state.counters[round < kRounds / 2 ? "first_half_mb" : "second_half_mb"].value;
      if (round % 10 == 0) greatest = std::max(greatest, HeapMegabytes());
    }
  }
}

const bool kIncrementalRegistered = [] {
  for (const char* name : kLargeModels) {
    const auto add = [&](const std::string& family, auto* run) {
      return benchmark::RegisterBenchmark((family + name).c_str(), run, name)
          ->Iterations(1)
          ->Unit(benchmark::kSecond);
    };
    add("Checks/", Checks);
    add("Rounds/", Rounds);
  }
  return true;
}();

}  // namespace
}  // namespace epsim::bench
