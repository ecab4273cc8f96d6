// The engine for many pairs.
//
// It starts from all candidate pairs, as rows of bits, and only removes. A removal queues the pairs
// that lead to it, and passes over the rows test what is queued. Threads share the rows and see
// each other's removals early or late; the largest relation, where they end, is the same.
//
// Each word remembers the largest deficit among its pairs. So a lower tolerance tests only the
// words that it concerns, and goes on with their kept flows.
#ifndef EPSIM_CORE_REFINE_REFINEMENT_H_
#define EPSIM_CORE_REFINE_REFINEMENT_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "core/refine/deficit_gaps.h"
#include "core/refine/pair_queue.h"
#include "core/refine/row_tester.h"
#include "core/refine/stamps.h"

namespace epsim::internal {

class Refinement {
 public:
  // `layout` must outlive it.
  Refinement(const Problem& problem, TestKind kind, const PairLayout& layout);
  Refinement(const Refinement&) = delete;
  Refinement& operator=(const Refinement&) = delete;

  // About what it needs for `layout`, with a mark.
  static std::size_t BytesFor(const PairLayout& layout) { return layout.word_count() * 33; }

  const PairLayout& layout() const { return rows_.layout(); }
  const Bits& bits() const { return rows_.bits(); }
  bool Contains(Pair pair) const { return layout().Contains(bits(), pair); }
  std::uint64_t removals() const { return removals_; }  // It grows whenever a pair goes.
  std::size_t work() const { return work_; }            // In about nanoseconds.

  // Before the first test: drops the pairs outside `possible`, which are known to be unrelated.
  void Restrict(const Bits& possible);

  // Shrinks the relation to the largest one inside it that passes at `tolerance`, or until it has
  // lost `goal`. It returns false if `pauses` said so, which it asks between passes. After that, or
  // if the context stops it, a later call goes on from there.
  bool RefineTo(const Tolerance& tolerance, std::optional<Pair> goal = {},
                const std::function<bool()>& pauses = {});
  // The times that a row had too few pairs queued for the kernel.
  std::uint64_t lone_tests() const { return lone_tests_; }
  // Removes at once the pairs that fail over the present relation, and no others.
  void Step(const Tolerance& tolerance);
  // After a refinement, with no mark set: whether no pair would go at `tolerance`. It removes none.
  bool AllPassAt(const Tolerance& tolerance);
  // After a refinement, if no mark will be set: may start to remove (t, s) with each (s, t).
  void MirrorIfWorthwhile();

  // After a refinement, or a step that removed nothing: at least every pair's deficit. Refining to
  // just below it makes it fall.
  Rational DeficitBound();
  // Deficits up to `floor` are of no interest from now on, which saves work on flows.
  void SetFloor(const Rational& floor) { floor_ = floor; }

  // Undo returns to the mark, and Commit drops it. Marks do not nest.
  void SetMark();
  void Undo();
  void Commit() { is_saved_.clear(); }

  // The pairs that go from now on get this stamp, or with kNone no stamp.
  void SetStamp(std::uint32_t stamp);
  // They get ascending stamps, in an order that does not depend on the threads.
  void StampInOrder();
  // The relation, and any removals that an interruption has left without their stamps. It ends the
  // refinement, but for TakeStamps.
  Bits TakeUnstamped();
  Stamps TakeStamps() { return std::move(stamps_); }

 private:
  struct Removal {
    std::uint32_t row;
    PairWord pairs;
  };
  // The few pairs of a word that are near the largest deficit, and a bound on the others.
  struct Top {
    std::uint32_t row;
    CoarseMass rest;
    PairWord pairs;
  };
  // Aligned, so that no two workers share a cache line.
  struct alignas(64) Worker {
    template <class... Arguments>
    explicit Worker(Arguments&&... arguments) : tester(std::forward<Arguments>(arguments)...) {}

    RowTester tester;
    PairQueue::Scratch scratch;
    std::vector<PairWord> taken;
    std::vector<PairWord> failed;
    // Still to be stamped, carried out in a Step, or followed up in the rows of their mirrors.
    std::vector<Removal> removals;
    bool has_removed = false;
    std::size_t work = 0;
    std::uint64_t mirrored = 0;
  };
  struct Pass {
    const Tolerance& tolerance;
    Mass floor;
    bool backwards;
    bool defers_removals;
  };

  template <class Visit>
  void ForEachRowAbove(CoarseMass limit, Visit visit);
  template <class Visit>
  void VisitRowAbove(std::uint32_t row, CoarseMass limit, Visit& visit);
  void Requeue(const Tolerance& tolerance);
  void RequeueTops(CoarseMass limit);
  void Run(const Pass& pass);
  void TestBlock(Worker& worker, const Pass& pass, std::size_t block);
  void TestRow(Worker& worker, const Pass& pass, std::uint32_t row);
  void Remove(Worker& worker, std::uint32_t row, std::span<const PairWord> pairs);
  void RemoveMirrors(Worker& worker, std::uint32_t row, PairWord pairs);
  void Collect(Worker& worker, bool has_deferred);
  void Save(std::uint32_t row);
  void Restore();
  bool SamplePasses(const Tolerance& tolerance);

  Context& context_;
  TestKind kind_;
  BitRows rows_;
  Problem problem_;  // On the graph of the rows.
  CoarseScale scale_;
  DeficitGaps gaps_;
  Reservation memory_;
  Reservation mark_memory_;
  Reservation stamp_memory_;
  PairQueue queue_;
  std::optional<PackedColumns> columns_;
  FlowCache cache_;
  std::deque<Worker> workers_;
  std::uint32_t rows_per_block_;
  Rational floor_;
  std::uint64_t removals_ = 0;
  std::uint64_t lone_tests_ = 0;
  std::size_t work_ = 0;

  // Invariant: a pair that is related and not queued has a deficit of at most its word's bound,
  // which is at most its row's, and that at most its block's. With mirroring, (s, t) and (t, s)
  // have one deficit, and this need hold for only one of them.
  std::vector<CoarseMass> word_bounds_;
  std::vector<CoarseMass> row_bounds_;
  std::vector<CoarseMass> block_bounds_;
  std::vector<Top> tops_;  // Some that DeficitBound has found, until the relation changes.
  bool is_mirroring_ = false;

  // While a mark is set, each row is saved before its first change.
  std::vector<std::uint8_t> is_saved_;
  Bits saved_bits_;
  std::vector<CoarseMass> saved_word_bounds_;
  std::vector<CoarseMass> saved_row_bounds_;
  std::vector<CoarseMass> saved_block_bounds_;

  Stamps stamps_;
  std::uint32_t stamp_ = kNone;
  bool stamps_in_order_ = false;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_REFINEMENT_H_
