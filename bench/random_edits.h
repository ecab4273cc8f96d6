// Random edits of a solver's right model, as a host would make them.
#ifndef EPSIM_BENCH_RANDOM_EDITS_H_
#define EPSIM_BENCH_RANDOM_EDITS_H_

#include <algorithm>
#include <functional>
#include <map>
#include <random>
#include <vector>

#include "epsim/epsim.h"

namespace epsim::bench {

inline constexpr std::int64_t kShares = 1000;

using Edit = std::function<void()>;

struct EditTask {
  Solver& solver;
  const Model& right;  // As it was at first.
  Rational most;       // The mass that an edit may move.
  std::mt19937_64& random;

  StateId AnyState() const { return static_cast<StateId>(random() % right.state_count()); }

  // One with several targets, in random order.
  ChoiceReplacement AnyChoice() const {
    while (true) {
      const State state = Right(AnyState());
      std::vector<Choice> choices = solver.Choices(state);
      const std::size_t index = choices.empty() ? 0 : random() % choices.size();
      if (choices.empty() || choices[index].distribution.size() < 2) continue;
      std::ranges::shuffle(choices[index].distribution, random);
      return {state, index, std::move(choices[index])};
    }
  }

  // Moves some of the mass of the choice's first target.
  void Divert(ChoiceReplacement edit, StateId taker) const {
    Distribution& targets = edit.choice.distribution;
    const Rational share(static_cast<std::int64_t>(1 + random() % kShares), kShares);
    const Rational moved = std::min(targets[0].probability, most * share);
    targets[0].probability = targets[0].probability - moved;
    targets.push_back({taker, moved});
    solver.ReplaceChoice(edit.state, edit.index, edit.choice);
  }
};

inline Edit MoveMass(const EditTask& task) {
  return
      [&task, edit = task.AnyChoice()] { task.Divert(edit, edit.choice.distribution[1].target); };
}

inline Edit MoveToNewTarget(const EditTask& task) {
  return [&task, edit = task.AnyChoice()] { task.Divert(edit, task.AnyState()); };
}

// The new state is a copy of a target, with a little of its mass.
inline Edit Grow(const EditTask& task) {
  return [&task, edit = task.AnyChoice()] {
    const StateId original = edit.choice.distribution[0].target;
    const State copy = task.solver.AddState(Side::kRight);
    for (const Choice& choice : task.solver.Choices(Right(original)))
      task.solver.AddChoice(copy, choice);
    if (original < task.right.state_count()) {
      for (const std::string& label : task.right.Labels(original))
        task.solver.SetLabel(copy, label, true);
    }
    task.Divert(edit, copy.id);
  };
}

// The parameter is the larger probability of the commonest choice with two targets.
inline Edit ChangeParameter(const EditTask& task) {
  std::map<Rational, std::vector<ChoiceReplacement>> by_value;
  for (StateId state = 0; state < task.right.state_count(); ++state) {
    for (std::size_t index = 0; Choice & choice : task.right.Choices(state)) {
      if (Distribution& targets = choice.distribution; targets.size() == 2) {
        std::ranges::stable_sort(targets, std::greater(), &Transition::probability);
        const Rational value = targets[0].probability;
        by_value[value].push_back({Right(state), index, std::move(choice)});
      }
      ++index;
    }
  }
  std::vector<ChoiceReplacement> edits;
  for (auto& [value, choices] : by_value) {
    if (choices.size() > edits.size()) edits = std::move(choices);
  }
  const Rational moved =
      task.most * Rational(static_cast<std::int64_t>(1 + task.random() % kShares), kShares);
  for (ChoiceReplacement& edit : edits) {
    Distribution& targets = edit.choice.distribution;
    targets[0].probability = targets[0].probability - moved;
    targets[1].probability = targets[1].probability + moved;
  }
  return [&task, edits = std::move(edits)] { task.solver.ReplaceChoices(edits); };
}

}  // namespace epsim::bench

#endif  // EPSIM_BENCH_RANDOM_EDITS_H_
