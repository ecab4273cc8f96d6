// How often each step was seen. Its size follows the model, and not the number of rows.
#ifndef EPSIM_MODEL_IO_TABLE_STEP_COUNTS_H_
#define EPSIM_MODEL_IO_TABLE_STEP_COUNTS_H_

#include <string_view>
#include <tuple>
#include <vector>

#include "model/io/reading.h"

namespace epsim::internal {

class StepCounts {
 public:
  explicit StepCounts(Reading& reading) : reading_(reading), memory_(reading.context()) {}

  // `reward` is that of each of the steps, or null.
  void Add(StateId source, ActionId action, StateId target, std::uint64_t count,
           const Rational* reward = nullptr);
  // Adds the choices to the model. Their mean rewards go to `structure`, unless it is kNone.
  void Close(std::uint32_t structure = kNone);

 private:
  struct Taken {
    StateId source;
    ActionId action;
    std::uint64_t samples = 0;
    Rational reward = {};  // The sum.
  };
  struct Seen {
    std::uint32_t choice;
    std::uint64_t count;
  };

  Reading& reading_;
  Reservation memory_;
  Interner<std::pair<StateId, ActionId>> choice_numbers_;
  std::vector<Taken> choices_;
  HashMap<std::tuple<StateId, ActionId, StateId>, Seen> steps_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_TABLE_STEP_COUNTS_H_
