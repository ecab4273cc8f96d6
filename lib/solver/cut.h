// A finite part of a solver's models: some explored states, and the frontier that they lead to.
#ifndef EPSIM_SOLVER_CUT_H_
#define EPSIM_SOLVER_CUT_H_

#include "epsim/witness.h"
#include "solver/exploration_order.h"

namespace epsim::internal {

class ModelCut {
 public:
  // It has the first `count` states of the order, and all of an ordinary model.
  ModelCut(const EditLog& log, const ExplorationOrder& order, std::size_t count, AskedPairs pairs,
           Context& context);

  // In these no pair with a state of the frontier is related, so they bound distances from above.
  const std::vector<Model>& models() const { return models_; }
  // In these every such pair is, so they bound them from below.
  std::vector<Model> HopefulModels() const;
  const AskedPairs& pairs() const { return pairs_; }
  // Its states of models on demand, with the frontier.
  std::size_t hosted_count() const { return numbers_[0].size() + numbers_[1].size(); }

  // From the states of the cut to the hosts' numbers.
  void Restore(Explanation& explanation) const;
  void Restore(epsim::Witness& witness) const;

 private:
  Model CutSide(const EditLog& log, const ExplorationOrder& order, std::size_t count, Side side);
  bool IsInFrontier(State state) const;
  void Restore(State& state) const;
  void Restore(Position& position) const;

  Context& context_;
  Reservation memory_;
  AskedPairs pairs_;
  std::vector<Model> models_;
  // By state of the cut. They ascend, so a whole model without gaps keeps its numbers.
  std::array<std::vector<StateId>, 2> numbers_;
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_CUT_H_
