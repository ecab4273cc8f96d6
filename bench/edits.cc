// An edit and the next distance, beside a fresh solver on the edited model. Each benchmark runs
// once, and its results are its counters: processor milliseconds, and ratios within one round.
#include <ctime>

#include "random_edits.h"
#include "support.h"

namespace epsim::bench {
namespace {

struct EditKind {
  const char* name;
  void (*edit)(const EditTask&);  // Null for a change of a parameter.
  Relation relation = Relation::kBisimulation;
};

constexpr std::array kEditKinds = {EditKind{"move", MoveMass},
                                   EditKind{"recount", Recount},
                                   EditKind{"new-target", MoveToNewTarget},
                                   EditKind{"grow", Grow},
                                   EditKind{"grow-simulation", Grow, Relation::kSimulation},
                                   EditKind{"parameter", nullptr}};

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double ProcessorMilliseconds() { return 1e3 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

// Unless the edits are kept, each is popped, and the next time includes catching up with that.
void Edits(benchmark::State& state, const char* name, EditKind kind) {
  const int rounds = kind.edit == nullptr ? 7 : 21;
  const bool kept = state.range(0) != 0;
  const std::optional<ModelPair> pair = RealPair(state, name);
  for ([[maybe_unused]] const auto once : state) {
    Solver solver(pair->left, pair->right);
    std::mt19937_64 random(1);
    const EditTask task = {solver, pair->right, solver.Distance({kind.relation}).upper, random};
    std::vector<double> times, fresh, gains;  // NOLINT(*-isolate-declaration)
    for (int round = 0; round < rounds; ++round) {
      const auto many =
          kind.edit == nullptr ? ChangedParameter(task) : std::vector<ChoiceReplacement>();
      double start = ProcessorMilliseconds();
      solver.Push();
      kind.edit == nullptr ? solver.ReplaceChoices(many) : kind.edit(task);
      const Rational found = solver.Distance({kind.relation}).upper;
      times.push_back(ProcessorMilliseconds() - start);

      Solver other(pair->left, solver.model(Side::kRight));
      start = ProcessorMilliseconds();
      if (other.Distance({kind.relation}).upper != found)
        return state.SkipWithError("a fresh solver disagrees");
      fresh.push_back(ProcessorMilliseconds() - start);
      gains.push_back(fresh.back() / times.back());
      kept ? solver.Commit() : solver.Pop();
    }
    state.counters["fresh"] = Median(fresh);
    state.counters["median"] = Median(times);
    state.counters["median_gain"] = Median(gains);
    state.counters["least_gain"] = std::ranges::min(gains);
    state.counters["restarts"] = static_cast<double>(solver.statistics().restarts);
  }
}

const bool kEditsRegistered = [] {
  for (const EditKind& kind : kEditKinds) {
    for (const char* name : kLargeModels) {
      benchmark::RegisterBenchmark(("Edits/" + std::string(kind.name) + "/" + name).c_str(), Edits,
                                   name, kind)
          ->Iterations(1)
          ->Unit(benchmark::kSecond)
          ->ArgName("kept")
          ->DenseRange(0, 1);
    }
  }
  return true;
}();

}  // namespace
}  // namespace epsim::bench
