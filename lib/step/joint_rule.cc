#include "step/joint_rule.h"

#include "step/apriori.h"

namespace epsim::internal {

std::unique_ptr<JointRule> JointRule::For(TestKind kind, const Problem& problem, Pulse& pulse) {
  if (kind.answers == TestKind::Answers::kApriori) return MakeAprioriRule(problem, pulse);
  return nullptr;
}

}  // namespace epsim::internal
