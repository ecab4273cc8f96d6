#include "checker.h"

#include <epsim/epsim.h>

#include <iostream>
#include <optional>

namespace {

epsim::Model ModelOf(const Chain& chain) {
  const epsim::SparseRows rows = {
      .choice_starts = chain.row_starts, .labels = {{"goal", {chain.goal}}}, .initial_states = {0}};
  return epsim::FromSparseRows(rows, [&](std::size_t i) {
    return epsim::SparseEntry<double>{chain.entries[i].column, chain.entries[i].value};
  });
}

// The second side's targets, with the first side's probabilities. Nothing, if
// more than probabilities differ.
std::optional<epsim::Choice> Repaired(const epsim::Mismatch& mismatch) {
  if (mismatch.kind != epsim::Difference::Kind::kMass) return std::nullopt;
  epsim::Choice choice = {.action = mismatch.name};
  for (const epsim::MatchedTargets& targets : mismatch.targets) {
    if (targets.second.empty()) return std::nullopt;
    for (const epsim::State target : targets.second) {
      choice.distribution.push_back({target.id, targets.first_mass / targets.second.size()});
    }
  }
  return choice;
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
  epsim::Solver solver(ModelOf(specification), ModelOf(chain));
  int changed = 0;
  while (!solver.Check({percent, 100}).related()) {
    // The difference with the greatest impact, whatever numbers the two give their states.
    const epsim::Mismatch worst = solver.Diff({.most = 1}).mismatches.at(0);
    const std::optional<epsim::Choice> repaired = Repaired(worst);
    if (!repaired) return -1;
    const epsim::StateId row = worst.at.second->id;
    solver.ReplaceChoice(epsim::Right(row), 0, *repaired);
    for (std::size_t i = chain.row_starts[row]; i < chain.row_starts[row + 1]; ++i) {
      chain.entries[i].value = 0;
      for (const auto& [target, probability] : repaired->distribution) {
        if (target == chain.entries[i].column) chain.entries[i].value = probability.ToDouble();
      }
    }
    ++changed;
    std::cout << "repaired row " << row << ", distance " << solver.Distance().upper << '\n';
  }
  return changed;
}
