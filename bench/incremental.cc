// What a solver saves by keeping its work. Each benchmark runs once, and its
// results are its counters, in milliseconds where they are times.
#include <malloc.h>

#include <algorithm>
#include <random>

#include "support.h"

namespace epsim::bench {
namespace {

constexpr std::int64_t kShares = 1000;

// Moves up to `most` between two targets of a random choice of the right model.
void EditAtRandom(Solver& solver, const Model& right, const Rational& most,
                  std::mt19937_64& random) {
  while (true) {
    const State state = Right(static_cast<StateId>(random() % right.state_count()));
    std::vector<Choice> choices = solver.Choices(state);
    if (choices.empty()) continue;
    const std::size_t index = random() % choices.size();
    Distribution& targets = choices[index].distribution;
    if (targets.size() < 2) continue;
    const std::size_t giver = random() % targets.size();
    const std::size_t taker = (giver + 1 + random() % (targets.size() - 1)) % targets.size();
    const Rational share(static_cast<std::int64_t>(1 + random() % kShares), kShares);
    const Rational moved = std::min(targets[giver].probability, most * share);
    targets[giver].probability = targets[giver].probability - moved;
    targets[taker].probability = targets[taker].probability + moved;
    return solver.ReplaceChoice(state, index, choices[index]);
  }
}

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.empty() ? 0 : values[values.size() / 2];
}

// Unless the edits are kept, each is popped, and the next time includes catching up with that.
void Edits(benchmark::State& state, const char* name) {
  constexpr int kRounds = 101;
  const bool kept = state.range(0) != 0;
  const std::optional<ModelPair> pair = RealPair(state, name);
  for ([[maybe_unused]] const auto once : state) {
    Solver solver(pair->left, pair->right);
    const Rational distance = solver.Distance().upper;
    Rational before = distance;
    std::mt19937_64 random(1);
    std::vector<double> times, changing, fresh, pairs;  // NOLINT(*-isolate-declaration)
    for (int round = 0; round < kRounds; ++round) {
      const std::uint64_t visited = solver.statistics().pairs_visited;
      if (!kept) solver.Push();
      EditAtRandom(solver, pair->right, 2 * distance, random);
      Rational found;
      times.push_back(MillisecondsOf([&] { found = solver.Distance().upper; }));
      pairs.push_back(static_cast<double>(solver.statistics().pairs_visited - visited));
      if (found != before) changing.push_back(times.back());
      if (kept) before = found;
      if (round % 10 == 0) {
        Solver other(pair->left, solver.model(Side::kRight));
        fresh.push_back(MillisecondsOf([&] {
          if (other.Distance().upper != found) state.SkipWithError("a fresh solver disagrees");
        }));
        state.counters["fresh_pairs"] = static_cast<double>(other.statistics().pairs_visited);
      }
      if (!kept) solver.Pop();
    }
    state.counters["fresh"] = Median(fresh);
    state.counters["median"] = Median(times);
    state.counters["worst"] = std::ranges::max(times);
    state.counters["changing"] = static_cast<double>(changing.size());
    state.counters["changing_median"] = Median(changing);
    state.counters["median_pairs"] = Median(pairs);
  }
}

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
      EditAtRandom(solver, pair->right, 2 * distance, random);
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
  for (const char* name : {"brp-large", "consensus-large", "crowds-large", "nand-large",
                           "wlan-large", "zeroconf-large"}) {
    const auto add = [&](const std::string& family, auto* run) {
      return benchmark::RegisterBenchmark((family + name).c_str(), run, name)
          ->Iterations(1)
          ->Unit(benchmark::kSecond);
    };
    add("Edits/", Edits)->ArgName("kept")->Arg(0)->Arg(1);
    add("Checks/", Checks);
    add("Rounds/", Rounds);
  }
  return true;
}();

}  // namespace
}  // namespace epsim::bench
