// For figures.py: how many times as fast an edit and the next distance are as a fresh solver.
// Prints one JSON object, with the median for each kind of edit, and the gain of a repair loop.
#include <algorithm>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <vector>

#include "epsim/io.h"
#include "host_arrays.h"
#include "random_edits.h"
#include "timing.h"

namespace epsim::bench {
namespace {

constexpr std::size_t kRounds = 21;
constexpr std::int64_t kFaults = 20;

// Chooses an edit, which is not timed, and returns the calls that make it.
using EditKind = Edit (*)(const EditTask&);

double MedianGain(const Model& left, const Model& right, EditKind kind) {
  Solver solver(left, right);
  std::mt19937_64 random(1);
  const EditTask task = {solver, right, solver.Distance().upper, random};
  std::vector<double> gains;
  while (gains.size() < kRounds) {
    const Edit edit = kind(task);
    Rational found;
    const double incremental = SecondsOf([&] {
      edit();
      found = solver.Distance().upper;
    });
    const Model edited = solver.model(Side::kRight);
    double fresh =
        SecondsOf([&] { RequireAgreement(Solver(left, edited).Distance().upper == found); });
    // A host that changes a constant has no model for a fresh solver until it builds one.
    if (kind == ChangeParameter)
      fresh += SecondsOf([arrays = HostArrays(edited)] { arrays.Build(); });
    gains.push_back(fresh / incremental);
  }
  std::ranges::sort(gains);
  return gains[kRounds / 2];
}

// Plants faults of many sizes, and mends them from the worst down.
double GainOfRepairs(const Model& left, const Model& right) {
  Solver planter(left, right);
  std::mt19937_64 random(1);
  const EditTask task = {planter, right, 0, random};
  std::vector<ChoiceReplacement> repairs;
  for (std::int64_t size = kFaults; size > 0; --size) {
    ChoiceReplacement fault = repairs.emplace_back(task.AnyChoice());
    Distribution& targets = fault.choice.distribution;
    std::ranges::stable_sort(targets, std::greater(), &Transition::probability);
    const Rational moved = targets[0].probability * Rational(size + 4, 2 * kFaults);
    targets[0].probability = targets[0].probability - moved;
    targets[1].probability = targets[1].probability + moved;
    planter.ReplaceChoice(fault.state, fault.index, fault.choice);
  }
  Solver solver(left, planter.model(Side::kRight));
  solver.Distance();
  double incremental = 0;
  double fresh = 0;
  for (const auto& repair : repairs) {
    Rational found;
    incremental += SecondsOf([&] {
      solver.ReplaceChoice(repair.state, repair.index, repair.choice);
      found = solver.Distance().upper;
    });
    const Model edited = solver.model(Side::kRight);
    fresh += SecondsOf([&] { RequireAgreement(Solver(left, edited).Distance().upper == found); });
  }
  return fresh / incremental;
}

void PrintGains(const Model& left, const Model& right) {
  std::cout << R"({"move": )" << MedianGain(left, right, MoveMass)  //
            << R"(, "target": )" << MedianGain(left, right, MoveToNewTarget) << R"(, "state": )"
            << MedianGain(left, right, Grow)                                     //
            << R"(, "parameter": )" << MedianGain(left, right, ChangeParameter)  //
            << R"(, "repairs": )" << GainOfRepairs(left, right) << "}\n";
}

}  // namespace
}  // namespace epsim::bench

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw std::invalid_argument("usage: bench_edits A B");
    epsim::bench::PrintGains(epsim::ReadModel(argv[1]), epsim::ReadModel(argv[2]));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
