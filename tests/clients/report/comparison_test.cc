#include "report/comparison.h"

#include <gmock/gmock.h>

namespace epsim::clients {
namespace {

// All distances between a fair coin and another.
DistanceTable AgainstFair(const Rational& heads, const Method& method = {}) {
  const auto coin = [](const Rational& odds) {
    ModelBuilder builder;
    for (int i = 0; i < 3; ++i) builder.AddState();
    builder.AddChoice(0, {"flip", {{1, odds}, {2, 1 - odds}}});
    builder.AddLabel(1, "won");
    return builder.Build();
  };
  return Solver(coin({1, 2}), coin(heads)).AllDistances(1, {}, method);
}

template <class Answer>
bool Agree(const std::vector<Answer>& answers) {
  Consensus consensus;
  for (const Answer& answer : answers) consensus.Add(answer);
  return consensus.agree();
}

TEST(ConsensusTest, BoundsMustShareAValue) {
  EXPECT_TRUE(Agree<Bounds>({{0, {1, 2}}, {{1, 2}, 1}}));
  EXPECT_FALSE(Agree<Bounds>({{0, {1, 3}}, {0, 1}, {{1, 2}, 1}}));
}

TEST(ConsensusTest, TablesMayDifferOnlyByTheirPrecision) {
  const Method quarters = {.algorithm = Algorithm::kSteps, .steps = 4};
  const Rational bent(3, 5);
  const Rational slightly_more = bent + Rational::Parse("1e-30");
  EXPECT_TRUE(Agree<DistanceTable>({AgainstFair(bent), AgainstFair(bent, quarters)}));
  EXPECT_FALSE(Agree<DistanceTable>({AgainstFair(bent), AgainstFair({9, 10}, quarters)}));
  EXPECT_FALSE(Agree<DistanceTable>(
      {AgainstFair(bent, quarters), AgainstFair(bent), AgainstFair(slightly_more)}));
}

TEST(ComparisonTest, ADisagreementIsSaidAloud) {
  EXPECT_THAT(Comparison{.agree = false}.Conclusion(), testing::HasSubstr("DISAGREE"));
}

}  // namespace
}  // namespace epsim::clients
