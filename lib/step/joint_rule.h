// How several choices answer together, where none does alone.
#ifndef EPSIM_STEP_JOINT_RULE_H_
#define EPSIM_STEP_JOINT_RULE_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "base/pulse.h"
#include "step/challenge.h"

namespace epsim::internal {

struct JointAnswer {
  bool passed = false;
  // If it passed: some pairs that are enough for that, in the order of the sides.
  std::vector<Pair> support = {};
  // If not: a set of the choice's targets that outweighs every answer.
  std::vector<Entry> set = {};
};

// One serves one thread.
class JointRule {
 public:
  // Null for the strong test, which has no joint answers.
  static std::unique_ptr<JointRule> For(TestKind kind, const Problem& problem, Pulse& pulse);
  virtual ~JointRule() = default;

  virtual JointAnswer Answer(const Challenge& challenge, Related related,
                             const Tolerance& tolerance) = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_STEP_JOINT_RULE_H_
