// What the benchmarks share. Real models come from the folder that the variable
// EPSIM_MODELS names; without it, the benchmarks that need them are skipped.
#ifndef EPSIM_BENCH_SUPPORT_H_
#define EPSIM_BENCH_SUPPORT_H_

#include <benchmark/benchmark.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>

#include "epsim/epsim.h"
#include "epsim/io.h"

namespace epsim::bench {

inline constexpr std::array kLargeModels = {"brp-large",  "consensus-large", "crowds-large",
                                            "nand-large", "wlan-large",      "zeroconf-large"};

inline std::optional<Model> RealModel(benchmark::State& state, const std::string& name) {
  const char* const folder = std::getenv("EPSIM_MODELS");
  for (const char* ending : {".tra", ".tra.xz"}) {
    const auto path =
        std::filesystem::path(folder == nullptr ? "" : folder) / "prism" / (name + ending);
    if (folder != nullptr && exists(path)) return ReadModel(path);
  }
  state.SkipWithError("no such model under $EPSIM_MODELS/prism");
  return std::nullopt;
}

struct ModelPair {
  Model left;
  Model right;
};

inline std::optional<ModelPair> RealPair(benchmark::State& state, const std::string& name) {
  const std::optional<Model> left = RealModel(state, name + ".a");
  const std::optional<Model> right = left ? RealModel(state, name + ".b") : std::nullopt;
  return right ? std::optional(ModelPair{*left, *right}) : std::nullopt;
}

inline void Count(benchmark::State& state, const Statistics& work) {
  state.counters["pairs"] = static_cast<double>(work.pairs_visited);
  state.counters["built"] = static_cast<double>(work.networks_built);
  state.counters["reused"] = static_cast<double>(work.networks_reused);
  state.counters["augmentations"] = static_cast<double>(work.augmentations);
  state.counters["probes"] = static_cast<double>(work.probes);
}

template <class Work>
double MillisecondsOf(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

}  // namespace epsim::bench

#endif  // EPSIM_BENCH_SUPPORT_H_
