// Tests pairs of one row: by a kernel where that decides, and else by the step rule.
// One serves one thread.
#ifndef EPSIM_CORE_REFINE_ROW_TESTER_H_
#define EPSIM_CORE_REFINE_ROW_TESTER_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/refine/packed_columns.h"
#include "core/step/step_rule.h"

namespace epsim::internal {

class RowTester {
 public:
  struct Result {
    std::uint64_t failed;
    CoarseMass largest;  // At least the deficit of each pair that passed.
  };

  struct Measured {
    CoarseMass bound;    // At least each deficit.
    std::uint64_t high;  // The pairs whose deficits may be above the limit.
    CoarseMass rest;     // At least the deficits of the others.
  };

  // `problem` has the graph of `rows`. Without `columns` it uses no kernel.
  RowTester(const Problem& problem, TestKind kind, const BitRows& rows,
            const PackedColumns* columns, FlowCache& cache,
            const Kernel& kernel = *UsableKernels().back());

  FlowSolver& flows() { return rule_.flows(); }

  // Must precede the tests of the given words. They see the relation as it is now, or later.
  void Start(std::uint32_t row, std::span<const PairWord> words);

  // `floor` is as for the step rule.
  Result Test(PairWord pairs, const Tolerance& tolerance, Mass floor);
  // Raises `largest` to each deficit that may be above `limit`.
  Measured Measure(PairWord pairs, CoarseMass limit, Rational& largest);
  // For pairs of the row that will not be tested again.
  void DropFlows(std::span<const PairWord> words);

  // Since the last call, in about nanoseconds.
  std::size_t TakeWork() { return std::exchange(work_, 0); }

  std::uint64_t TakeLoneTests() { return std::exchange(lone_tests_, 0); }

 private:
  // Where the arcs of one of the row's targets lie.
  struct Target {
    StateId state;
    std::uint32_t first_column_word;
    std::span<std::uint64_t> words;
  };

  bool IsWorthKernel(std::span<const PairWord> words) const;
  void LoadChoices();
  void Spread(std::uint32_t column_word);
  void SpreadOnce(std::uint32_t column_word) {
    if (std::exchange(spread_in_[column_word], turn_) != turn_) Spread(column_word);
  }
  bool PrefersSingleLanes(const PackedColumns::Word& packed, std::uint64_t lanes) const;
  std::uint64_t CountNetworks();
  // Leaves the pairs that it cannot test above the pass limit.
  KernelResult Filter(PairWord pairs, CoarseMass limit);
  template <class Visit>
  void ForEachPair(PairWord pairs, Visit visit);

  const BitRows& rows_;
  const MassTable& masses_;
  TestKind kind_;
  CoarseScale scale_;
  const PackedColumns* columns_;
  const Kernel& kernel_;
  FlowCache& cache_;
  StepRule rule_;
  std::size_t work_ = 0;
  std::uint64_t lone_tests_ = 0;

  // Of the current row.
  std::uint32_t row_ = 0;
  std::uint64_t networks_before_ = 0;
  bool uses_kernel_ = false;  // With vectors. Single lanes need only `choices_`.
  bool row_can_mix_ = false;  // When it answers.
  std::vector<KernelChoice> choices_;
  std::vector<Target> targets_;           // Of all those.
  std::vector<std::uint8_t> arcs_;        // For each choice, a byte for each column.
  std::vector<std::uint64_t> spread_in_;  // By column word: the turn in which `arcs_` got it.
  std::uint64_t turn_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_ROW_TESTER_H_
