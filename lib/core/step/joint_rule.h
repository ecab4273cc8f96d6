// How several choices answer together, where none does alone.
#ifndef EPSIM_CORE_STEP_JOINT_RULE_H_
#define EPSIM_CORE_STEP_JOINT_RULE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "base/pulse.h"
#include "core/step/challenge.h"

namespace epsim::internal {

struct JointAnswer {
  struct WeightedSet {
    Rational weight;
    std::vector<Entry> targets;  // Of the choice.
  };

  bool passed = false;
  // If known: as in Response. `bound` is the same exactly, if a linear program gave it.
  std::optional<Estimate> deficit = {};
  std::optional<Rational> bound = {};
  // If it passed: some pairs that are enough for that, in the order of the sides. For a mixture,
  // the weight of each answer too, and the flow on each of those pairs, which may repeat.
  std::vector<Pair> support = {};
  std::vector<Rational> mixture = {};
  std::vector<Rational> flows = {};
  // If not: sets whose weighted masses outweigh every answer. The weights add up to at most 1.
  std::vector<WeightedSet> sets = {};
};

// One serves one thread.
class JointRule {
 public:
  virtual ~JointRule() = default;

  virtual JointAnswer Answer(const Challenge& challenge, Related related,
                             const Tolerance& tolerance) = 0;

  // The next two are only for a test that has a distance.
  // The deficit, or any bound on it up to known.lower. known.upper is that of a single answer.
  virtual Rational Deficit(const Challenge&, Related, const Interval& known) { return known.upper; }
  // The best mixture, with sets that show that there is no better one.
  virtual JointAnswer Best(const Challenge&, Related) { return {}; }
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_STEP_JOINT_RULE_H_
