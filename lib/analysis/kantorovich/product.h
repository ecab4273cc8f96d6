// The pairs of classes that have been met, and bounds on their distances.
//
// An expanded pair has its cells: for each action, and each two choices with it, the pair of every
// two of their targets, row by row. The other pairs are the frontier, and have only the bounds of
// their states.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_PRODUCT_H_
#define EPSIM_ANALYSIS_KANTOROVICH_PRODUCT_H_

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "analysis/kantorovich/state_bounds.h"
#include "core/problem/pair_numbers.h"

namespace epsim::internal::kantorovich {

class Product {
 public:
  // These two stand for all pairs (s, s), and for all that Metric::AreApart.
  static constexpr PairId kEqual = 0;
  static constexpr PairId kApart = 1;
  static constexpr PairId kFirstPair = 2;

  Product(const Metric& metric, Context& context);

  PairId size() const { return static_cast<PairId>(nodes_.size()); }
  // For bisimulation (s, t) and (t, s) have one number, and this is either.
  Pair operator[](PairId id) const { return nodes_[id].pair; }
  PairId Find(Pair pair) const;  // kNone if it has not been met.
  PairId FindOrAdd(Pair pair);

  // Finds the bounds of states that `work` pays for, and gives them to all pairs.
  void AffordStateBounds(std::size_t work);
  const StateBounds& state_bounds() const { return state_bounds_; }

  // If the context stops it, the pair stays as it was.
  void Expand(PairId id);
  bool IsFrontier(PairId id) const { return nodes_[id].cell_count == kUnexpanded; }
  std::span<const PairId> cells(PairId id) const {
    return {nodes_[id].cells, IsFrontier(id) ? 0 : nodes_[id].cell_count};
  }
  std::size_t expanded_count() const { return size() - frontier_size_; }
  std::size_t weight() const { return cell_count_ + expanded_count(); }

  // The cells of two choices with one action, given the first cell of that action.
  const PairId* CellsOf(const PairId* first_cell, IdRange mine, IdRange theirs, ChoiceId c,
                        ChoiceId d) const;

  // Invariants: lower <= the distance <= ExactUpper <= upper, and one exact step raises no
  // ExactUpper.
  std::vector<Cost>& lower() { return lower_; }
  std::vector<Cost>& upper() { return upper_; }
  const std::vector<Cost>& lower() const { return lower_; }
  const std::vector<Cost>& upper() const { return upper_; }
  // It differs from `upper` only where a cycle was solved in fractions. Rounded up, its solution
  // would still be a bound, but one that a step may raise, and so no proof.
  Rational ExactUpper(PairId id) const;
  bool HasExactUpper(PairId id) const { return exact_upper_.contains(id); }
  void LowerExactUpper(PairId id,
                       const Rational& bound);  // Threads may call it for different pairs.

 private:
  static constexpr std::uint32_t kUnexpanded = UINT32_MAX;

  struct Node {
    Pair pair;
    const PairId* cells = nullptr;
    std::uint32_t cell_count = kUnexpanded;
  };
  // The pairs of one first state. The next pairs lie in the same few rows, which so stay in the
  // cache; and in a large model most rows have only one.
  struct Partners {
    StateId first = kNone;
    PairId id_of_first = kNone;
    std::unique_ptr<HashMap<StateId, PairId>> others;
  };

  PairId Add(Pair pair);
  std::span<PairId> RoomFor(std::size_t cells);

  const Metric& metric_;
  Context& context_;
  Reservation memory_;
  StateBounds state_bounds_;
  std::vector<Partners> partners_;
  std::vector<Node> nodes_;
  std::vector<Cost> lower_;
  std::vector<Cost> upper_;
  HashMap<PairId, Rational> exact_upper_;
  std::mutex exact_upper_mutex_;
  std::vector<std::vector<PairId>> pages_;  // Of cells, which never move.
  std::span<PairId> free_;
  std::size_t cell_count_ = 0;
  std::size_t frontier_size_ = 0;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_PRODUCT_H_
