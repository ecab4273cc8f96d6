// Decides by which means a probe is answered. It works on the quotient, so its states are classes.
//
// It first guesses a witness, by a search that follows a guide. A probe then goes through up to
// four stages, and moves on once the search has wasted as much work as the next stage costs:
//
//   1. The search alone (core/search), which visits only the pairs that a proof needs.
//   2. The envelope or the attractors (core/partition), which rule out most pairs at once, and the
//      search again.
//   3. A trap (core/partition), if no witness has been found so far.
//   4. The hand-over to refinement (core/refine), which tests all pairs, many at a time.
//
// So no stage much more than doubles the work. Work is counted in the arcs that a search looks at.
#ifndef EPSIM_CORE_PLANNER_PLANNER_H_
#define EPSIM_CORE_PLANNER_PLANNER_H_

#include <exception>
#include <map>
#include <optional>

#include "core/align/guides.h"
#include "core/partition/trap.h"
#include "core/planner/anytime_bound.h"
#include "core/planner/facts.h"
#include "core/planner/hand_over.h"
#include "core/planner/probe_schedule.h"
#include "core/planner/prober.h"

namespace epsim::internal {

struct AllowanceSpent : std::exception {};

class Planner final : public Prober {
 public:
  // A planner ends before its graph is edited, and passes on to the next what may still be of use.
  Planner(const Problem& problem, TestKind kind, Guides& guides, Facts facts = {});
  Facts TakeFacts(Outlook outlook) &&;
  // Of the first pair that it was asked about, or 1.
  Rational FirstUpperBound() const { return questions_.empty() ? 1 : Known(questions_[0]).upper; }

  // After an edit, old guides and flows can mislead. This makes the planner give up once it has
  // worked about as long as a fresh start would, on models of this size.
  void AllowNoMoreThanFreshStart(std::size_t size_of_models);
  // A proof cannot stop halfway with nothing. While one is made, giving up throws AllowanceSpent.
  void SetProving(bool is_proving);

  Problem problem() const override { return problem_; }
  TestKind kind() const { return kind_; }

  void Guess(Pair pair, Interval& known) override;
  bool Probe(Pair pair, const Tolerance& tolerance, Interval& known) override;
  bool PrefersDescent() const override { return schedule_.prefers_descent(); }
  Tolerance SplitOf(Pair pair, const Interval& known) const override;
  // Unless it is null, this gets a turn after each piece of work.
  void ShareTimeWith(AnytimeBound* bound) { anytime_bound_ = bound; }

  // Guesses, and then probes until the pair is decided. Nothing if it gives up.
  std::optional<bool> Decide(Pair pair, const Tolerance& tolerance);

  // These are for proofs, and need SetProving.
  bool Holds(Pair pair, const Tolerance& tolerance) { return Insist(pair, tolerance).value(); }
  // For a pair that holds: a relation with it.
  Witness WitnessOf(Pair pair, const Tolerance& tolerance);
  // If it was a trap that showed it to hold: that trap, which is far smaller than its pairs.
  std::optional<Trap> TrapOf(Pair pair, const Tolerance& tolerance) const;
  // For one that does not: a log that has its removal.
  const RemovalLog& Refutation(Pair pair, const Tolerance& tolerance);

 private:
  // What is known of a pair that was asked about, beyond the search's own bounds.
  struct Asked {
    Interval bounds = {};
    std::optional<Tolerance> refuted_at = {};
    std::optional<Tolerance> no_trap_at = {};
    bool is_trapped = false;
    std::size_t guides_tried = 0;
    std::optional<Rational> first_guess = {};
  };
  // Whether the search may stop at the pairs that earlier witnesses hold.
  enum class Reach { kNewPairs, kWholeWitness };

  Interval Known(Pair pair) const;
  std::optional<bool> Lookup(Pair pair, const Tolerance& tolerance) const;
  std::size_t work() const { return work_ + hand_over_.work(); }
  std::size_t WorkLeft() const;

  void FollowFirstGuide(Pair pair);
  bool FollowOtherGuide(Pair pair);
  void Follow(const Guide& guide, Pair pair);
  void NoteGuess() { first_detour_ = std::min(first_old_detour_, search_.log().numbers().size()); }

  Tolerance Widened(const Tolerance& tolerance) const;
  std::optional<bool> Insist(Pair pair, const Tolerance& tolerance);
  std::optional<bool> Try(Pair pair, const Tolerance& wanted, const Tolerance& top,
                          std::size_t budget);
  std::optional<bool> SearchInStages(Pair pair, const Tolerance& tolerance, std::size_t budget,
                                     Reach reach);
  bool WantsTrap(Pair pair, const Tolerance& tolerance);
  bool TryTrap(Pair pair, const Tolerance& tolerance);
  std::optional<bool> Refine(Pair pair, const Tolerance& tolerance);
  void GiveTurn(Pair pair);

  Problem problem_;
  TestKind kind_;
  Guides& guides_;
  NoGuide no_guide_;
  const Guide* guide_ = &no_guide_;  // The best so far.
  Search search_;
  EnvelopeFilter envelope_;
  HandOver hand_over_;
  ProbeSchedule schedule_;  // Of the pair last guessed.
  AnytimeBound* anytime_bound_ = nullptr;
  std::map<Pair, Asked> asked_;
  std::vector<Pair> questions_;  // The pairs that were asked about for their own sake.
  PairId first_old_detour_;      // See Facts.
  PairId first_detour_ = kNone;  // The same, once there is a guess.
  KeptRefutations refutations_;
  LastingEnvelope lasting_envelope_;
  std::optional<std::size_t> fresh_work_;
  std::size_t work_ = 0;        // Of the search.
  std::size_t extra_work_ = 0;  // Of envelopes, and of kept facts.
  std::size_t allowance_ = SIZE_MAX;
  bool is_proving_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PLANNER_PLANNER_H_
