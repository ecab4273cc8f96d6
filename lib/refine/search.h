// Pair refinement on the fly, for questions about a few pairs.
//
// A probe assumes the pair, finds flows that justify it, and goes on to the
// pairs that carry flow. When one fails, only its users are tested again. If
// the pair survives, what it still needs is an epsilon-relation: the witness.
//
// Between probes the search keeps only bounds, which stay true, and flows,
// which are checked before use. So probes may come in any order of epsilon, and
// one that is stopped loses nothing.
#ifndef EPSIM_REFINE_SEARCH_H_
#define EPSIM_REFINE_SEARCH_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "partition/envelope.h"
#include "partition/quotient_editor.h"
#include "refine/lasting_envelope.h"
#include "refine/lemma.h"
#include "refine/matcher.h"
#include "refine/pair_graph.h"
#include "refine/takeover.h"

namespace epsim::internal {

// Bounds on a distance, in units.
struct Interval {
  Integer lower;
  Integer upper;
};

class Search {
 public:
  // `shape` guides the guesses, and must outlive the search.
  Search(const Problem& problem, TestKind kind, const SplitTree& shape);

  PairGraph& pairs() { return pairs_; }

  bool Holds(Pair pair, const Integer& epsilon);
  // Gives up after about `budget` steps.
  std::optional<bool> Probe(Pair pair, const Integer& epsilon, std::size_t budget);
  // Follows the shape, whatever deficits that leaves, for a first upper bound.
  // Gives up once the states have many partners each.
  void Guess(Pair pair);
  // For a guess whose bound would not be confirmed: it may have paired states that only their
  // masses tell apart. Guesses anew with those kept apart, but only once.
  // Returns whether that gave a better bound.
  bool GuessAgain(Pair pair);

  // Whether the steps so far have cost as much as a takeover would.
  bool IsLosing() const { return rent_ >= takeover_price_; }
  // Returns tolerances at which probes are now quick, and which tell where
  // between `top` and `bottom` the pair is lost.
  std::vector<Integer> HandOver(Pair pair, const Integer& top, const Integer& bottom);

  // What the probes so far have shown about the pair's distance.
  Interval Known(Pair pair) const;

  // The pair must hold at `epsilon`.
  std::vector<NodeId> Witness(Pair pair, const Integer& epsilon);

  // Must precede any change to the graph. If the edit `takes_back` earlier ones,
  // what was found out since those is not worth keeping.
  void BeforeEdit(bool takes_back);
  void AfterEdit(const QuotientEditor::Changes& changes, const Integer& drift);

 private:
  struct Use {
    NodeId user;
    std::uint32_t next;
  };

  NodeId AddRoot(Pair pair);
  std::optional<bool> Settle(NodeId root, const Integer& epsilon, std::size_t budget);
  bool Pass(NodeId root, absl::FunctionRef<bool()> must_pause);
  void Reach(NodeId id);
  void Visit(NodeId id);
  bool IsTrusted(const PairGraph::Node& node) const {
    return trust_bounds_ && !pairs_.IsAbove(node.upper);
  }
  bool Justify(NodeId id);
  void RecordWitness();
  bool LacksEnvelope(const Integer& epsilon) const;
  SplitTree EnvelopeAt(Pair goal, const Integer& epsilon);
  bool BuyEnvelope(Pair goal, const Integer& epsilon);
  void MakeRoomFor(std::size_t envelopes);
  void Keep(Takeover::Result result);

  Problem problem_;
  PairGraph pairs_;
  Reservation memory_;
  std::unique_ptr<Matcher> matcher_;
  std::vector<Pair> roots_;  // The pairs that probes have started from, the latest last.
  // The first guess leaves the natural witness. Other probes bend flows to their
  // tolerance, so a mark is set before them, and an edit may rewind to it.
  std::optional<Integer> guessed_;  // The bound that the guess gave, once it has been tried.
  bool has_guessed_again_ = false;
  std::size_t lemmas_wanted_ = 0;  // Since the last one that outlasted an edit.
  Lemma lemma_;                    // From before the last edit. It is taught at the mark.
  LastingEnvelope lasting_;
  std::unique_ptr<Envelope> unfinished_;
  Integer unfinished_gap_;
  std::optional<Takeover> takeover_;  // One that was stopped.
  std::size_t takeover_price_;
  std::size_t rent_ = 0;  // The steps in trouble since the last edit, or takeover that paid.

  // Of the current probe.
  bool trust_bounds_ = true;  // Stop at pairs that earlier probes have proven.
  std::size_t work_ = 0;
  // Trouble is a death, or so many partners for each state that the guesses must be wrong.
  std::optional<std::size_t> work_at_first_trouble_;
  std::size_t crowded_at_ = 0;
  bool is_guess_ = false;

  // Of the current pass: a walk from the root through all that it needs.
  std::uint32_t first_turn_ = 1;
  std::vector<NodeId> reached_;
  std::vector<Use> uses_;
  std::vector<std::uint32_t> woken_;  // A heap of turns.
  std::size_t tests_ = 0;
  std::size_t deaths_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_SEARCH_H_
