#include <gtest/gtest.h>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

TEST(RationalTest, ArithmeticAgreesWithBoostAcrossTheWidths) {
  for (const std::uint64_t seed : Seeds(300)) {
    Dice dice(seed);
    const auto draw = [&] {
      const oracle::Int power = oracle::Int(1)
                                << (dice.OneIn(2) ? 60 + dice.Below(8) : 120 + dice.Below(12));
      return dice.OneIn(2) ? oracle::Int(power + dice.Below(3) - 1) : oracle::Int(1 - power);
    };
    const auto exact = [](const oracle::Int& value) { return Rational::Parse(value.str()); };
    const oracle::Int a = draw();
    const oracle::Int b = draw();
    EXPECT_EQ((exact(a) + exact(b)).ToString(), (a + b).str());
    EXPECT_EQ((exact(a) - exact(b)).ToString(), (a - b).str());
    EXPECT_EQ((exact(a) * exact(b)).ToString(), (a * b).str());
    EXPECT_EQ(exact(a * b) / exact(b), exact(a));
    EXPECT_EQ(exact(a) < exact(b), a < b);
  }
}

TEST(RationalTest, TextIsReadExactlyOrRefused) {
  EXPECT_EQ(Rational::Parse("010/4"), Rational(5, 2));
  EXPECT_EQ(Rational::Parse("-75E-2"), Rational(-3, 4));
  EXPECT_EQ(Rational::Parse("0.3333333333"), Rational(3'333'333'333, 10'000'000'000));
  for (const char* text : {"", "1/0", "1/", "0x1", "nan", "1e", "1,5", "1e999999"}) {
    EXPECT_NE(FaultOf([&] { Rational::Parse(text); }), std::nullopt) << text;
  }
}

TEST(RationalTest, ADoubleStandsForTheSimpleNumberNextToIt) {
  EXPECT_EQ(Rational::FromDouble(1 - 0.9), Rational(1, 10));
  EXPECT_EQ(Rational::FromDouble(0.3333333333), Rational(1, 3));
  EXPECT_EQ(Rational::FromDouble(0.333333333), Rational(333'333'333, 1'000'000'000));
  EXPECT_EQ(Rational::FromDouble(1.0 / 99'991), Rational(1, 99'991));
  EXPECT_EQ(Rational::FromDouble(1 - 0.9, NumberRule::kLiteral),
            Rational::Parse("0.09999999999999998"));
  EXPECT_GT(Rational::FromDouble(1e-300), 0);
}

}  // namespace
}  // namespace epsim::test
