// Matches the targets of two choices, the likeliest counterparts first.
#ifndef EPSIM_CORE_ALIGN_TARGET_MATCHER_H_
#define EPSIM_CORE_ALIGN_TARGET_MATCHER_H_

#include <cstdint>
#include <vector>

#include "core/align/likeness.h"
#include "core/align/target_match.h"
#include "core/step/challenge.h"

namespace epsim::internal {

class TargetMatcher {
 public:
  TargetMatcher(const Union& models, Likeness& likeness, Context& context)
      : graph_(models.graph()), masses_(models.masses()), likeness_(likeness), context_(context) {}

  // It links no targets that `may_link` refuses. The result holds until the next call.
  const TargetMatch& Match(ChoiceId first, ChoiceId second, Related may_link);
  // Small where the choices are likely counterparts. It spoils the result of Match.
  double Cost(ChoiceId first, ChoiceId second);

 private:
  struct Target {
    Entry entry;
    std::uint32_t parent;
    bool is_linked = false;
    std::uint64_t key = 0;  // These two are what it was last sorted by.
    double place = 0;
    // These two are of the group, and kept at its root.
    bool group_is_linked = false;
    Mass balance = 0;  // The first's mass, less the second's.
  };
  struct Offer {
    TargetMatch::Link link;
    Similarity similarity;
    double cost;
  };

  Pair StatesOf(TargetMatch::Link link) const {
    return {targets_[link.first].entry.target, targets_[link.second].entry.target};
  }
  double MassOf(std::uint32_t target) const;
  std::uint32_t Root(std::uint32_t target);
  void Join(std::uint32_t a, std::uint32_t b);
  void SortBy(Similarity similarity);
  bool AreFew() const;
  unsigned PossibleSimilarities() const;
  void GroupBisimilar();
  void MakeOffer(std::uint32_t first, std::uint32_t second, Similarity similarity);
  bool OfferByKeys(Similarity similarity, bool only_unlinked);
  bool MakeOffers(Similarity similarity, bool only_unlinked);
  bool OfferWithin(std::span<std::uint32_t> firsts, std::span<std::uint32_t> seconds,
                   Similarity similarity);
  void RankOffers();
  void DropSecondRateOffers();
  bool Fits(TargetMatch::Link link, bool may_share);
  void Take(const Offer& offer);
  void TakeOffers(Related may_link, bool may_share);
  void LinkBy(Similarity similarity, Related may_link);
  double DoubtOf(Pair pair);
  bool MatchPlainly(Entries from, Entries to, Related may_link);
  std::pair<std::uint32_t, Similarity> OnlyBestPartner(Entries from, std::uint32_t i,
                                                       Entries to) const;

  const Graph& graph_;
  const MassTable& masses_;
  Likeness& likeness_;
  Context& context_;

  // Of the current call.
  std::vector<Target> targets_;
  std::uint32_t first_count_ = 0;
  std::size_t unlinked_ = 0;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> bucket_;
  std::vector<Offer> offers_;
  TargetMatch match_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_TARGET_MATCHER_H_
