// Signatures of states, from a colour on each choice.
#ifndef EPSIM_PARTITION_COLOURS_H_
#define EPSIM_PARTITION_COLOURS_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "base/mix.h"
#include "base/tables.h"
#include "model/graph.h"

namespace epsim::internal {

// A hash of the set of `values`, whatever their order and repeats. It may reorder them.
inline std::uint64_t SetHash(std::span<std::uint64_t> values) {
  constexpr std::size_t kFew = 16;
  if (values.size() == 1) return Mix(values[0]);
  std::uint64_t hash = 0;
  if (values.size() <= kFew) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      bool repeated = false;
      for (std::size_t j = 0; j < i; ++j) repeated |= values[i] == values[j];
      hash += repeated ? 0 : Mix(values[i]);
    }
    return hash;
  }
  std::ranges::sort(values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i == 0 || values[i] != values[i - 1]) hash += Mix(values[i]);
  }
  return hash;
}

// A state's signature is the SetHash of its choices' colours. For a state with
// many choices it is kept up to date by counting, so that neither recolouring
// nor signing ever takes more than constant time.
class Colours {
 public:
  // NOLINTBEGIN(*-c-arrays)
  Colours(const Graph& graph, Context& context)
      : graph_(graph),
        memory_(context, graph.choice_count() * sizeof(std::uint64_t)),
        colours_(std::make_unique_for_overwrite<std::uint64_t[]>(graph.choice_count())) {}
  // NOLINTEND(*-c-arrays)

  // Must come first for each state that is used. initial(choice) gives a colour.
  template <class Initial>
  void Start(StateId state, Initial initial) {
    for (const ChoiceId choice : graph_.choices(state)) {
      colours_[choice] = initial(choice);
      if (IsHub(state)) Count(state, colours_[choice], 1);
    }
  }

  std::uint64_t operator[](ChoiceId choice) const { return colours_[choice]; }

  void Set(StateId owner, ChoiceId choice, std::uint64_t colour) {
    if (!hub_signatures_.empty() && IsHub(owner)) [[unlikely]] {
      Count(owner, colours_[choice], -1);
      Count(owner, colour, 1);
    }
    colours_[choice] = colour;
  }

  std::uint64_t Signature(StateId state) const {
    if (IsHub(state)) return hub_signatures_.at(state);
    std::array<std::uint64_t, kLargestNonHub> own;  // NOLINT(*-member-init)
    const IdRange choices = graph_.choices(state);
    std::copy_n(colours_.get() + *choices.begin(), choices.size(), own.begin());
    return SetHash(std::span(own).first(choices.size()));
  }

 private:
  static constexpr std::size_t kLargestNonHub = 128;

  bool IsHub(StateId state) const { return graph_.choices(state).size() > kLargestNonHub; }

  void Count(StateId hub, std::uint64_t colour, int change) {
    int& count = hub_counts_[{hub, colour}];
    if (count == 0) hub_signatures_[hub] += Mix(colour);
    count += change;
    if (count == 0) {
      hub_signatures_[hub] -= Mix(colour);
      hub_counts_.erase({hub, colour});
    }
  }

  const Graph& graph_;
  Reservation memory_;
  std::unique_ptr<std::uint64_t[]> colours_;  // NOLINT(*-c-arrays): unused pages stay untouched.
  HashMap<StateId, std::uint64_t> hub_signatures_;
  HashMap<std::pair<StateId, std::uint64_t>, int> hub_counts_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_COLOURS_H_
