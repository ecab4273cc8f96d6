// How likely two states are to stand for each other, by all that is known of them.
#ifndef EPSIM_CORE_ALIGN_LIKENESS_H_
#define EPSIM_CORE_ALIGN_LIKENESS_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "core/align/profiles.h"
#include "core/partition/quotient.h"
#include "core/problem/problem.h"
#include "core/problem/split_tree.h"
#include "core/problem/union.h"

namespace epsim::internal {

// What two states have in common, the most telling first.
enum class Similarity : std::uint8_t {
  kClassAndName,
  kClass,  // They are bisimilar.
  kShapeAndName,
  kShape,  // They would be, but for the probabilities.
  kName,
  kLabels,
  kNothing,
};

// It speaks of the states of the union.
class Likeness {
 public:
  // The quotient's classes must be those of 0-bisimilarity.
  Likeness(const Union& models, const Quotient& quotient, Pair start, Context& context);

  StateId ClassOf(StateId state) const { return quotient_.class_of[state]; }
  StateId class_count() const { return quotient_.graph.state_count(); }
  bool has_names() const { return !name_of_.empty(); }
  // The left model's state with the name of `state`; else that itself.
  StateId NamesakeOf(StateId state) const { return has_names() ? name_of_[state] : state; }

  Similarity Of(Pair pair) const;
  // States with that similarity have equal keys.
  std::uint64_t Key(StateId state, Similarity similarity) const;
  // For how many steps their shapes agree; kNone for ever.
  std::uint32_t Agreement(Pair pair) const {
    return shape_.SeparationRound(ClassOf(pair.s), ClassOf(pair.t));
  }
  // Whether both models have a state with its shape.
  bool HasSharedShape(StateId state) const { return sides_[BlockOf(state)] == kBothSides; }

  // From 0 to 1. It is small where the probabilities of the next steps are close.
  double Remoteness(Pair pair);
  // Orders in which counterparts come close together, for where there are too many to try all.
  double PlaceOf(StateId state);
  std::pair<std::uint64_t, double> PlaceOf(Entries choice);
  // From now on the second has the place of its first partner.
  void NotePartners(Pair pair);

 private:
  static constexpr std::uint8_t kBothSides = 3;

  BlockId BlockOf(StateId state) const { return shape_.block_of[ClassOf(state)]; }
  void FindNamesakes();
  [[gnu::noinline]] void FindProfiles();
  const Profile& ProfileOf(StateId state) {
    if (profiles_.empty()) FindProfiles();
    return profiles_[ClassOf(state)];
  }

  const Union& models_;
  const Quotient& quotient_;
  Context& context_;
  Reservation memory_;
  SplitTree shape_;
  bool starts_alike_;
  std::vector<std::uint8_t> sides_;  // By block, as bits.
  std::vector<StateId> name_of_;     // Empty if names say nothing.
  std::vector<StateId> partners_;    // By class, or kNone.
  std::vector<Profile> profiles_;    // By class, once they are needed.
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_LIKENESS_H_
