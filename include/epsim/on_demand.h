// Models that a host gives state by state, and that may be huge or infinite.
//
//   const OnDemand queue(0, [](StateId length) -> StateDescription {
//     if (length == 0) return {{"empty"}, {{"step", {{1, 1}}}}};
//     return {{}, {{"step", {{length + 1, {2, 5}}, {length - 1, {3, 5}}}}}};
//   });
//   const Verdict verdict = Solver(queue, specification).Check({1, 100});
//
// A solver explores until the answer no longer depends on the rest. On an infinite model that may
// never be, so give its calls Limits. docs/on-demand.md says which questions end.
// Explain may go on to better an explanation that it has. It returns that one if it then meets a
// limit or a fault of the host, and throws only if it is stopped.
#ifndef EPSIM_ON_DEMAND_H_
#define EPSIM_ON_DEMAND_H_

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"

namespace epsim {
namespace internal {
class Exploration;
struct OnDemandAccess;
}  // namespace internal

// All that a model says about one state, except its name.
struct StateDescription {
  std::vector<std::string> labels = {};
  std::vector<Choice> choices = {};
  Rewards rewards = {};
};

struct OnDemandOptions {
  // By structure: the least and the greatest reward of a step, which is the state's plus the
  // choice's. The Kantorovich distance needs that of the structure that it observes.
  std::map<std::string, std::pair<Rational, Rational>> reward_ranges = {};
  // For messages, and for guessing which states of two models belong together.
  std::function<std::string(StateId)> name = {};
};

// The host numbers its states as it likes, below 2^32 - 1, and all answers use those numbers.
// Copies share what has been explored. They, and the solvers that have them, serve one thread at a
// time.
class OnDemand {
 public:
  // It is called on the thread that asks, and once for each state. If it throws a std::exception or
  // returns a bad row, the call throws an Error that names the state and has the exception nested
  // in it. A later call then tries that state again.
  using Explore = std::function<StateDescription(StateId)>;

  OnDemand(StateId initial, Explore explore, const OnDemandOptions& options = {});
  OnDemand(const std::vector<Distribution>& initial, Explore explore,
           const OnDemandOptions& options = {});
  // So that either side of a comparison may be an ordinary model.
  OnDemand(const Model& model);  // NOLINT(google-explicit-constructor)

  std::size_t explored_count() const;

  // Explores all that the initial states lead to, for the calls that need a Model. Its states are
  // in the order of the host's numbers. If those have gaps and no names, they become the names.
  // Throws Error at a limit.
  Model Whole(const Limits& limits = {}) const;

 private:
  friend struct internal::OnDemandAccess;

  Model model_;
  std::shared_ptr<internal::Exploration> exploration_;  // Null for an ordinary model.
};

}  // namespace epsim

#endif  // EPSIM_ON_DEMAND_H_
