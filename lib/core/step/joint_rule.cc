#include "core/step/joint_rule.h"

#include "core/step/apriori.h"
#include "core/step/combined.h"

namespace epsim::internal {

std::unique_ptr<JointRule> JointRule::For(TestKind kind, const Problem& problem, Pulse& pulse,
                                          Statistics& counters) {
  if (kind.answers == TestKind::Answers::kApriori) return MakeAprioriRule(problem, pulse);
  if (kind.answers == TestKind::Answers::kCombined)
    return MakeCombinedRule(problem, pulse, counters);
  return nullptr;
}

}  // namespace epsim::internal
