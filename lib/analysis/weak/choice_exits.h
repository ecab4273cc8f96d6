// What each choice is under a partition that is being refined: inert, or an exit. A choice is
// looked at again only after its source or a target has moved, and only when that is asked for.
#ifndef EPSIM_ANALYSIS_WEAK_CHOICE_EXITS_H_
#define EPSIM_ANALYSIS_WEAK_CHOICE_EXITS_H_

#include <span>
#include <vector>

#include "analysis/weak/exits.h"
#include "core/partition/partition.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {

class ChoiceExits {
 public:
  struct Step {
    StateId source;
    ChoiceId choice;
  };

  // At first every choice is stale.
  ChoiceExits(const Graph& graph, const Partition& classes, Exits& exits, ActionId hidden,
              Context& context);

  // These two are as of the choice's last refresh.
  bool is_inert(ChoiceId choice) const { return marks_[choice].is_inert; }
  Exits::Exit exit(ChoiceId choice) const { return exit_of_[choice]; }
  std::span<const Step> inflows(StateId state) const { return inflows_[state]; }

  void NoteMoves(std::span<const StateId> moved);
  // Those that have become stale since the last RefreshAll, in order.
  std::span<const Step> stale() const { return stale_; }
  // Each returns whether the choice has changed. The second also serves a state that is alone.
  bool Refresh(Step step) { return marks_[step.choice].is_stale && Update(step); }
  bool Update(Step step);
  void RefreshAll();

  // The states with a choice that has changed since they were last taken.
  std::vector<StateId> TakeChanged() { return std::exchange(changed_, {}); }
  bool is_settled() const { return stale_.empty() && changed_.empty(); }

  std::size_t Bytes() const { return BytesOf(exit_of_, marks_, stale_, changed_); }

 private:
  struct Marks {
    bool is_inert : 1;
    bool is_stale : 1;
  };

  void MarkStale(Step step);

  const Graph& graph_;
  const Partition& classes_;
  Exits& exits_;
  ActionId hidden_;
  Context& context_;
  Predecessors<Step> inflows_;
  std::vector<Exits::Exit> exit_of_;  // By choice, unless it is inert.
  std::vector<Marks> marks_;          // By choice.
  std::vector<Step> stale_;
  std::vector<StateId> changed_;
  std::vector<Entry> row_;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_WEAK_CHOICE_EXITS_H_
