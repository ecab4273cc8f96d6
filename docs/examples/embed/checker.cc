#include "checker.h"

#include <epsim/epsim.h>

#include <iostream>

namespace {

epsim::Model ModelOf(const Chain& chain) {
  const epsim::SparseRows rows = {
      .choice_starts = chain.row_starts, .labels = {{"goal", {chain.goal}}}, .initial_states = {0}};
  return epsim::FromSparseRows(rows, [&](std::size_t i) {
    return epsim::SparseEntry<double>{chain.entries[i].column, chain.entries[i].value};
  });
}

}  // namespace

double Reach(const Chain& chain, int steps) {
  std::vector<double> reach(chain.row_starts.size() - 1);
  for (reach[chain.goal] = 1; steps > 0; --steps) {
    const std::vector<double> later = reach;
    for (std::size_t row = 0; row < reach.size(); ++row) {
      if (row == chain.goal) continue;
      reach[row] = 0;
      for (std::size_t i = chain.row_starts[row]; i < chain.row_starts[row + 1]; ++i) {
        reach[row] += chain.entries[i].value * later[chain.entries[i].column];
      }
    }
  }
  return reach[0];
}

int Repair(Chain& chain, const Chain& specification, int percent) {
  const epsim::Rational epsilon(percent, 100);
  const epsim::Model wanted = ModelOf(specification);
  epsim::Solver solver(wanted, ModelOf(chain));
  int changed = 0;
  // Each explanation names the place where the two part.
  while (const auto why = solver.Explain(epsilon)) {
    const epsim::Position& place = why->path.empty() ? why->start : why->path.back().reached;
    const epsim::StateId row = place.second->id;
    if (solver.Choices(epsim::Right(row)) == wanted.Choices(row)) return -1;
    solver.ReplaceChoice(epsim::Right(row), 0, wanted.Choices(row)[0]);
    for (std::size_t i = chain.row_starts[row]; i < chain.row_starts[row + 1]; ++i) {
      chain.entries[i] = specification.entries[i];
    }
    ++changed;
    std::cout << "repaired row " << row << ", distance " << solver.Distance().upper << '\n';
  }
  return changed;
}
