// From a model with hidden steps to its reduced model, which the strong questions are asked of.
// docs/certificates.md fixes the order of its states and choices, as the checker must find the
// same.
#ifndef EPSIM_ANALYSIS_WEAK_WEAK_REDUCTION_H_
#define EPSIM_ANALYSIS_WEAK_WEAK_REDUCTION_H_

#include <optional>
#include <span>
#include <vector>

#include "analysis/weak/running_on.h"
#include "core/problem/observer.h"
#include "epsim/question.h"

namespace epsim::internal {

struct ReducedModel {
  Model model;
  std::vector<StateId> entry_of;  // By old state; kNone unless it was asked about.
  std::vector<StateId> origin;    // By new state: the first old state of its class.
  std::size_t size = 0;           // Its states, without those that are only entries.
  std::size_t hidden_decisions = 0;
  Rational loss;  // The most that rounding has taken from a choice.
};

// It holds the weak quotient, from which reduced models of any precision can be made.
class WeakReduction {
 public:
  // It keeps what the states `asked` lead to and, `with_initial`, the initial distributions.
  WeakReduction(const Model& model, const Observation& observation, const Tuning& tuning,
                std::span<const StateId> asked, bool with_initial, Context& context);

  std::size_t size() const { return quotient_.graph.state_count(); }
  bool has_decisions() const;  // Whether some state has two choices.
  // The quotient as it is, in which the asked states stand for their entries.
  ReducedModel Unreduced();
  // Only exact arithmetic may meet decisions. Nothing if it takes too much work.
  std::optional<ReducedModel> Reduce(const Arithmetic& arithmetic, bool for_simulation);

 private:
  struct Stage {
    Graph graph;
    std::vector<StateId> origin;
    std::vector<StateId> kept;  // The asked states, and then the targets of `initial_`.
  };

  void AddStarts(Stage& stage, bool with_initial);
  Stage Merged(Stage stage);
  static Stage Reachable(Stage stage);
  ReducedModel Finish(Stage stage, bool for_simulation);
  Graph WithoutDivergence(const Graph& graph) const;
  ReducedModel Publish(Stage stage);

  Model model_;
  Observer observer_;
  Tuning tuning_;
  Context& context_;
  Reservation memory_;
  MassTable masses_;
  ActionId hidden_;
  std::vector<StateId> asked_;
  std::vector<std::vector<Rational>> initial_;  // The masses of the sets of labels that each draws.
  Stage quotient_;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_WEAK_WEAK_REDUCTION_H_
