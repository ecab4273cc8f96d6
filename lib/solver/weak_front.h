// What a solver keeps under Observation::weak: the reduced models of the last question, and a plain
// solver of its own kind for them.
#ifndef EPSIM_SOLVER_WEAK_FRONT_H_
#define EPSIM_SOLVER_WEAK_FRONT_H_

#include <optional>

#include "solver/call_guard.h"
#include "solver/reduced_pair.h"

namespace epsim::internal {

template <class Inner, class Options>
class WeakFront {
 public:
  // `options` are the outer solver's.
  WeakFront(std::vector<Model> models, const Options& options, const WeakScope& scope,
            Context& context)
      : options_(options),
        context_(context),
        reduced_(std::move(models), options.observation, scope, context, options.tuning) {}

  ReducedPair& reduced() { return reduced_; }

  // For the reduced models as they are now.
  Inner& Present() {
    if (!inner_ || loss_ != reduced_.loss()) {
      const std::vector<Model> models = reduced_.models();
      options_.observation = reduced_.observation();
      inner_ =
          models.size() == 1 ? Inner(models[0], options_) : Inner(models[0], models[1], options_);
      loss_ = reduced_.loss();
    }
    return *inner_;
  }
  Inner& Exact() {
    reduced_.Reduce();
    return Present();
  }

  // What is left of the call's limits.
  Limits rest() const {
    Limits limits = context_.limits();
    if (limits.time) *limits.time -= context_.elapsed();
    return limits;
  }

  // The inner solver's counters, with those of reducing.
  Statistics Joined(const Statistics& outer) const {
    if (!inner_) return outer;
    Statistics all = inner_->statistics();
    all.peak_memory = std::max(all.peak_memory, outer.peak_memory);
    for (const auto counter :
         {&Statistics::reductions, &Statistics::reduced_first, &Statistics::reduced_second,
          &Statistics::hidden_decisions, &Statistics::pivot_splits})
      all.*counter = outer.*counter;
    return all;
  }

 private:
  Options options_;
  Context& context_;
  ReducedPair reduced_;
  std::optional<Inner> inner_;
  Rational loss_;  // Of its models.
};

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_WEAK_FRONT_H_
