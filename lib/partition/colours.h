// Signatures of states, from a colour on each choice.
#ifndef EPSIM_PARTITION_COLOURS_H_
#define EPSIM_PARTITION_COLOURS_H_

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "base/mix.h"
#include "partition/partition.h"

namespace epsim::internal {

// A hash of the set of `values`, whatever their order and repeats.
inline std::uint64_t SetHash(std::span<const std::uint64_t> values,
                             std::vector<std::uint64_t>& scratch) {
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
  scratch.assign(values.begin(), values.end());
  std::ranges::sort(scratch);
  for (std::size_t i = 0; i < scratch.size(); ++i) {
    if (i == 0 || scratch[i] != scratch[i - 1]) hash += Mix(scratch[i]);
  }
  return hash;
}

// A state's signature is the SetHash of its choices' colours. For a state with
// many choices it is kept up to date by counting, so that neither recolouring
// nor signing ever takes more than constant time.
class Colours {
 public:
  // initial(choice) gives the first colours.
  template <class Initial>
  Colours(const Graph& graph, Context& context, Initial initial)
      : graph_(graph),
        memory_(context, graph.choice_count() * sizeof(std::uint64_t)),
        colours_(graph.choice_count()) {
    for (const StateId state : graph.states()) {
      for (const ChoiceId choice : graph.choices(state)) {
        colours_[choice] = initial(choice);
        if (IsHub(state)) Count(state, colours_[choice], 1);
      }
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

  std::uint64_t Signature(StateId state) {
    if (IsHub(state)) [[unlikely]]
      return hub_signatures_[state];
    const IdRange choices = graph_.choices(state);
    return SetHash(std::span(colours_).subspan(*choices.begin(), choices.size()), scratch_);
  }

 private:
  bool IsHub(StateId state) const { return graph_.choices(state).size() > 128; }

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
  std::vector<std::uint64_t> colours_;
  std::vector<std::uint64_t> scratch_;
  absl::flat_hash_map<StateId, std::uint64_t> hub_signatures_;
  absl::flat_hash_map<std::pair<StateId, std::uint64_t>, int> hub_counts_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PARTITION_COLOURS_H_
