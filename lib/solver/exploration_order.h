// The order in which one question explores its models on demand. Each cut is a prefix of it.
#ifndef EPSIM_SOLVER_EXPLORATION_ORDER_H_
#define EPSIM_SOLVER_EXPLORATION_ORDER_H_

#include <deque>
#include <map>

#include "solver/edit_log.h"

namespace epsim::internal {

// Either one absent pair, for the two whole models, or some pairs of states.
using AskedPairs = std::vector<std::optional<StatePair>>;

// Its states have the ids of their Exploration. They come in layers, by the cost of the cheapest
// path to them. Both sides share the layers, so that like models are cut alike.
class ExplorationOrder {
 public:
  // Without `gamma` each step costs 1. With it, a step costs more the less it is likely to count.
  ExplorationOrder(const EditLog& log, const AskedPairs& pairs, std::optional<double> gamma,
                   Context& context);

  std::span<const State> roots() const { return roots_; }
  std::span<const State> states() const { return order_; }
  bool is_complete() const { return queue_.empty(); }
  std::uint64_t next_cost() const { return queue_.begin()->first; }
  // The first end of a layer from `count` on, if the order has got that far.
  std::optional<std::size_t> EndOfLayer(std::size_t count) const;
  std::size_t LayersWithin(std::size_t count) const;
  // Whether both sides are one model, so that a state is the same on either.
  bool are_sides_one() const { return are_sides_one_; }
  std::size_t Bytes() const;

  // Explores the next state, and returns the number of its targets. It does not poll.
  std::size_t Advance();

  // Calls visit(id, probability) for each target of a state in the order, as edited.
  template <class Visit>
  void ForEachTarget(State state, Visit visit) const {
    Exploration& host = *log_.host(state.side);
    if (!IsEdited(state)) {
      for (const auto [target, value] : host.entries_of_state(state.id))
        visit(target, host.probability(value));
      return;
    }
    for (const Choice& choice : log_.Content({state.side, host.NumberOf(state.id)}).choices) {
      for (const auto& [target, probability] : choice.distribution)
        visit(host.IdOf(target), probability);
    }
  }
  bool IsEdited(State state) const {
    return log_.HasEditedStates() &&
           log_.IsEdited({state.side, log_.host(state.side)->NumberOf(state.id)});
  }

 private:
  void AddRoot(State numbered);
  void Offer(State state, std::uint64_t cost);
  std::uint64_t CostOfStep(const Rational& probability) const;

  const EditLog& log_;
  std::optional<double> gamma_;
  Context& context_;
  bool are_sides_one_;
  std::vector<State> roots_;
  std::vector<State> order_;
  std::vector<std::size_t> ends_of_layers_;
  std::array<std::vector<std::uint64_t>, 2> costs_;  // By id: the least so far. It may be short.
  // By cost. A state may be in it at a higher cost too, but never as the first.
  std::map<std::uint64_t, std::deque<State>> queue_;
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_EXPLORATION_ORDER_H_
