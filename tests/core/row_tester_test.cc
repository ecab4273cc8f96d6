#include "core/refine/row_tester.h"

#include <gtest/gtest.h>

#include "core/partition/quotient.h"
#include "core/problem/union.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

// All pairs of a model's states as rows of bits, of which a random part is related.
class RandomRows {
 public:
  RandomRows(const Model& model, TestKind kind, test::Dice& dice)
      : models_{model},
        observed_(models_, {}, Roots::kNever, context_),
        sorted_(TrivialQuotient(observed_.graph(), observed_.masses(), context_)),
        layout_(PairLayout::OfBlocks(sorted_.graph, std::vector<BlockId>(model.state_count()))),
        rows_(sorted_.graph, layout_, context_),
        problem_{rows_.graph(), observed_.masses(), {}, context_},
        kind_(kind),
        scale_(problem_.masses),
        columns_(rows_, problem_, scale_),
        cache_(context_),
        all_(rows_.bits()) {
    for (std::uint64_t& word : rows_.bits()) {
      for (std::uint32_t bit = 0; bit < 64; ++bit) word &= dice.OneIn(3) ? ~BitOf(bit) : word;
    }
  }

  // At the deficit of one of the row's pairs, and just below it. Returns the kernels' tests.
  std::uint64_t ExpectKernelsAgree(std::uint32_t row, test::Dice& dice) {
    StepRule rule(problem_, kind_);
    std::vector<Rational> deficits;
    for (const StateId column : Ids(rows_.column_count()))
      deficits.push_back(rule.Deficit({rows_.StateOfRow(row), column}, rows_));
    const Rational tie = std::min<Rational>(deficits[dice.Below(deficits.size())], 1);
    std::uint64_t tests = 0;
    for (const Tolerance& tolerance : {problem_.AtMost(tie), problem_.Below(tie)}) {
      if (tolerance.units() < 0) continue;
      const Trace portable = Run(*PortableKernel(), row, tolerance, deficits);
      for (const Kernel* const kernel : UsableKernels()) {
        SCOPED_TRACE(kernel->name);
        EXPECT_EQ(Run(*kernel, row, tolerance, deficits), portable);
      }
      tests += portable.back();
    }
    return tests;
  }

 private:
  // The bounds of the words, the pairs that were left to the step rule, and the kernel's tests.
  using Trace = std::vector<std::uint64_t>;

  Trace Run(const Kernel& kernel, std::uint32_t row, const Tolerance& tolerance,
            std::span<const Rational> deficits) {
    std::vector<PairWord> words;
    for (std::size_t word = layout_.first_word(row); word < layout_.first_word(row + 1); ++word)
      words.push_back({word, all_[word]});
    RowTester tester(problem_, kind_, rows_, &columns_, cache_, kernel);
    tester.Start(row, words);
    Trace trace;
    for (const PairWord& pairs : words) {
      const RowTester::Result result = tester.Test(pairs, tolerance, 0);
      std::uint64_t failing = 0;
      Rational largest;
      for (std::uint64_t bits = pairs.bits; bits != 0; bits &= bits - 1) {
        const std::size_t column = 64 * layout_.column_word(row, pairs.word) + LowestBit(bits);
        if (tolerance.Admits(deficits[column])) {
          largest = std::max(largest, deficits[column]);
        } else {
          failing |= BitOf(column);
        }
      }
      EXPECT_EQ(result.failed, failing);
      EXPECT_LE(largest, problem_.masses.ToRational(scale_.ToMass(result.largest)));
      trace.push_back(static_cast<std::uint64_t>(result.largest));
    }
    const Statistics& counters = tester.flows().counters();
    trace.insert(trace.end(), {counters.pairs_visited, counters.vector_tests});
    return trace;
  }

  Context context_;
  std::array<Model, 1> models_;
  Union observed_;
  Quotient sorted_;
  PairLayout layout_;
  BitRows rows_;
  Problem problem_;
  TestKind kind_;
  CoarseScale scale_;
  PackedColumns columns_;
  FlowCache cache_;
  Bits all_;
};

// The columns fill one word and part of another, and some choices are too wide for a kernel.
TEST(KernelTest, EachThatTheMachineHasAgreesWithThePortableOneAndTheStepRule) {
  for (const std::uint64_t seed : test::Seeds(28)) {
    SCOPED_TRACE(seed);
    const test::SampleShape shape = {
        .states = 90, .most_choices = 1 + seed % 3, .most_targets = 1 + seed % 7};
    const oracle::Automaton automaton =
        seed % 4 < 2 ? test::Sample(3 * seed, shape) : test::NearTieSample(seed, shape);
    test::Dice dice(seed);
    RandomRows rows(test::ModelOf(automaton), {.symmetric = seed % 2 == 0}, dice);
    std::uint64_t tests = 0;
    for (std::uint32_t row = 0; row < shape.states; row += 3)
      tests += rows.ExpectKernelsAgree(row, dice);
    EXPECT_GT(tests, 0);
  }
}

}  // namespace
}  // namespace epsim::internal
