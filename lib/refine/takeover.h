// Where a search meets nearly every pair, the engine for whole relations does
// the same work many times as fast. It takes over, and hands back exclusions
// under which the search cannot guess wrong.
#ifndef EPSIM_REFINE_TAKEOVER_H_
#define EPSIM_REFINE_TAKEOVER_H_

#include <optional>
#include <vector>

#include "refine/exclusion.h"
#include "refine/refinement.h"

namespace epsim::internal {

// A sweep from `top` down, until the goal is removed or `bottom` is done.
class Takeover {
 public:
  struct Task {
    Pair goal;
    Integer top;
    Integer bottom;

    friend bool operator==(const Task&, const Task&) = default;
  };
  struct Result {
    Integer level;  // What it excludes is unrelated below this.
    Exclusion exclusion;
    bool complete;  // It excludes all such pairs.
  };

  // About its cost, in steps of the search; SIZE_MAX if memory would not allow it.
  static std::size_t Price(const Problem& problem, TestKind kind);

  // `envelope` must be valid at the top.
  Takeover(const Problem& problem, TestKind kind, Task task, SplitTree envelope);

  const Task& task() const { return task_; }

  // If the context stops it, a later call goes on from there.
  std::vector<Result> Run();

 private:
  Task task_;
  SplitTree envelope_;
  std::shared_ptr<Removals> removals_;
  Refinement refinement_;
  Integer level_;
  std::uint32_t round_ = 1;
  std::optional<std::uint32_t> round_above_level_;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_TAKEOVER_H_
