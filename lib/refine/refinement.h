// The pair-refinement engine for whole relations.
//
// It starts from all candidate pairs and only removes. A round tests the queued
// pairs, all over the same relation, and then removes those that failed; each
// removal queues only the pairs whose choices lead to it. So the outcome of a
// round depends neither on the order of the pairs nor on the threads.
#ifndef EPSIM_REFINE_REFINEMENT_H_
#define EPSIM_REFINE_REFINEMENT_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "model/predecessors.h"
#include "refine/pair_index.h"
#include "refine/step_test.h"

namespace epsim::internal {

class Refinement {
 public:
  // `candidates` must outlive it. Every pair starts out queued.
  Refinement(const Problem& problem, TestKind kind, const PairIndex& candidates);
  Refinement(const Refinement&) = delete;
  Refinement& operator=(const Refinement&) = delete;

  PairSet relation() const { return {index_, alive_}; }
  PairId size() const { return size_; }

  // Shrinks the relation to the largest epsilon-relation inside it, or until it
  // has lost one of `goals`. Returns whether it still has them all.
  bool RefineTo(const Integer& epsilon, std::span<const Pair> goals = {});

  // Marks nest. Undo restores the pairs and networks of the last mark, and
  // Commit drops it. Not for use with keys.
  void SetMark();
  void Undo();
  void Commit();

  // From now on, notes on each removed pair the stamp that was current: the
  // reason for its removal, in the caller's terms.
  void KeepStamps();
  void SetStamp(std::uint32_t stamp) { stamp_ = stamp; }
  // By pair. One that is still related has 0.
  std::vector<std::uint32_t> TakeStamps();

  // The steps of a round, for those who follow keys. They need KeepStamps.
  //
  // Finds the exact key of each queued pair, and fails those above `cutoff`.
  // If the context stops it, a later call goes on from there.
  void TestQueued(const Integer& cutoff) { TestQueued(0, cutoff); }
  // Keys up to `floor` count as 0.
  void TestQueued(const Integer& floor, const Integer& cutoff);
  // Fails the pairs whose key was above `epsilon` when they were last tested.
  void FailAbove(const Integer& epsilon);
  // Returns whether there were any.
  bool RemoveFailed();
  Integer LargestKey();

  // Fails the pairs outside `possible`, which are known to be unrelated, so that
  // they go untested.
  void Restrict(const Bits& possible);

 private:
  // Some of the 64 pairs from 64 * word on.
  struct Word {
    std::size_t word;
    std::uint64_t bits;
  };
  struct Mark {
    std::size_t trail;  // Its length.
    std::uint64_t version;
    bool has_removals = false;
  };
  struct Arrival {
    ActionId action;
    StateId source;

    friend auto operator<=>(const Arrival&, const Arrival&) = default;
  };
  struct alignas(64) Findings {
    std::vector<Word> failed;
    std::vector<std::pair<KeyId, std::size_t>> keyed;  // A word that now has this key.
    std::vector<std::size_t> woken;
  };

  void QueueAll();
  void TestWords(std::size_t worker, std::span<const std::size_t> words);
  void File(Findings& findings);
  std::uint64_t WithKey(std::size_t word, KeyId key) const;
  std::span<const Arrival> ArrivalsAt(StateId state) const {
    return arrivals_[state].first(arrival_counts_[state]);
  }
  void WakeUsersOf(Pair pair, Findings& findings);
  bool IsWakingWorthwhile() const;
  void Wake();
  // Calls work(worker, part) for even parts of `items`, on threads if the steps are worth it.
  template <class Item, class Work>
  void Share(std::span<const Item> items, std::size_t steps, Work work);
  void Account();

  Problem problem_;
  TestKind kind_;
  const PairIndex& index_;
  Reservation memory_;
  std::unique_ptr<StepTest> test_;
  Predecessors<Arrival> arrivals_;  // Sorted, with the distinct ones first.
  std::vector<std::uint32_t> arrival_counts_;
  std::size_t cost_of_test_;  // Roughly, in steps.

  // Invariant: a pair that is alive and not queued passed its last test, and
  // none of its arcs has gone since, but for those in `removed_`. `queued_words_`
  // lists the nonzero words of `queued_`.
  Bits alive_;
  Bits queued_;
  std::vector<std::size_t> queued_words_;
  std::vector<Word> failed_;
  std::vector<Word> removed_;
  PairId size_;
  std::uint64_t version_ = 1;
  std::uint64_t last_version_ = 1;
  std::vector<Findings> findings_;  // By worker.

  std::vector<Word> trail_;
  std::vector<Mark> marks_;

  // By pair: its KeyId while it is alive, and then its stamp.
  std::vector<std::uint32_t> notes_;
  std::uint32_t stamp_ = 0;
  // The words that may have a live pair with each key. Keys only rise, so a
  // pair is filed anew and its old entry is left to go stale.
  std::vector<std::vector<std::size_t>> words_by_key_;
  std::map<Integer, KeyId> keys_in_order_;
  std::size_t filed_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_REFINEMENT_H_
