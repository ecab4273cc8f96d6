// The reduced models of one question with hidden steps, and the ways to them and back.
#ifndef EPSIM_SOLVER_REDUCED_PAIR_H_
#define EPSIM_SOLVER_REDUCED_PAIR_H_

#include <array>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "analysis/weak/weak_reduction.h"
#include "core/problem/union.h"
#include "epsim/certificate.h"
#include "epsim/diff.h"

namespace epsim::internal {

// Which states a question is about. It decides what a reduction keeps.
struct WeakScope {
  static WeakScope Of(const std::optional<StatePair>& states, Relation relation) {
    return {states, false, relation != Relation::kBisimulation};
  }
  static WeakScope OfAll(Relation relation) {
    return {{}, true, relation != Relation::kBisimulation};
  }
  friend bool operator==(const WeakScope&, const WeakScope&) = default;

  std::optional<StatePair> states;  // Absent for the whole models.
  bool is_all;
  bool is_simulation;
};

class ReducedPair {
 public:
  ReducedPair(std::vector<Model> models, Observation observation, const WeakScope& scope,
              Context& context, const Tuning& tuning = {});

  const WeakScope& scope() const { return scope_; }

  // Each makes the reduced models anew, unless it has them. This one is exact.
  void Reduce();
  // Exact if that is cheap or needed, and returns whether it is. Otherwise it changes nothing.
  bool TryToReduce();
  // Rounded, each time more finely, and at last exact.
  void ReduceMoreFinely();
  // Whether the question's two sides are weakly bisimilar, which needs no running on.
  bool AreWeaklyBisimilar();

  // The rest need reduced models.
  bool has_models() const { return !reduced_.empty(); }
  Rational loss() const;  // Rounding has moved no distance by more.
  std::vector<Model> models() const;
  Observation observation() const;  // For those.

  State EntryOf(State state) const {
    return {state.side, reduced_[IndexOf(state.side)].entry_of[state.id]};
  }
  std::optional<StatePair> EntriesOf(const std::optional<StatePair>& states) const;
  std::vector<StatePair> EntriesOf(std::span<const StatePair> pairs) const;
  // Turns a table by reduced state into one by old state.
  void ReadThroughEntries(std::array<std::vector<StateId>, 2>& tables) const;

  // Each turns an answer about the reduced models into one about the old.
  std::optional<Explanation> Restored(std::optional<Explanation> explanation) const;
  Certificate Restored(const Certificate& certificate) const;
  void Restore(Mismatch& mismatch) const;

 private:
  bool Make(const Arithmetic& arithmetic);
  void Restore(Position& at) const;
  void Restore(std::vector<State>& states) const;

  std::vector<Model> models_;
  Observation observation_;
  WeakScope scope_;
  Tuning tuning_;
  Context& context_;
  Reservation memory_;
  std::deque<WeakReduction> reductions_;
  std::vector<ReducedModel> reduced_;
  unsigned bits_ = 0;  // Of those; 0 if they are exact.
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_REDUCED_PAIR_H_
