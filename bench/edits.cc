// For figures.py: how many times as fast an edit and the next distance are as a fresh solver.
// Prints one JSON object, with the median for each kind of edit.
#include <algorithm>
#include <ctime>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <vector>

#include "epsim/io.h"
#include "random_edits.h"

namespace epsim::bench {
namespace {

constexpr std::size_t kRounds = 21;

// Chooses an edit, which is not timed, and returns the calls that make it.
using EditKind = Edit (*)(const EditTask&);

double MedianGain(const Model& left, const Model& right, EditKind kind) {
  Solver solver(left, right);
  std::mt19937_64 random(1);
  const EditTask task = {solver, right, solver.Distance().upper, random};
  std::vector<double> gains;
  while (gains.size() < kRounds) {
    const Edit edit = kind(task);
    std::clock_t start = std::clock();
    edit();
    const Rational found = solver.Distance().upper;
    const auto incremental = static_cast<double>(std::clock() - start);

    Solver fresh(left, solver.model(Side::kRight));
    start = std::clock();
    if (fresh.Distance().upper != found) throw std::logic_error("a fresh solver disagrees");
    gains.push_back(static_cast<double>(std::clock() - start) / incremental);
  }
  std::ranges::sort(gains);
  return gains[kRounds / 2];
}

void PrintGains(const Model& left, const Model& right) {
  std::cout << R"({"move": )" << MedianGain(left, right, MoveMass)  //
            << R"(, "target": )" << MedianGain(left, right, MoveToNewTarget) << R"(, "state": )"
            << MedianGain(left, right, Grow)  //
            << R"(, "parameter": )" << MedianGain(left, right, ChangeParameter) << "}\n";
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
