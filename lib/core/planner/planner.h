// Answers probes about one pair at a time, and decides by which means.
//
// It first guesses a witness by following a guide, which gives an upper bound. A probe then starts
// with the search, and takes a remedy once the search has wasted what that remedy costs: first the
// envelope, and then the hand-over to refinement. So no remedy much more than doubles the work.
#ifndef EPSIM_CORE_PLANNER_PLANNER_H_
#define EPSIM_CORE_PLANNER_PLANNER_H_

#include <map>
#include <optional>
#include <vector>

#include "core/align/guides.h"
#include "core/planner/hand_over.h"
#include "core/search/search.h"

namespace epsim::internal {

class Planner {
 public:
  Planner(const Problem& problem, TestKind kind, Guides& guides);

  const Problem& problem() const { return problem_; }
  TestKind kind() const { return kind_; }
  const Guide& guide() const { return *guide_; }

  // What has been shown so far about the pair's distance.
  Interval Known(Pair pair) const;
  // Whether refinement holds a relation with the pair, which makes probes up to its upper bound
  // cheap.
  bool HasRelation(Pair pair) const {
    return hand_over_.HasTaken(pair) && hand_over_.has_succeeded();
  }
  // Grows with the work done, in about arcs looked at.
  std::size_t work() const { return work_ + hand_over_.work(); }

  // Follows the first guide that has the pair's states alike, unless a witness is at hand.
  void Guess(Pair pair);
  // Follows the other guides. Returns whether one gave a better bound.
  bool GuessAgain(Pair pair);

  // Gives up once the search has done `patience` of work, which is not lost.
  std::optional<bool> Probe(Pair pair, const Tolerance& tolerance, std::size_t patience = SIZE_MAX);
  bool Holds(Pair pair, const Tolerance& tolerance);

  // For a pair that holds: a relation with it.
  Witness WitnessOf(Pair pair, const Tolerance& tolerance);
  // For one that does not: a log that has its removal.
  const RemovalLog& Refutation(Pair pair, const Tolerance& tolerance);

 private:
  friend class KeptFacts;

  // What is known of a pair that was asked about, beyond the search's own bounds.
  struct Asked {
    Interval bounds = {};
    std::optional<Tolerance> refuted_at = {};
    std::size_t guides_tried = 0;
    std::optional<Rational> first_guess = {};
  };

  std::optional<bool> Lookup(Pair pair, const Tolerance& tolerance) const;
  void Follow(const Guide& guide, Pair pair);
  std::optional<bool> SearchWithRemedies(Pair pair, const Tolerance& tolerance,
                                         std::size_t patience, bool fully);

  Problem problem_;
  TestKind kind_;
  Guides& guides_;
  NoGuide no_guide_;
  const Guide* guide_ = &no_guide_;  // The best so far.
  RemovalLog log_;
  Search search_;
  EnvelopeRemedy envelope_;
  HandOver hand_over_;
  std::vector<Remedy*> remedies_ = {&envelope_, &hand_over_};  // Cheapest first.
  std::map<Pair, Asked> asked_;
  std::size_t work_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PLANNER_H_
