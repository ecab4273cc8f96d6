// How often each step was seen. Its size follows the model, and not the number of rows.
#ifndef EPSIM_MODEL_IO_TABLE_STEP_COUNTS_H_
#define EPSIM_MODEL_IO_TABLE_STEP_COUNTS_H_

#include <string_view>
#include <tuple>
#include <vector>

#include "base/mix.h"
#include "model/io/reading.h"

namespace epsim::internal {

class StepCounts {
 public:
  explicit StepCounts(Reading& reading) : reading_(reading), memory_(reading.context()) {}

  // `reward` is that of each of the steps.
  void Add(StateId source, ActionId action, StateId target, std::uint64_t count,
           const Rational& reward = {});
  // In place of Add, for many single steps. It looks them up in batches, so that cache misses
  // overlap.
  void AddOne(StateId source, ActionId action, StateId target) {
    batch_.emplace_back(source, action, target);
    if (batch_.size() == kStepsInBatch) Flush();
  }
  // Adds the choices to the model. Their mean rewards go to `structure`, unless it is kNone.
  void Close(std::uint32_t structure = kNone);
  std::size_t distinct_steps() const { return steps_.size(); }  // Of those given to Add.

 private:
  static constexpr std::size_t kStepsInBatch = 1024;

  struct Taken {
    StateId source;
    ActionId action;
    std::uint64_t added = 0;  // By Add.
    Rational reward = {};     // The sum.
  };
  using Step = std::tuple<StateId, ActionId, StateId>;
  // Boost's has many collisions among small numbers.
  struct StepHash {
    std::size_t operator()(const Step& step) const {
      const auto [source, action, target] = step;
      return Mix(Mix(std::uint64_t{source} << 32U | action) + target);
    }
  };

  std::uint32_t ChoiceOf(StateId source, ActionId action);
  void Flush();

  Reading& reading_;
  Reservation memory_;
  Interner<std::pair<StateId, ActionId>> choice_numbers_;
  std::vector<Taken> choices_;
  HashMap<Step, std::uint64_t, StepHash> steps_;
  std::vector<Step> batch_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_TABLE_STEP_COUNTS_H_
