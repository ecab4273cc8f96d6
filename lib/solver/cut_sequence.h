// Ever larger cuts for one question about models on demand.
#ifndef EPSIM_SOLVER_CUT_SEQUENCE_H_
#define EPSIM_SOLVER_CUT_SEQUENCE_H_

#include <exception>

#include "solver/cut.h"

namespace epsim::internal {

struct CutPlan {
  AskedPairs pairs = {std::nullopt};
  std::optional<double> gamma = {};  // See ExplorationOrder.
  // If the answer needs just the states within so many steps. For kAnyDepth there is only one cut.
  std::optional<std::uint64_t> depth = {};

  friend bool operator==(const CutPlan&, const CutPlan&) = default;
};

inline constexpr std::uint64_t kAnyDepth = UINT64_MAX;

// Ends the work on a cut. It is no Error, so that nothing on its way takes it for a limit.
struct WholeIsKnown {};

class CutSequence {
 public:
  CutSequence(const EditLog& log, const CutPlan& plan, Context& context);

  const CutPlan& plan() const { return plan_; }
  // Whether no answer on the cut depends on its frontier.
  bool is_exact() const { return IsAtEnd() && count_ == order_.states().size(); }
  // Without `gamma`: the states within fewer steps than this are explored in the cut.
  std::size_t layers() const { return order_.LayersWithin(count_); }
  std::size_t size() const { return count_; }
  const ModelCut& cut();

  // Explores for the first cut, or for one so many times as large as the last. Throws Error at a
  // limit, and then keeps its cut.
  void Start();
  void Grow(std::size_t factor);
  // For a cut that no larger one can better: returns whether the models end soon after it.
  bool TryToFinish();

  // Explores beyond the cut, in proportion to the time that was spent on it since the last call. A
  // finite model so costs little more than its whole, however slow its host and however hard its
  // cuts. Throws WholeIsKnown if it comes to the end.
  void LookAhead(std::chrono::duration<double> spent);
  bool IsWorthLookingAhead() const;

 private:
  std::size_t most_states() const { return context_.limits().states.value_or(SIZE_MAX); }
  bool IsAtEnd() const {
    return order_.is_complete() || order_.next_cost() > plan_.depth.value_or(kAnyDepth);
  }
  void Advance();
  void GrowTo(std::size_t count);

  const EditLog& log_;
  CutPlan plan_;
  Context& context_;
  Reservation memory_;
  ExplorationOrder order_;
  std::size_t count_ = 0;
  std::chrono::duration<double> time_overdrawn_ = {};
  std::exception_ptr fault_ahead_;  // Of the next state, which an answer may yet do without.
  std::optional<ModelCut> cut_;
};

// Of a log with one model on demand. Throws Error at a limit.
Model WholeOf(const EditLog& log, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_CUT_SEQUENCE_H_
