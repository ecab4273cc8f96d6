// Signatures of states, from a colour on each choice.
#ifndef EPSIM_CORE_PARTITION_COLOURS_H_
#define EPSIM_CORE_PARTITION_COLOURS_H_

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

inline constexpr std::size_t kMostInSmallSet = 4;

// The SetHash of one to kMostInSmallSet values. It repeats the last, as a branch would cost more.
inline std::uint64_t SmallSetHash(std::span<const std::uint64_t> values) {
  if (values.size() == 1) return Mix(values[0]);
  const std::uint64_t a = values[0];
  const std::uint64_t b = values[1];
  const std::uint64_t c = values[std::min<std::size_t>(2, values.size() - 1)];
  const std::uint64_t d = values.back();
  const auto differ = [](std::uint64_t x, std::uint64_t y) {
    return std::uint64_t{0} - (x != y ? 1 : 0);
  };
  return Mix(a) + (Mix(b) & differ(b, a)) + (Mix(c) & differ(c, a) & differ(c, b)) +
         (Mix(d) & differ(d, a) & differ(d, b) & differ(d, c));
}

// A hash of the set of `values`, whatever their order and repeats. It may reorder them.
inline std::uint64_t SetHash(std::span<std::uint64_t> values) {
  constexpr std::size_t kFew = 16;
  if (values.size() - 1 < kMostInSmallSet) return SmallSetHash(values);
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
        colours_(std::make_unique_for_overwrite<std::uint64_t[]>(graph.choice_count())) {
    AdviseLargePages(colours_.get(), memory_.bytes());
  }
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
  void Prefetch(ChoiceId choice) const { __builtin_prefetch(colours_.get() + choice); }

  void Set(StateId owner, ChoiceId choice, std::uint64_t colour) {
    if (!hub_signatures_.empty() && IsHub(owner)) [[unlikely]] {
      Count(owner, colours_[choice], -1);
      Count(owner, colour, 1);
    }
    colours_[choice] = colour;
  }

  std::uint64_t Signature(StateId state) const {
    const IdRange choices = graph_.choices(state);
    const std::span<const std::uint64_t> own(colours_.get() + *choices.begin(), choices.size());
    return own.size() - 1 < kMostInSmallSet ? SmallSetHash(own) : SignatureOfMany(state, own);
  }

 private:
  static constexpr std::size_t kLargestNonHub = 128;

  bool IsHub(StateId state) const { return graph_.choices(state).size() > kLargestNonHub; }

  [[gnu::noinline]] std::uint64_t SignatureOfMany(StateId state,
                                                  std::span<const std::uint64_t> own) const {
    if (IsHub(state)) return hub_signatures_.at(state);
    std::array<std::uint64_t, kLargestNonHub> copy;  // NOLINT(*-member-init)
    std::ranges::copy(own, copy.begin());
    return SetHash(std::span(copy).first(own.size()));
  }

  [[gnu::noinline]] void Count(StateId hub, std::uint64_t colour, int change) {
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

#endif  // EPSIM_CORE_PARTITION_COLOURS_H_
