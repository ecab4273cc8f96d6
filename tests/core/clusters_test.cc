#include "core/align/clusters.h"

#include <gtest/gtest.h>

#include "core/align/shape.h"
#include "core/partition/quotient.h"
#include "core/problem/union.h"
#include "tests/oracle/samples.h"

namespace epsim::internal {
namespace {

// Two dice that are bent in opposite ways, each with a noisy copy. On no single face
// do the two dice differ by as much as the radius.
const char* const kDice = R"(
state up down noisy_up noisy_down
up -> a: 0.30, b: 0.30, c: 0.20, d: 0.20
noisy_up -> a: 0.31, b: 0.29, c: 0.20, d: 0.20
down -> a: 0.20, b: 0.20, c: 0.30, d: 0.30
noisy_down -> a: 0.20, b: 0.20, c: 0.32, d: 0.28
label a: a
label b: b
label c: c
)";

TEST(ClustersTest, SplitTheShapeByTheSumOfSmallDifferences) {
  const std::array models = {test::Parsed(kDice)};
  Context context;
  Union observed(models, {}, Roots::kNever, context);
  const Quotient sorted = TrivialQuotient(observed.graph(), observed.masses(), context);
  const Problem problem = {sorted.graph, observed.masses(), {}, context};
  const SplitTree shape = ShapeFinder(problem, {0, 2}).Run();
  ASSERT_TRUE(shape.Together(0, 1));
  const auto split = [&](Pair pair, const Rational& radius) {
    return SplitByMasses(problem, shape, pair, radius);
  };

  const SplitTree finer = split({0, 2}, {15, 100}).value();
  EXPECT_TRUE(finer.Together(0, 2) && finer.Together(1, 3));
  EXPECT_FALSE(finer.Together(0, 1));
  EXPECT_FALSE(split({0, 1}, {15, 100}).has_value());
  EXPECT_FALSE(split({0, 2}, {25, 100}).has_value());
}

}  // namespace
}  // namespace epsim::internal
