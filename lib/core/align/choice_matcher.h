// Matches the choices that two states have under one action, the likeliest counterparts first.
//
// Unless names tell bisimilar states apart, it does so only once for each pair of classes.
#ifndef EPSIM_CORE_ALIGN_CHOICE_MATCHER_H_
#define EPSIM_CORE_ALIGN_CHOICE_MATCHER_H_

#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "core/align/alignment.h"
#include "core/align/target_matcher.h"

namespace epsim::internal {

class ChoiceMatcher {
 public:
  ChoiceMatcher(const Union& models, Likeness& likeness, const Earnings& earnings, Context& context)
      : graph_(models.graph()),
        masses_(models.masses()),
        likeness_(likeness),
        earnings_(earnings),
        targets_(models, likeness, context) {}

  // Neither side is empty. The result holds until the next call.
  std::span<const Couple> Match(std::span<const ChoiceId> firsts,
                                std::span<const ChoiceId> seconds);

  std::size_t Bytes() const { return BytesOf(plans_) + 64 * known_.size(); }

 private:
  // Twins are the choices of one side that earn the same, and give the same masses to the same
  // classes. Choices are sorted by a hash of those, so a position means the same in bisimilar
  // states.
  struct Own {
    std::uint64_t row;
    ChoiceId choice;
    std::uint32_t twin = 0;         // The position of the first of its twins.
    std::uint32_t partner = kNone;  // Likewise, on the other side. Only that first twin has it.
    bool has_asked = false;
  };
  using Place = std::pair<std::uint64_t, double>;
  struct Candidate {
    double cost;
    std::uint32_t first;  // These two are positions.
    std::uint32_t second;
  };

  bool AreInOrder(std::span<const ChoiceId> firsts, std::span<const ChoiceId> seconds) const;
  std::uint64_t List(std::span<const ChoiceId> choices, std::vector<Own>& side) const;
  std::vector<Place> PlacesOf(std::span<const Own> side);
  template <class Visit>
  static void ForNeighbours(std::span<const Place> askers, std::span<const Own> answers,
                            std::span<const Place> places, Visit visit);
  void RankCandidates();
  void ChoosePartners();
  void TakeCandidates();

  const Graph& graph_;
  const MassTable& masses_;
  Likeness& likeness_;
  const Earnings& earnings_;
  TargetMatcher targets_;

  // Couples of positions. `known_` finds a run of them by a hash of both sides, and their sizes.
  std::vector<Couple> plans_;
  HashMap<std::tuple<std::uint64_t, std::size_t, std::size_t>, std::pair<std::size_t, std::size_t>>
      known_;

  // Of the current call.
  std::vector<Own> firsts_;
  std::vector<Own> seconds_;
  std::vector<Candidate> candidates_;
  std::vector<Couple> couples_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_CHOICE_MATCHER_H_
